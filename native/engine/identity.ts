/** Whether two reads found the same entry. The rules, the reconciler and removal all ask here. */
import { type EntryAt, isFolderAt, modifiedAt, numberAt } from '../../shared/batch';

function birthOf({ batch, at }: EntryAt): number {
  return batch.created?.[at] ?? Number.NaN;
}

function agree(left: EntryAt, right: EntryAt, name: 'types' | 'sizes' | 'times'): boolean {
  return Object.is(numberAt(left.batch, name, left.at), numberAt(right.batch, name, right.at));
}

/** Enough for two entries that exist at the same time. Unknown inodes, which are 0, also agree. */
export function hasSameInode(left: EntryAt, right: EntryAt): boolean {
  return (
    left.batch.inodesLow[left.at] === right.batch.inodesLow[right.at] &&
    left.batch.inodesHigh[left.at] === right.batch.inodesHigh[right.at] &&
    left.batch.devices[left.at] === right.batch.devices[right.at]
  );
}

/**
 * Whether a later read of a path found the same entry, which may have grown since.
 *
 * The inode does not settle it. ext4 gives a freed one to the next new entry, so times have to
 * agree too. FAT and many FUSE file systems renumber them: there, pass `hasStableInodes` as false,
 * and an entry with a new number is the same if it is unchanged.
 */
export function isSameEntry(earlier: EntryAt, later: EntryAt, hasStableInodes: boolean): boolean {
  if (!agree(earlier, later, 'types')) return false;

  const hasBirths = !Number.isNaN(birthOf(earlier)) && !Number.isNaN(birthOf(later));
  if (hasBirths && birthOf(earlier) !== birthOf(later)) return false;

  const isUnchanged = agree(earlier, later, 'sizes') && agree(earlier, later, 'times');
  if (!hasSameInode(earlier, later)) return !hasStableInodes && isUnchanged;
  if (hasBirths || isUnchanged) return true;

  // A folder that was made again with its old inode passes. It has a new time, so it is read again.
  if (isFolderAt(earlier.batch, earlier.at)) return true;

  // The index keeps no birth times. But a file that existed when the earlier one was last written
  // to, and has been written to since, is that one.
  const written = modifiedAt(earlier.batch, earlier.at);
  return birthOf(later) <= written && written < modifiedAt(later.batch, later.at);
}
