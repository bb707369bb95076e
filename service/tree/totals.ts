/** Adds up folders' totals. Between two updates they stay as they were, and consistent. */
import { Flag, itemsAt, LEFT_OUT_FLAGS } from '../../shared/batch';
import type { Measure } from '../../shared/entry';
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

function addUp(tree: Tree, folder: FolderId): void {
  const { table } = tree;
  const { batch, start, end } = tree.listingOf(folder);
  let size = 0;
  let allocated = table.ownAllocated[folder];
  let files = 0;
  let folders = 0;
  let subtreeFlags = table.error[folder] ? SubtreeFlags.Unreadable : 0;

  for (let at = start; at < end; at++) {
    const flags = batch.flags[at];
    if (flags & LEFT_OUT_FLAGS) subtreeFlags |= SubtreeFlags.LeftOut;
    if (flags & Flag.Excluded) continue;

    const subfolder = tree.subfolderAt(folder, at - start);
    if (subfolder === NO_FOLDER) files += itemsAt(batch, at);
    else folders++;

    if (flags & Flag.NotCounted) continue;
    if (batch.errors[at]) subtreeFlags |= SubtreeFlags.Unreadable;

    if (subfolder === NO_FOLDER) {
      size += batch.sizes[at];
      allocated += batch.allocated[at];
    } else {
      size += table.size[subfolder];
      allocated += table.allocated[subfolder];
      files += table.files[subfolder];
      folders += table.folders[subfolder];
      subtreeFlags |= table.subtreeFlags[subfolder];
    }
  }

  if (tree.has(folder, State.NeedsRead)) {
    subtreeFlags |= tree.has(folder, State.Listed) ? SubtreeFlags.Old : SubtreeFlags.Unread;
  }
  if (tree.has(folder, State.Outdated)) subtreeFlags |= SubtreeFlags.Old;
  if (tree.has(folder, State.HasLinkCandidates)) subtreeFlags |= SubtreeFlags.HardLinks;

  const repeated = subtreeFlags & SubtreeFlags.HardLinks ? tree.repeated.get(folder) : undefined;
  table.size[folder] = size - (repeated?.size ?? 0);
  table.allocated[folder] = allocated - (repeated?.allocated ?? 0);
  table.files[folder] = files;
  table.folders[folder] = folders;
  table.subtreeFlags[folder] = subtreeFlags;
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

export function itemsIn(tree: Tree, folder: FolderId): number {
  return tree.table.files[folder] + tree.table.folders[folder];
}

/** Whether no read is due for the folder, or for anything that counts below it. */
export function isFinished(tree: Tree, folder: FolderId): boolean {
  return (tree.table.subtreeFlags[folder] & (SubtreeFlags.Unread | SubtreeFlags.Old)) === 0;
}
