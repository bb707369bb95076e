import { Flag, type Listing } from '../../shared/batch';
import { SubtreeFlags } from '../index/tree/folder-table';
import type { FolderId } from '../index/tree/ids';
import { visitFolders } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';

/** How many entries exclusions keep out of a folder's total. An excluded folder is one entry. */
export async function countExcluded(
  tree: Tree,
  root: FolderId,
  signal?: AbortSignal,
): Promise<number> {
  let count = 0;

  function visit(folder: FolderId, { batch, start, end }: Listing): boolean {
    if ((tree.table.subtreeFlags[folder] & SubtreeFlags.LeftOut) === 0) return false;

    for (let at = start; at < end; at++) if (batch.flags[at] & Flag.Excluded) count++;
    return true;
  }

  await visitFolders(tree, root, visit, signal);
  return count;
}
