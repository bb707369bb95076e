/** The chosen folders of a tree that has several: see service/index/scan/chosen-folders.ts. */
import { type FolderId, ROOT } from './ids';
import type { Tree } from './tree';

/** What stands for a folder in an export: itself, or if it is shown in part, the chosen ones below it. */
export function wholeFoldersAt(tree: Tree, folder: FolderId = ROOT): FolderId[] {
  if (!tree.isPartial(folder)) return [folder];
  return [...tree.subfoldersOf(folder)].flatMap((one) => wholeFoldersAt(tree, one));
}
