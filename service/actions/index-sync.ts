/** Brings the index in line with what a removal has found or done, without waiting for a watch. */
import { namesIn, parentPath, pathBelow } from '../../shared/paths';
import type { Scan } from '../index/scan/scan';
import { State, SubtreeFlags } from '../index/tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT } from '../index/tree/ids';
import { bytesOf, isFinished, itemsIn, updateTotals } from '../index/tree/totals';
import type { Tree } from '../index/tree/tree';
import type { Candidate } from './review/candidate';

/** The deepest folder on a path that the index has a listing of. */
function deepestListed(tree: Tree, path: string): FolderId {
  let folder = ROOT;
  for (const name of namesIn(path)) {
    const subfolder = tree.subfolderNamed(folder, name);
    if (subfolder === NO_FOLDER || !tree.has(subfolder, State.Listed)) break;
    folder = subfolder;
  }
  return folder;
}

/** Reads the folders that hold these absolute paths, and measures again what is still there. */
export async function rereadPaths(scan: Scan, absolutePaths: readonly string[]): Promise<void> {
  const { tree } = scan;
  const paths = absolutePaths.flatMap((path) => pathBelow(tree.rootPath, path) || []);
  const known = paths.map((path) => tree.folderAt(path)).filter((one) => one !== NO_FOLDER);

  const parents = new Set(paths.map((path) => deepestListed(tree, parentPath(path))));
  await Promise.all([...parents].map((parent) => scan.read(parent, 'edited')));

  for (const folder of known) scan.reconciler.invalidate(folder, 'refresh');
  updateTotals(tree);
}

/** Whether the window has shown a final size or count for an item that a survey contradicts. */
export function differsFromIndex(tree: Tree, { item, contents }: Candidate): boolean {
  const path = pathBelow(tree.rootPath, item.absolute);
  const ref = path === undefined ? undefined : tree.find(path);
  if (!ref) return false;

  const { folder } = ref;
  if (folder === NO_FOLDER) return bytesOf(tree, ref, 'size') !== contents.size;

  // A survey also counts what is excluded from the index.
  const isWhole = (tree.table.subtreeFlags[folder] & SubtreeFlags.LeftOut) === 0;
  if (!isWhole || !tree.has(folder, State.Listed) || !isFinished(tree, folder)) return false;
  return (
    tree.table.size[folder] !== contents.size ||
    itemsIn(tree, folder) !== contents.files + contents.folders
  );
}
