import { isTrashFolder } from '../../../native/engine/trash-locations';
import {
  ENTRY_TYPES,
  Flag,
  isHiddenAt,
  isMetadataAt,
  modifiedAt,
  nameAt,
  Type,
  targetAt,
} from '../../../shared/batch';
import type { Entry, LeftOut, Progress } from '../../../shared/entry';
import { causeOf, isMissing } from '../../../shared/errors';
import { knownTime } from '../../../shared/format';
import { absolutePath, rootName } from '../../../shared/paths';
import { nameOfSeveral } from '../../../shared/several';
import { State, SubtreeFlags } from './folder-table';
import { type EntryRef, type FolderId, NO_FOLDER, ROOT } from './ids';
import { hasLastChange } from './last-change';
import { bytesOf, estimateFor, measuredTotalsOf } from './totals';
import type { Tree } from './tree';

/** Which date stands for a folder. The window goes by the last change, the command by its own. */
export type FolderDate = 'own' | 'lastChange';

function leftOutBy(flags: number): LeftOut | undefined {
  if (flags & Flag.Excluded) return 'excluded';
  if (flags & Flag.Pseudo) return 'pseudo';
  if ((flags & Flag.NotCounted) === 0) return undefined;
  if (flags & Flag.Repeat) return 'repeat';
  return flags & Flag.Cloud ? 'cloud' : 'mount';
}

function progressOf(tree: Tree, { batch, at, folder }: EntryRef): Progress {
  if (batch.flags[at] & (Flag.Pseudo | Flag.Excluded)) return 'unmeasured';
  if (folder === NO_FOLDER) return batch.errors[at] ? 'unmeasured' : 'final';
  if (!tree.has(folder, State.Listed | State.NeedsRead)) return 'unmeasured';
  if (folder === ROOT && isMissing(tree.table.error[ROOT])) return 'unmeasured';

  const subtreeFlags = tree.table.subtreeFlags[folder];
  if (subtreeFlags & SubtreeFlags.Old || estimateFor(tree, folder)) return 'old';
  return subtreeFlags & SubtreeFlags.Unread ? 'growing' : 'final';
}

export function errorOf(tree: Tree, { batch, at, folder }: EntryRef): number {
  return batch.errors[at] || (folder === NO_FOLDER ? 0 : tree.table.error[folder]);
}

export function modifiedOf(tree: Tree, { batch, at, folder }: EntryRef): number {
  const time = folder === NO_FOLDER ? modifiedAt(batch, at) : tree.table.modified[folder];

  // A mount's time comes from the kernel's cache, where it is 0 until a FUSE mount is first used.
  return time === 0 && batch.flags[at] & Flag.Mount ? Number.NaN : time;
}

/** The time of a measured folder's newest file. For any other entry, its own time. */
export function lastChangeOf(tree: Tree, ref: EntryRef): number {
  const isMeasured = ref.folder !== NO_FOLDER && hasLastChange(tree, ref.folder);
  return isMeasured ? tree.table.lastChange[ref.folder] : modifiedOf(tree, ref);
}

export function nameOf(tree: Tree, { batch, at, folder }: EntryRef): string {
  if (folder !== ROOT) return nameAt(batch, at);

  const { rootPath, chosen } = tree;
  if (!tree.isPartial(ROOT)) return rootName(rootPath);
  return nameOfSeveral([...chosen].map((path) => absolutePath(rootPath, path)));
}

export function isTrash(tree: Tree, folder: FolderId): boolean {
  const name = nameOf(tree, tree.entryOf(folder));
  return isTrashFolder(name, () => absolutePath(tree.rootPath, tree.pathOf(folder)));
}

/** Makes the object for one entry. Pass its path and name if they are at hand. */
export function toEntry(
  tree: Tree,
  ref: EntryRef,
  path: string = tree.pathOfEntry(ref),
  name: string = nameOf(tree, ref),
): Entry {
  const { batch, at, folder } = ref;
  const flags = batch.flags[at];
  const progress = progressOf(tree, ref);
  const isMeasured = progress !== 'unmeasured';

  const entry: Entry = {
    path,
    name,
    type: ENTRY_TYPES[batch.types[at]],
    size: isMeasured ? bytesOf(tree, ref, 'size') : 0,
    allocated: isMeasured ? bytesOf(tree, ref, 'allocated') : 0,
    modified: knownTime(modifiedOf(tree, ref)),
    progress,
  };

  if (folder !== NO_FOLDER) {
    const totals = estimateFor(tree, folder) ?? measuredTotalsOf(tree, folder);
    if (isMeasured) entry.files = totals.files;
    if (isMeasured) entry.folders = totals.folders;
    if (isMeasured && hasLastChange(tree, folder)) {
      entry.lastChange = knownTime(tree.table.lastChange[folder]);
    }
    const isUnreadable =
      tree.table.subtreeFlags[folder] & SubtreeFlags.Unreadable || batch.errors[at];
    if (isUnreadable) entry.hasUnreadable = true;
    if (isTrashFolder(name, () => absolutePath(tree.rootPath, path))) entry.isTrash = true;
    if (tree.has(folder, State.Stalled)) entry.isStalled = true;
  } else if (batch.links[at] > 1) {
    entry.links = batch.links[at];
  }

  const error = errorOf(tree, ref);
  const leftOut = leftOutBy(flags);
  if (error) entry.error = causeOf(error);
  if (leftOut) entry.leftOut = leftOut;
  if (flags & Flag.Mount) entry.isMount = true;
  if (folder !== ROOT && isHiddenAt(batch, at)) entry.isHidden = true;
  if (isMetadataAt(batch, at)) entry.isMetadata = true;
  if (batch.types[at] === Type.Symlink) entry.target = targetAt(batch, at);
  return entry;
}
