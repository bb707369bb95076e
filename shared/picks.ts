/** An entry that the user has chosen for removal, with why, and with what it was at the time. */
import * as v from 'valibot';
import { ENTRY_TYPES } from './batch';

/** Why an entry was offered. The review checks that this still holds. Copies have `Copy` instead. */
export const reasonSchema = v.variant('kind', [
  v.object({ kind: v.literal('rebuildable') }),
  v.object({ kind: v.literal('old') }),
  v.object({ kind: v.literal('unfinished') }),
  v.object({ kind: v.literal('installer') }),
  /** An archive that lies unpacked beside itself. */
  v.object({ kind: v.literal('unpacked') }),
  /** A large old file that was suggested for moving, and not for removal. */
  v.object({ kind: v.literal('personal') }),
  /** `folder` is the absolute path of the folder that was searched. */
  v.object({ kind: v.literal('search'), query: v.string(), folder: v.string() }),
]);

/** What the index had at a path. Only the service reads it: the window keeps it, and hands it back. */
export const identitySchema = v.object({
  type: v.picklist(ENTRY_TYPES),
  inode: v.string(),
  /** Absent for a folder that was not wholly measured. */
  size: v.optional(v.number()),
  /** Unix milliseconds, as is `pickedAt`. */
  modified: v.nullable(v.number()),
  pickedAt: v.number(),
});

export type Reason = v.InferOutput<typeof reasonSchema>;
export type Identity = v.InferOutput<typeof identitySchema>;

export interface PickedEntry {
  /** From the root of the source. */
  path: string;
  reason?: Reason;
  /** Set for an entry that has waited in the basket. */
  identity?: Identity;
}
