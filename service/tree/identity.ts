import { type Batch, inodeAt, isFolderAt } from '../../shared/batch';

/** An entry as one read found it. */
export interface EntryAt {
  batch: Batch;
  at: number;
}

const birthOf = ({ batch, at }: EntryAt): number => batch.created?.[at] ?? Number.NaN;

/**
 * Whether a later sighting is of the same entry, which may have grown since. File systems hand out
 * an inode again at once, so more than that has to agree.
 */
export function isSameEntry(shown: EntryAt, found: EntryAt): boolean {
  const agree = (read: (batch: Batch, at: number) => unknown): boolean =>
    Object.is(read(shown.batch, shown.at), read(found.batch, found.at));

  if (!agree((batch, at) => batch.types[at]) || !agree(inodeAt)) return false;
  if (!Number.isNaN(birthOf(shown))) return birthOf(shown) === birthOf(found);
  if (isFolderAt(shown.batch, shown.at)) return true;
  if (agree((batch, at) => `${batch.sizes[at]} ${batch.modified[at]}`)) return true;

  // The index keeps no birth times. But a file that was already there when the one shown was last
  // written to, and has only been written to since, is that one.
  const written = shown.batch.modified[shown.at];
  return birthOf(found) <= written && written < found.batch.modified[found.at];
}
