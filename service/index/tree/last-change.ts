/** How far a folder's `lastChange`, the time of its newest file, can be trusted. */
import { State, SubtreeFlags } from './folder-table';
import type { EntryRef, FolderId } from './ids';
import type { Tree } from './tree';

/** Wherever one of these holds, there may be a newer file than any that the index has seen. */
const MAY_HIDE_NEWER =
  SubtreeFlags.Unread |
  SubtreeFlags.Unreadable |
  SubtreeFlags.Old |
  SubtreeFlags.LeftOut |
  SubtreeFlags.UndatedFile;

/** Whether the folder, and all that counts within it, has been read at least once. */
export function hasLastChange(tree: Tree, folder: FolderId): boolean {
  const isUnread = (tree.table.subtreeFlags[folder] & SubtreeFlags.Unread) !== 0;
  return tree.has(folder, State.Listed) && !isUnread;
}

/** Whether the time of every file within a folder is known, so that none can be newer. */
export function isLastChangeCertain(tree: Tree, { batch, at, folder }: EntryRef): boolean {
  const mayHideNewer = (tree.table.subtreeFlags[folder] & MAY_HIDE_NEWER) !== 0;
  return tree.has(folder, State.Listed) && !mayHideNewer && batch.errors[at] === 0;
}
