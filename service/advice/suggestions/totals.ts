/** Adds up each group, so that a file with names in several entries counts once, in the first. */
import { isCountedAt, type Listing, mayBeLinkedAt } from '../../../shared/batch';
import type { Sum } from '../../../shared/query-results';
import type { Suggestion, Suggestions } from '../../../shared/suggestions';
import { State, SubtreeFlags } from '../../index/tree/folder-table';
import { type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { InodeTable } from '../../index/tree/inode-table';
import type { Tree } from '../../index/tree/tree';
import { OBJECT_WORK, type Steps } from '../../jobs/steps';

export function* totalsOf(
  tree: Tree,
  entries: readonly Suggestion[],
): Steps<Suggestions['totals']> {
  const nothing = (): Sum => ({ count: 0, size: 0, allocated: 0 });
  const totals = { safe: nothing(), check: nothing(), move: nothing() };
  /** For each hard-linked file, the number of the last entry that has one of its names. */
  const seenIn = new InodeTable();

  function takeOffRepeats(total: Sum, number: number, { batch, start, end }: Listing): void {
    for (let at = start; at < end; at++) {
      if (!mayBeLinkedAt(batch, at) || !isCountedAt(batch, at)) continue;

      // A folder's own total has counted its repeats only once already.
      const before = seenIn.exchange(batch, at, number);
      if (before === 0 || before === number) continue;
      total.size -= batch.sizes[at];
      total.allocated -= batch.allocated[at];
    }
  }

  for (const [index, entry] of entries.entries()) {
    const total = totals[entry.group];
    total.count++;
    total.size += entry.size;
    total.allocated += entry.allocated;
    yield OBJECT_WORK;

    const ref = tree.find(entry.path);
    if (!ref) continue;
    const { batch, at } = ref;
    if (ref.folder === NO_FOLDER)
      takeOffRepeats(total, index + 1, { batch, start: at, end: at + 1 });

    const folders: FolderId[] = ref.folder === NO_FOLDER ? [] : [ref.folder];
    for (const folder of folders) {
      if (!(tree.table.subtreeFlags[folder] & SubtreeFlags.HardLinks)) continue;
      if (tree.has(folder, State.HasLinkCandidates))
        takeOffRepeats(total, index + 1, tree.listingOf(folder));
      for (const subfolder of tree.subfoldersOf(folder)) folders.push(subfolder);
      yield tree.table.count[folder];
    }
  }
  return totals;
}
