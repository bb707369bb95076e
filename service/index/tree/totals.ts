/** Adds up folders' totals. Between two updates they stay as they were, and consistent. */
import { Flag, itemsAt, LEFT_OUT_FLAGS, modifiedAt, type Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import type { Measure } from '../../../shared/entry';
import { State, SubtreeFlags } from './folder-table';
import { updateRepeatedBytes } from './hard-links';
import { type EntryRef, type FolderId, NO_FOLDER, TOP } from './ids';
import type { Totals, Tree } from './tree';

/** Brings every total up to date. It visits only the folders that changed, and those above them. */
export function updateTotals(tree: Tree): void {
  if (!tree.has(TOP, State.Dirty)) return;
  updateRepeatedBytes(tree);

  const dirty = [TOP];
  for (let next = 0; next < dirty.length; next++) {
    const folder = dirty[next];
    for (let slot = 0; slot < tree.table.subfolderCount[folder]; slot++) {
      const subfolder = tree.subfolderAt(folder, slot);
      if (tree.has(subfolder, State.Dirty)) dirty.push(subfolder);
    }
  }
  while (dirty.length > 0) addUp(tree, dirty.pop() as FolderId);
  tree.version++;
}

/** The result of `addUpFiles`. One object serves all calls, since there is one for each folder. */
const sum = { size: 0, allocated: 0, files: 0, unreadable: 0, newest: -Infinity, subtreeFlags: 0 };

/** Sets `sum` from a listing's entries that are no folders. V8 optimizes so small a loop early. */
function addUpFiles(batch: Batch, start: Position, end: Position): void {
  let size = 0;
  let allocated = 0;
  let files = 0;
  let unreadable = 0;
  let newest = -Infinity;
  let subtreeFlags = 0;

  for (let at = start; at < end; at++) {
    const flags = batch.flags[at];
    if (flags & LEFT_OUT_FLAGS) subtreeFlags |= SubtreeFlags.LeftOut;
    if ((flags & Flag.Excluded) === 0) files += itemsAt(batch, at);
    if (flags & LEFT_OUT_FLAGS) continue;

    if (batch.errors[at]) unreadable++;
    size += batch.sizes[at];
    allocated += batch.allocated[at];

    const modified = modifiedAt(batch, at);
    if (modified > newest) newest = modified;
    subtreeFlags |= Number.isNaN(modified) ? SubtreeFlags.UndatedFile : SubtreeFlags.DatedFile;
  }
  sum.size = size;
  sum.allocated = allocated;
  sum.files = files;
  sum.unreadable = unreadable;
  sum.newest = newest;
  sum.subtreeFlags = subtreeFlags;
}

/** Adds up one folder, whose subfolders must be up to date. */
export function addUp(tree: Tree, folder: FolderId): void {
  const { table } = tree;
  const { batch, start, end } = tree.listingOf(folder);
  const firstFile = start + table.subfolderCount[folder];

  addUpFiles(batch, firstFile, end);
  let { size, allocated, files, unreadable, newest, subtreeFlags } = sum;
  let folders = 0;
  allocated += table.ownAllocated[folder];

  for (let at = start; at < firstFile; at++) {
    const flags = batch.flags[at];
    if (flags & LEFT_OUT_FLAGS) subtreeFlags |= SubtreeFlags.LeftOut;
    if ((flags & Flag.Excluded) === 0) folders++;
    if (flags & LEFT_OUT_FLAGS) continue;

    const subfolder = tree.subfolderAt(folder, at - start);
    if (batch.errors[at] || table.error[subfolder]) unreadable++;
    unreadable += unreadableBelow(tree, subfolder);
    size += table.size[subfolder];
    allocated += table.allocated[subfolder];
    files += table.files[subfolder];
    folders += table.folders[subfolder];
    subtreeFlags |= table.subtreeFlags[subfolder];
    // A subfolder without files has only its own time, which is no file's.
    if (table.subtreeFlags[subfolder] & SubtreeFlags.DatedFile) {
      newest = Math.max(newest, table.lastChange[subfolder]);
    }
  }

  if (unreadable > 0) tree.unreadableBelow.set(folder, unreadable);
  else tree.unreadableBelow.delete(folder);

  if (unreadable > 0 || table.error[folder]) subtreeFlags |= SubtreeFlags.Unreadable;
  if (tree.has(folder, State.NeedsRead)) {
    subtreeFlags |= tree.has(folder, State.Listed) ? SubtreeFlags.Old : SubtreeFlags.Unread;
  }
  if (tree.has(folder, State.Outdated)) subtreeFlags |= SubtreeFlags.Old;
  if (tree.has(folder, State.HasLinkCandidates)) subtreeFlags |= SubtreeFlags.HardLinks;

  const fallback = subtreeFlags & SubtreeFlags.UndatedFile ? Number.NaN : table.modified[folder];
  const repeated = subtreeFlags & SubtreeFlags.HardLinks ? tree.repeated.get(folder) : undefined;
  table.size[folder] = size - (repeated?.size ?? 0);
  table.allocated[folder] = allocated - (repeated?.allocated ?? 0);
  table.files[folder] = files;
  table.folders[folder] = folders;
  table.lastChange[folder] = subtreeFlags & SubtreeFlags.DatedFile ? newest : fallback;
  table.subtreeFlags[folder] = subtreeFlags;
  table.addedUpAt[folder] = tree.version;
  table.state[folder] &= ~State.Dirty;
}

/** What to show for a folder that is still being measured, if the tree has been given estimates. */
export function estimateFor(tree: Tree, folder: FolderId): Totals | undefined {
  return tree.table.subtreeFlags[folder] & SubtreeFlags.Unread
    ? tree.estimate?.(folder)
    : undefined;
}

/** A folder's total as it is shown. */
export function totalOf(tree: Tree, folder: FolderId, measure: Measure): number {
  return estimateFor(tree, folder)?.[measure] ?? tree.table[measure][folder];
}

export function measuredTotalsOf({ table }: Tree, folder: FolderId): Totals {
  const { size, allocated, files, folders } = table;
  return {
    size: size[folder],
    allocated: allocated[folder],
    files: files[folder],
    folders: folders[folder],
  };
}

export function bytesOf(tree: Tree, { batch, at, folder }: EntryRef, measure: Measure): number {
  if (folder !== NO_FOLDER) return totalOf(tree, folder, measure);
  return measure === 'size' ? batch.sizes[at] : batch.allocated[at];
}

export function unreadableBelow(tree: Tree, folder: FolderId): number {
  const hasAny = tree.table.subtreeFlags[folder] & SubtreeFlags.Unreadable;
  return hasAny ? (tree.unreadableBelow.get(folder) ?? 0) : 0;
}

export function itemsIn(tree: Tree, folder: FolderId): number {
  return tree.table.files[folder] + tree.table.folders[folder];
}

/** Whether no read is due for the folder, or for anything that counts below it. */
export function isFinished(tree: Tree, folder: FolderId): boolean {
  return (tree.table.subtreeFlags[folder] & (SubtreeFlags.Unread | SubtreeFlags.Old)) === 0;
}
