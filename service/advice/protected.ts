/**
 * Protected folders are those whose parts are not offered for removal one by one: bundles,
 * documents, projects, repositories and installed programs. Each breaks when a file goes, however
 * many copies that file has elsewhere.
 */
import { homedir } from 'node:os';
import { forFs, fs } from '../../native/engine/fs';
import { resolvedOrSame } from '../../native/engine/trash-locations';
import { nameAlone, nameAt } from '../../shared/batch';
import { absolutePath, baseName, namesIn, segmentsOf, separatorOf } from '../../shared/paths';
import { type FolderId, NO_FOLDER, ROOT } from '../index/tree/ids';
import type { Tree } from '../index/tree/tree';
import { NameSet } from '../query/name-set';
import { type FolderShape, isDocument, ownerOf } from './documents';
import { hasBuildFile, holdsCode, SOURCE_FOLDERS } from './projects';
import { isInToolSpace } from './tool-rules';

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

const GENERAL_NAME = /^(?:Desktop|Documents|Downloads|Movies|Music|Pictures|Public|Videos)$/;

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
export function afterHome(path: string): string | undefined {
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

/** Whether a slashed path is a home, or a folder such as Downloads, where all sorts of things land. */
export function isGeneralFolder(path: string): boolean {
  return GENERAL_NAME.test(baseName(path)) || afterHome(path) === '';
}

/** Whether a slashed path is, or lies in, a folder where programs keep their own files in a home. */
export function isProgramData(path: string): boolean {
  return /^\/(?:\.|(?:Library|snap)(?:\/|$))/.test(afterHome(path) ?? '');
}

/** Whether a slashed path is, or lies in, the system, a bundle, a program or a tool's store, going by its names. */
export function isInProgram(path: string): boolean {
  // A home may itself lie in /usr or /var/lib.
  const inHome = afterHome(path);
  return IN_PROGRAM.test(inHome === undefined ? path : `~${inHome}`) || isInToolSpace(path);
}

/** Whether a folder above the scan's root, or above one of several, has a program's marker. Only the disk can tell. */
function isRootInProgram(tree: Tree, root: FolderId): boolean {
  const above = segmentsOf(absolutePath(tree.rootPath, tree.pathOf(root))).slice(0, -1);
  return above.some(({ path }) =>
    [...PROGRAM_MARKERS.names].some((name) => fs.existsSync(forFs(absolutePath(path, name)))),
  );
}

/** Whether it is laid out as /usr is, like an unpacked compiler or Python. A home or its `.local` is none. */
export function isInstallPrefix(tree: Tree, folder: FolderId): boolean {
  const { batch, start } = tree.listingOf(folder);
  let found = 0;
  for (let at = start; at < start + tree.table.subfolderCount[folder]; at++)
    if (PREFIX_FOLDERS.at(batch, at)) found++;
  if (found < PREFIX_FOLDERS.names.size) return false;

  const path = slashedPathOf(tree, folder);
  return afterHome(path) !== '' && baseName(path) !== '.local';
}

export function isMarkedAsProgram(tree: Tree, folder: FolderId): boolean {
  return (
    PROGRAM_MARKERS.isIn(tree.listingOf(folder)) ||
    isInstallPrefix(tree, folder) ||
    ((folder === ROOT || tree.isChosen(folder)) && isRootInProgram(tree, folder))
  );
}

export function isBareRepository(tree: Tree, folder: FolderId): boolean {
  const has = (name: string): boolean => tree.slotOf(folder, name) >= 0;
  return HEAD.isIn(tree.listingOf(folder)) && has('refs') && has('objects');
}

function shapeInIndex(tree: Tree, folder: FolderId): FolderShape {
  const own = tree.entryOf(folder);
  return {
    name: nameAlone(own.batch, own.at),
    names() {
      const { batch, start, end } = tree.listingOf(folder);
      return Array.from({ length: end - start }, (_, slot) => nameAt(batch, start + slot));
    },
    hasBeside(path) {
      const names = namesIn(path);
      let holder = own.parent;
      for (const name of names.slice(0, -1))
        if (holder !== NO_FOLDER) holder = tree.subfolderNamed(holder, name);
      return holder !== NO_FOLDER && tree.slotOf(holder, baseName(path)) >= 0;
    },
  };
}

function shapeOnDisk(parent: string, name: string): FolderShape {
  return {
    name,
    names() {
      try {
        return fs.readdirSync(forFs(absolutePath(parent, name)));
      } catch {
        return [];
      }
    },
    hasBeside: (path) => fs.existsSync(forFs(absolutePath(parent, path))),
  };
}

/** Whether the folder is a document or lies in one. That may be above the scan, so it asks the disk. */
function isInDocument(tree: Tree, folder: FolderId): boolean {
  const segments = segmentsOf(absolutePath(tree.rootPath, tree.pathOf(folder)));
  return segments.some(({ name, path }, index) => {
    if (index === 0 || afterHome(slashed(path)) === '') return false;

    const shape = shapeOnDisk(segments[index - 1].path, name);
    return isDocument(shape) || ownerOf(shape) !== undefined;
  });
}

function isProject(tree: Tree, folder: FolderId): boolean {
  if (REPOSITORY_MARKERS.isIn(tree.listingOf(folder))) return true;
  return hasBuildFile(tree, folder) && !isGeneralFolder(slashedPathOf(tree, folder));
}

/** The name of the file beside a folder whose parts it holds, such as a saved page. */
export function ownerOfFolder(tree: Tree, folder: FolderId): string | undefined {
  return ownerOf(shapeInIndex(tree, folder));
}

/**
 * Whether a folder below the root is needed by what lies beside it, as a saved page's pictures and
 * a project's `src` are. It is protected, and unlike other such folders, is not offered whole either.
 */
export function isPartOfParent(tree: Tree, folder: FolderId): boolean {
  const { batch, at, parent } = tree.entryOf(folder);
  if (!SOURCE_FOLDERS.at(batch, at)) return ownerOfFolder(tree, folder) !== undefined;
  return isProject(tree, parent) || holdsCode(tree, folder, (one) => isProject(tree, one));
}

/**
 * Takes the folder being searched, or one below it that lies in no protected one. A project, or a
 * folder with `bin` and `lib`, is not protected when it is the one being searched, or a home.
 */
export function isProtectedFolder(tree: Tree, folder: FolderId, searched: FolderId): boolean {
  const path = slashedPathOf(tree, folder);
  if (isInProgram(path) || isProgramData(path)) return true;
  if (isMarkedAsProgram(tree, folder) || isBareRepository(tree, folder)) return true;
  if (folder === searched) return isInDocument(tree, folder);

  const isUnpackedProgram = ['bin', 'lib'].every(
    (name) => tree.subfolderNamed(folder, name) !== NO_FOLDER,
  );
  const isWhole =
    isUnpackedProgram ||
    isProject(tree, folder) ||
    isDocument(shapeInIndex(tree, folder)) ||
    isPartOfParent(tree, folder);
  return isWhole && afterHome(path) !== '';
}
