/** Holds each surveyed item to what it was when the user picked it, and to the reason for the pick. */
import { ENTRY_TYPES, inodeAt, modifiedAt } from '../../shared/batch';
import { knownTime } from '../../shared/format';
import type { Identity } from '../../shared/picks';
import { SubtreeFlags } from '../tree/folder-table';
import { NO_FOLDER } from '../tree/ids';
import { bytesOf, isFinished } from '../tree/totals';
import type { Tree } from '../tree/tree';

export function identityAt(tree: Tree, path: string): Identity | null {
  const ref = tree.find(path);
  if (!ref) return null;

  // A survey also counts what is excluded from the index.
  const { batch, at, folder } = ref;
  const isWhole =
    folder === NO_FOLDER ||
    (isFinished(tree, folder) && (tree.table.subtreeFlags[folder] & SubtreeFlags.LeftOut) === 0);
  return {
    type: ENTRY_TYPES[batch.types[at]],
    inode: String(inodeAt(batch, at)),
    size: isWhole ? bytesOf(tree, ref, 'size') : undefined,
    modified: knownTime(modifiedAt(batch, at)),
    pickedAt: Date.now(),
  };
}
