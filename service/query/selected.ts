import { isCountedAt, type Listing } from '../../shared/batch';
import { ancestorsOf } from '../../shared/paths';
import type { Selected } from '../../shared/query-results';
import { SubtreeFlags } from '../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../index/tree/ids';
import { itemsIn } from '../index/tree/totals';
import { visitFolders } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';
import { Tally } from './tally';

/** Leaves out each path that lies inside another of them. */
export function outermost(paths: readonly string[]): string[] {
  const all = new Set(paths);
  return [...all].filter((path) => !ancestorsOf(path).some((folder) => all.has(folder)));
}

export async function summarizeSelection(
  tree: Tree,
  refs: readonly EntryRef[],
  signal?: AbortSignal,
): Promise<Selected> {
  const { table } = tree;
  const tally = new Tally();
  let subtreeFlags = 0;
  let items = refs.length;

  // A folder's stored total is enough, unless it has hard links that may be counted elsewhere too.
  function addFolder(folder: FolderId, { batch, start, end }: Listing): boolean {
    if ((table.subtreeFlags[folder] & SubtreeFlags.HardLinks) === 0) {
      tally.size += table.size[folder];
      tally.allocated += table.allocated[folder];
      return false;
    }

    tally.allocated += table.ownAllocated[folder];
    for (let at = start + table.subfolderCount[folder]; at < end; at++) {
      if (isCountedAt(batch, at)) tally.addBytes(batch, at);
    }
    return true;
  }

  for (const { batch, at, folder } of refs) {
    tally.count++;
    if (folder === NO_FOLDER) tally.addBytes(batch, at);
    else await visitFolders(tree, folder, addFolder, signal);

    if (folder !== NO_FOLDER) items += itemsIn(tree, folder);
    if (folder !== NO_FOLDER) subtreeFlags |= table.subtreeFlags[folder];
    if (!isCountedAt(batch, at)) subtreeFlags |= SubtreeFlags.LeftOut;
  }

  const isLowerBound =
    (subtreeFlags & (SubtreeFlags.Unread | SubtreeFlags.Unreadable | SubtreeFlags.LeftOut)) !== 0;
  return { ...tally.sum, items, isLowerBound };
}
