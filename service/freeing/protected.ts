/**
 * Protected folders are those whose parts are not offered for removal one by one: bundles,
 * repositories and installed programs. Each breaks when a file goes, however many copies that file has elsewhere.
 */
import { homedir } from 'node:os';
import { forFs, fs } from '../../native/fs';
import { absolutePath, segmentsOf, separatorOf } from '../../shared/paths';
import { NameSet } from '../query/name-set';
import { resolvedOrSame } from '../trash/locations';
import { type FolderId, NO_FOLDER, ROOT } from '../tree/ids';
import type { Tree } from '../tree/tree';

const anyOf = (...sources: string[]): string => `(?:${sources.join('|')})`;

const SYSTEM = anyOf(
  '/(?:usr|opt|snap|nix|bin|sbin|lib|lib32|lib64|boot|etc|var/lib)',
  '/(?:System(?!/Volumes|$)|Library|Applications)',
  '[a-z]:/(?:Windows|ProgramData)',
);

const BUNDLE_EXTENSION = anyOf(
  'app|appex|bundle|framework|kext|plugin|xcarchive|xcodeproj|sparsebundle|backupbundle',
  'photoslibrary|musiclibrary|imovielibrary|fcpbundle|logicx|band|lrdata|rtfd|vmwarevm|utm|pvm',
);

const PROGRAM_FOLDER = anyOf(
  'Program Files(?: \\(x86\\))?|AppData(?!/Local/Temp/)|steamapps|resources/app|[^/]+\\.asar\\.unpacked',
  'node_modules|(?:site|dist)-packages|pipx/venvs|go/pkg/mod',
  '\\.(?:git|hg|svn|vscode[^/]*|cursor|nvm|volta|pyenv|rustup|local/share|local/lib|var/app)',
);

const IN_PROGRAM = new RegExp(
  `(?:^${SYSTEM}|/${PROGRAM_FOLDER}|/[^/]+\\.${BUNDLE_EXTENSION})(?:/|$)`,
  'i',
);

const USUAL_HOME =
  /^(?:\/root|\/home\/[^/]+|(?:[a-z]:|\/System\/Volumes\/Data)?\/Users\/[^/]+)(?=\/|$)/i;

/** A folder that has one of these is an installed program. */
const PROGRAM_MARKERS = new NameSet([
  ...['conda-meta', 'pyvenv.cfg', 'resources.pak', 'AppRun', 'application.ini'],
  ...['unins000.exe', 'uninstall.exe', 'Uninstall.exe'],
]);

export const REPOSITORY_MARKERS = new NameSet(['.git', '.hg', '.svn', '.jj', '.bzr']);

const PREFIX_FOLDERS = new NameSet(['bin', 'lib', 'share']);
const HEAD = new NameSet(['HEAD']);

/** With forward slashes on every system. */
export function slashedPathOf(tree: Tree, folder: FolderId): string {
  return slashed(absolutePath(tree.rootPath, tree.pathOf(folder)));
}

export function slashed(absolute: string): string {
  return separatorOf(absolute) === '/' ? absolute : absolute.replaceAll('\\', '/');
}

let ownHome: { given: string; resolved: string } | undefined;

/** What follows a home folder in a path: '' for the home itself, and nothing outside any. */
function afterHome(path: string): string | undefined {
  try {
    const given = homedir();
    if (ownHome?.given !== given) ownHome = { given, resolved: slashed(resolvedOrSame(given)) };
  } catch {
    // A user in a container may have no home.
  }
  const isInOwn = ownHome && `${path}/`.startsWith(`${ownHome.resolved}/`);
  const home = isInOwn ? ownHome?.resolved : USUAL_HOME.exec(path)?.[0];
  return home === undefined ? undefined : path.slice(home.length);
}

/** Whether a slashed path is, or lies in, a folder where programs keep their own files in a home. */
export function isProgramData(path: string): boolean {
  return /^\/(?:\.|(?:Library|snap)(?:\/|$))/.test(afterHome(path) ?? '');
}

/** Whether a slashed path is, or lies in, the system, a bundle or a program, going by its names. */
export function isInProgram(path: string): boolean {
  // A home may itself lie in /usr or /var/lib.
  const inHome = afterHome(path);
  return IN_PROGRAM.test(inHome === undefined ? path : `~${inHome}`);
}

/** Whether a folder above the scan's root has a program's marker. Only the disk can tell. */
function isRootInProgram({ rootPath }: Tree): boolean {
  const above = segmentsOf(rootPath).slice(0, -1);
  return above.some(({ path }) =>
    [...PROGRAM_MARKERS.names].some((name) => fs.existsSync(forFs(absolutePath(path, name)))),
  );
}

/** Whether it is laid out as /usr is, like an unpacked compiler or Python. A home may be, and is none. */
export function isInstallPrefix(tree: Tree, folder: FolderId): boolean {
  const { batch, start } = tree.listingOf(folder);
  let found = 0;
  for (let at = start; at < start + tree.table.subfolderCount[folder]; at++)
    if (PREFIX_FOLDERS.at(batch, at)) found++;
  return found === PREFIX_FOLDERS.names.size && afterHome(slashedPathOf(tree, folder)) !== '';
}

export function isMarkedAsProgram(tree: Tree, folder: FolderId): boolean {
  return (
    PROGRAM_MARKERS.isIn(tree.listingOf(folder)) ||
    isInstallPrefix(tree, folder) ||
    (folder === ROOT && isRootInProgram(tree))
  );
}

export function isBareRepository(tree: Tree, folder: FolderId): boolean {
  const has = (name: string): boolean => tree.slotOf(folder, name) >= 0;
  return HEAD.isIn(tree.listingOf(folder)) && has('refs') && has('objects');
}

/**
 * Takes the folder being searched, or one below it that lies in no protected one. A work tree, or
 * a folder with `bin` and `lib`, is not protected when it is the one being searched, or a home.
 */
export function isProtectedFolder(tree: Tree, folder: FolderId, searched: FolderId): boolean {
  const path = slashedPathOf(tree, folder);
  if (isInProgram(path) || isProgramData(path)) return true;
  if (isMarkedAsProgram(tree, folder) || isBareRepository(tree, folder)) return true;

  const isWorkTree = REPOSITORY_MARKERS.isIn(tree.listingOf(folder));
  const isUnpackedProgram = ['bin', 'lib'].every(
    (name) => tree.subfolderNamed(folder, name) !== NO_FOLDER,
  );
  return (isWorkTree || isUnpackedProgram) && folder !== searched && afterHome(path) !== '';
}
