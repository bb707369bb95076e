/** Knowing an entry again from what the journal has noted of it. */
import { MountMap } from '../../../native/engine/mounts';
import { ENTRY_TYPES, type EntryAt, inodeAt, modifiedAt } from '../../../shared/batch';
import { knownTime } from '../../../shared/format';
import type { Fingerprint } from './format';

export function fingerprintOf({ batch, at }: EntryAt): Fingerprint {
  return {
    type: ENTRY_TYPES[batch.types[at]],
    inode: String(inodeAt(batch, at)),
    size: batch.sizes[at],
    modified: knownTime(modifiedAt(batch, at)),
    created: knownTime(batch.created?.[at] ?? Number.NaN),
  };
}

/** Whether this is the noted entry. It may have been written to since, where inodes can show that. */
export function matches(noted: Fingerprint, entry: EntryAt, mounts = new MountMap('/')): boolean {
  const now = fingerprintOf(entry);
  if (now.type !== noted.type) return false;
  if (now.size === noted.size && now.modified === noted.modified) return true;

  // FAT and many FUSE file systems renumber inodes, so there a folder has only its type to go by.
  if (!mounts.hasStableInodes(entry.batch.devices[entry.at])) return now.type === 'directory';

  const hasBirths = now.created !== null && noted.created !== null;
  return now.inode === noted.inode && (!hasBirths || now.created === noted.created);
}
