/** Places whose removal is likely to be a mistake. */
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fs } from '../../native/fs';
import { pathBelow } from '../../shared/paths';
import { resolvedOrSame } from '../trash/locations';

/** All within these belongs to the system. */
const SYSTEM_TREES: Record<string, string[]> = {
  linux: ['/bin', '/boot', '/etc', '/lib', '/lib32', '/lib64', '/sbin', '/usr', '/var/lib'],
  darwin: ['/System', '/Library', '/bin', '/sbin', '/usr', '/private/etc', '/private/var/db'],
};

/** The system needs these folders, but not everything in them. */
const SYSTEM_FOLDERS: Record<string, string[]> = {
  linux: ['/dev', '/opt', '/root', '/run', '/snap', '/srv', '/tmp', '/var/cache', '/var/log'],
  darwin: ['/Applications', '/Volumes', '/opt', '/private/tmp'],
};

const WINDOWS_VARIABLES = ['SystemRoot', 'ProgramFiles', 'ProgramFiles(x86)', 'ProgramData'];

const HOME_FOLDERS = [
  ...['Desktop', 'Documents', 'Downloads', 'Movies', 'Music', 'Pictures', 'Videos'],
  ...['OneDrive/Desktop', 'OneDrive/Documents', 'OneDrive/Pictures'],
  ...['Library', 'AppData/Local', 'AppData/Roaming', '.config', '.gnupg', '.local/share', '.ssh'],
];

/** On Linux, the main folders have their names in the user's language. */
function localizedHomeFolders(): string[] {
  try {
    const config = process.env.XDG_CONFIG_HOME || join(homedir(), '.config');
    const text = fs.readFileSync(join(config, 'user-dirs.dirs'), 'utf8');
    return Array.from(text.matchAll(/^XDG_\w+_DIR="(?:\$HOME\/)?(.+)"/gm), ([, name]) => name);
  } catch {
    return [];
  }
}

/** Windows and macOS ignore case in names. */
function contains(folder: string, path: string): boolean {
  const folded = (text: string): string =>
    process.platform === 'linux' ? text : text.toLowerCase();
  return pathBelow(folded(folder), folded(path)) !== undefined;
}

/** Returns a function that gives the warning for an absolute path, if there is one. */
export function createWarnings(): (path: string) => string | undefined {
  const home = resolvedOrSame(homedir());
  const homeFolders = [...HOME_FOLDERS, ...localizedHomeFolders()]
    .map((name) => resolve(home, name))
    .flatMap((folder) => [folder, resolvedOrSame(folder)]);
  const systemFolders = SYSTEM_FOLDERS[process.platform] ?? [];
  const systemTrees =
    SYSTEM_TREES[process.platform] ?? WINDOWS_VARIABLES.flatMap((name) => process.env[name] ?? []);

  return (given) => {
    // macOS shows the users' folders a second time there.
    const path = given.replace(/^\/System\/Volumes\/Data(?=\/)/, '');
    const isOrHolds = (folder: string): boolean => contains(path, folder);
    if (isOrHolds(home)) return 'This takes your whole home folder with it.';
    if (/^(?:\/home|\/Users|\w:\\Users)$/.test(dirname(path)))
      return "This is another user's home folder.";
    if (homeFolders.some(isOrHolds)) return 'This is one of the main folders of your home.';

    const isInSystem = !contains(home, path) && systemTrees.some((tree) => contains(tree, path));
    if (!isInSystem && ![...systemTrees, ...systemFolders].some(isOrHolds)) return undefined;
    return 'This belongs to the system or an installed program, which may stop working without it.';
  };
}
