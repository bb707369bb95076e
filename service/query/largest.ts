import { isCountedAt, type Listing, mayBeLinkedAt, Type } from '../../shared/batch';
import type { Entry, Measure } from '../../shared/entry';
import { toEntry } from '../index/tree/entries';
import { State } from '../index/tree/folder-table';
import type { EntryRef, FolderId, Slot } from '../index/tree/ids';
import { InodeTable } from '../index/tree/inode-table';
import { totalOf } from '../index/tree/totals';
import { type EntryFilter, visitFolders } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';
import { rankOf } from './no-blocks';
import { TopK } from './top-k';

/** A folder is not listed if one subfolder has more than this share of its bytes: that one is. */
const DOMINANT_SHARE = 0.9;

export interface LargestOptions {
  of: 'folders' | 'files';
  count: number;
  measure: Measure;
  filter?: EntryFilter;
  /** Lists a hard-linked file under all its names. */
  listsEachName?: boolean;
  /** A folder that goes whole or not at all is named in place of what it holds. */
  goesWhole(tree: Tree, folder: FolderId): unknown;
  signal?: AbortSignal;
}

/**
 * The largest folders or files at any depth below a folder, largest first. A hard-linked file is
 * listed once, by the first name that is met and passes the filter.
 */
export async function largest(
  tree: Tree,
  root: FolderId,
  options: LargestOptions,
): Promise<Entry[]> {
  const { measure, filter } = options;
  const topK = new TopK<EntryRef>(options.count);
  const offeredFiles = new InodeTable();

  function offer(ref: EntryRef, rank: number): void {
    if (filter && !filter(ref)) return;

    const { batch, at } = ref;
    const isRepeat =
      !options.listsEachName &&
      mayBeLinkedAt(batch, at) &&
      offeredFiles.exchange(batch, at, 1) !== 0;
    if (!isRepeat) topK.offer(ref, rank);
  }

  function rankOfFolder(folder: FolderId): number {
    return rankOf(totalOf(tree, folder, measure), totalOf(tree, folder, 'size'));
  }

  function offerFolder(folder: FolderId, { batch, start }: Listing): void {
    const rank = rankOfFolder(folder);
    const dominates = (subfolder: FolderId, slot: Slot): boolean =>
      isCountedAt(batch, start + slot) && rankOfFolder(subfolder) > rank * DOMINANT_SHARE;

    // With a filter, list the folder anyway, since its dominant subfolder may not pass the filter.
    const hasDominantSubfolder = !filter && tree.subfoldersOf(folder).some(dominates);
    if (folder !== root && !hasDominantSubfolder) offer(tree.entryOf(folder), rank);
  }

  function offerFiles(folder: FolderId, { batch, start, end }: Listing): void {
    const bytes = measure === 'size' ? batch.sizes : batch.allocated;
    for (let at = start; at < end; at++) {
      const rank = rankOf(bytes[at], batch.sizes[at]);
      if (rank <= topK.threshold || batch.types[at] === Type.Directory) continue;
      if (isCountedAt(batch, at)) offer(tree.entryAt(folder, at - start), rank);
    }
  }

  function visit(folder: FolderId, listing: Listing): boolean {
    // Skip a folder that is too small to rank, since nothing in it can be larger.
    if (tree.has(folder, State.Removed)) return false;
    if (rankOfFolder(folder) <= topK.threshold) return false;

    if (options.of === 'folders' && !filter && folder !== root && options.goesWhole(tree, folder)) {
      offer(tree.entryOf(folder), rankOfFolder(folder));
      return false;
    }

    (options.of === 'folders' ? offerFolder : offerFiles)(folder, listing);
    return true;
  }

  await visitFolders(tree, root, visit, options.signal);
  return topK
    .sortedItems()
    .filter((ref) => !tree.has(ref.parent, State.Removed))
    .map((ref) => toEntry(tree, ref));
}
