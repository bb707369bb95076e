/** Whether the index still has an entry of a search, as it was when the search began. */
import {
  type EntryAt,
  isFolderAt,
  LEFT_OUT_FLAGS,
  type Listing,
  numberAt,
  targetAt,
} from '../../../shared/batch';
import { State } from '../../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { ABSENT, pairUp } from '../../index/tree/pairing';
import type { Tree } from '../../index/tree/tree';
import { type FrozenEntry, type FrozenFolder, folderOf, pathOf } from './frozen-tree';

/** The inode tells when another file of the same size and time has taken the name. */
const FILE_COLUMNS = ['types', 'sizes', 'times', 'inodesLow', 'inodesHigh', 'errors'] as const;

/** For a folder that was read again: the latest listing that was found to say the same. */
const confirmedListings = new WeakMap<FrozenFolder, Listing>();

/** A quick test, for the many groups that nobody is looking at. It misses a file that was rewritten. */
export function mayHaveChanged(tree: Tree, member: FrozenEntry): boolean {
  const { id, start, end } = member.parent;
  if (folderOf(member)) return true;
  return tree.has(id, State.Removed) || tree.table.count[id] !== end - start;
}

/** Takes entries of one name. A folder's own time is left aside, since its listing tells more. */
function isAsBefore(before: EntryAt, now: EntryAt): boolean {
  if ((before.batch.flags[before.at] ^ now.batch.flags[now.at]) & LEFT_OUT_FLAGS) return false;
  if (isFolderAt(before.batch, before.at)) return isFolderAt(now.batch, now.at);

  const agrees = (column: (typeof FILE_COLUMNS)[number]): boolean =>
    Object.is(numberAt(before.batch, column, before.at), numberAt(now.batch, column, now.at));
  return (
    FILE_COLUMNS.every(agrees) && targetAt(before.batch, before.at) === targetAt(now.batch, now.at)
  );
}

function isOneListing(left: Listing, right: Listing): boolean {
  return left.batch === right.batch && left.start === right.start && left.end === right.end;
}

function hasSameEntries(folder: FrozenFolder, now: Listing): boolean {
  if (isOneListing(confirmedListings.get(folder) ?? folder, now)) return true;

  let isSame = true;
  pairUp(folder, now, (beforeAt, at) => {
    isSame &&=
      beforeAt !== ABSENT &&
      at !== ABSENT &&
      isAsBefore({ batch: folder.batch, at: beforeAt }, { batch: now.batch, at });
  });
  if (isSame) confirmedListings.set(folder, now);
  return isSame;
}

function unchangedFile(tree: Tree, member: FrozenEntry): EntryRef | undefined {
  const { parent, at } = member;
  if (isOneListing(parent, tree.listingOf(parent.id))) {
    return { parent: parent.id, batch: parent.batch, at, folder: NO_FOLDER };
  }

  const now = tree.find(pathOf(member));
  return now && isAsBefore({ batch: parent.batch, at }, now) ? now : undefined;
}

/** Totals would miss a rename or an edit in place, so every listing below the folder is compared. */
function unchangedFolder(tree: Tree, top: FrozenFolder): EntryRef | undefined {
  const topId = tree.folderAt(top.path);
  if (topId === NO_FOLDER) return undefined;

  const pairs: [FrozenFolder, FolderId][] = [[top, topId]];
  for (let pair = pairs.pop(); pair; pair = pairs.pop()) {
    const [folder, id] = pair;
    if (tree.table.error[id] || !hasSameEntries(folder, tree.listingOf(id))) return undefined;

    for (const [slot, subfolder] of folder.subfolders.entries())
      if (subfolder) pairs.push([subfolder, tree.subfolderAt(id, slot)]);
  }
  return tree.entryOf(topId);
}

/** Where the index has it now. Nothing if it has gone, or it or anything within it has changed. */
export function unchangedEntry(tree: Tree, member: FrozenEntry): EntryRef | undefined {
  const folder = folderOf(member);
  return folder ? unchangedFolder(tree, folder) : unchangedFile(tree, member);
}
