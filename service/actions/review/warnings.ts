/** Why removing an item is likely to be a mistake, or takes more than the user sees. */
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { fs } from '../../../native/engine/fs';
import { resolvedOrSame, trashHolding } from '../../../native/engine/trash-locations';
import { Flag } from '../../../shared/batch';
import { printable } from '../../../shared/names';
import { pathBelow } from '../../../shared/paths';
import { findWithin, type SurveyedItem } from '../survey/survey';
import { listedSyncRoots, MarkedSyncRoots, type SyncRoot } from './sync-roots';

const CLOUD_WARNING =
  'It holds files that are only in the cloud. They are not counted here, and go too.';
const SYSTEM_WARNING =
  'This belongs to the system or an installed program, which may stop working without it.';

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

/** macOS shows the users' folders a second time, below the mount of its data volume. */
function withoutDataVolume(path: string): string {
  return path.replace(/^\/System\/Volumes\/Data(?=\/)/, '');
}

/** Returns a function that gives the warnings for an absolute path of a home or of the system. */
export function createPlaceWarnings(): (path: string) => string[] {
  const home = resolvedOrSame(homedir());
  const homeFolders = [...HOME_FOLDERS, ...localizedHomeFolders()]
    .map((name) => resolve(home, name))
    .flatMap((folder) => [folder, resolvedOrSame(folder)]);
  const systemFolders = SYSTEM_FOLDERS[process.platform] ?? [];
  const systemTrees =
    SYSTEM_TREES[process.platform] ?? WINDOWS_VARIABLES.flatMap((name) => process.env[name] ?? []);

  function homeWarnings(path: string): string[] {
    if (contains(path, home)) return ['This takes your whole home folder with it.'];
    if (/^(?:\/home|\/Users|\w:\\Users)$/.test(dirname(path)))
      return ["This is another user's home folder."];

    const isMain = homeFolders.some((folder) => contains(path, folder));
    return isMain ? ['This is one of the main folders of your home.'] : [];
  }

  function systemWarnings(path: string): string[] {
    const isInSystem = !contains(home, path) && systemTrees.some((tree) => contains(tree, path));
    const holdsSystem = [...systemTrees, ...systemFolders].some((one) => contains(path, one));
    return isInSystem || holdsSystem ? [SYSTEM_WARNING] : [];
  }

  return (given) => {
    const path = withoutDataVolume(given);
    return [...homeWarnings(path), ...systemWarnings(path)];
  };
}

/** The warning for an absolute path that lies in one of these roots, is one, or holds one. */
export function syncWarnings(absolute: string, roots: readonly SyncRoot[]): string[] {
  const path = withoutDataVolume(absolute);
  const serviceOf = ({ service }: SyncRoot): string => printable(service || 'a cloud service');

  const around = roots.find((root) => contains(withoutDataVolume(root.path), path));
  if (around) return [`It is synced by ${serviceOf(around)}, so it goes on every device.`];

  const within = roots.find((root) => contains(path, withoutDataVolume(root.path)));
  if (!within) return [];
  return [
    `It holds ${printable(within.path)}, which is synced by ${serviceOf(within)} and so goes on every device.`,
  ];
}

/** Returns a function that gives all of an item's warnings. It caches, so make one for each review. */
export function createWarnings(): (item: SurveyedItem) => Promise<string[]> {
  const placeWarnings = createPlaceWarnings();
  const marked = new MarkedSyncRoots();
  let listed: Promise<SyncRoot[]> | undefined;

  async function syncRootsFor(item: SurveyedItem): Promise<SyncRoot[]> {
    // A sync root keeps its marks in the trash, where nothing syncs it any more.
    if (trashHolding(item.absolute)) return [];

    listed ??= listedSyncRoots();
    return [...(await listed), ...(await marked.around(item))];
  }

  return async (item) => {
    const isInCloud = findWithin(item, (batch, at) => batch.flags[at] & Flag.Cloud).length > 0;
    return [
      ...placeWarnings(item.absolute),
      ...syncWarnings(item.absolute, await syncRootsFor(item)),
      ...(isInCloud ? [CLOUD_WARNING] : []),
    ];
  };
}
