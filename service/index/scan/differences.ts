/** What a folder's new listing says about the subfolders that it had before. */
import { isSameEntry } from '../../../native/engine/identity';
import type { MountMap } from '../../../native/engine/mounts';
import { type EntryAt, Flag, type Listing, numberAt } from '../../../shared/batch';
import type { NumberColumnName } from '../../../shared/columns';
import type { FolderId } from '../tree/ids';
import { ABSENT, pairUp } from '../tree/pairing';
import type { Tree } from '../tree/tree';

export interface SubfolderDifference {
  subfolder: FolderId;
  /** Its entry in the new listing. */
  entry: EntryAt;
  /** The name now stands for another folder, so nothing that is known below it holds. */
  isReplaced: boolean;
  /** Its time or its own blocks differ from all that was known, so entries have come or gone. */
  isModified: boolean;
  /** Its permissions have changed, or whether its stat fails. */
  hasOtherAccess: boolean;
}

/** Call it before the new listing is stored. Subfolders that are as they were are left out. */
export function compareSubfolders(
  tree: Tree,
  folder: FolderId,
  after: Listing,
  mounts: MountMap,
): SubfolderDifference[] {
  const before = tree.listingOf(folder);
  const subfoldersEnd = before.start + tree.table.subfolderCount[folder];
  const differences: SubfolderDifference[] = [];

  pairUp({ ...before, end: subfoldersEnd }, after, (beforeAt, at) => {
    if (beforeAt === ABSENT || at === ABSENT) return;

    const subfolder = tree.subfolderAt(folder, beforeAt - before.start);
    const entry = { batch: after.batch, at };
    const differs = (name: NumberColumnName): boolean =>
      !Object.is(numberAt(before.batch, name, beforeAt), numberAt(after.batch, name, at));

    const hasStableInodes = mounts.hasStableInodes(after.batch.devices[at]);
    const changedFlags = before.batch.flags[beforeAt] ^ after.batch.flags[at];
    const isReplaced =
      (changedFlags & (Flag.Mount | Flag.Pseudo)) !== 0 ||
      !isSameEntry({ batch: before.batch, at: beforeAt }, entry, hasStableInodes);
    const isModified =
      (differs('times') || differs('allocated')) && !tree.matchesOwnStats(subfolder, entry);
    const hasOtherAccess = differs('modes') || differs('errors');

    if (isReplaced || isModified || hasOtherAccess) {
      differences.push({ subfolder, entry, isReplaced, isModified, hasOtherAccess });
    }
  });
  return differences;
}
