/** Adds up folders' totals. Between two calls to `updateTotals` they stay as they were, and consistent. */
import { Flag, itemsAt, LEFT_OUT_FLAGS, mayBeLinkedAt } from '../../shared/batch';
import type { Measure } from '../../shared/entry';
import { State, SubtreeFlags } from './folder-table';
import { findRepeatedBytes } from './hard-links';
import { type EntryRef, NO_FOLDER, ROOT, TOP, type Tree } from './tree';

/** Brings every total up to date. It visits only the folders that changed, and those above them. */
export function updateTotals(tree: Tree): void {
  if (!tree.has(TOP, State.Dirty)) return;

  addUpChanged(tree, TOP);
  findRepeatedBytes(tree, ROOT);
  tree.version++;
}

/** Does part of the next `updateTotals` now. Until that, no total may be read. */
export function addUpAhead(tree: Tree): void {
  addUpChanged(tree, ROOT);
}

function addUpChanged(tree: Tree, top: number): void {
  const dirty = [top];
  for (let next = 0; next < dirty.length; next++) {
    const folder = dirty[next];
    for (let slot = 0; slot < tree.table.subfolderCount[folder]; slot++) {
      const subfolder = tree.subfolderAt(folder, slot);
      if (tree.has(subfolder, State.Dirty)) dirty.push(subfolder);
    }
  }
  while (dirty.length > 0) addUp(tree, dirty.pop() as number);
}

function addUp(tree: Tree, folder: number): void {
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

    if (flags & Flag.NotCounted) {
      // Its totals stay its own, but the pass for hard links has to find its way there.
      if (subfolder !== NO_FOLDER)
        subtreeFlags |= table.subtreeFlags[subfolder] & SubtreeFlags.HardLinks;
      continue;
    }
    if (batch.errors[at]) subtreeFlags |= SubtreeFlags.Unreadable;

    if (subfolder === NO_FOLDER) {
      size += batch.sizes[at];
      allocated += batch.allocated[at];
      if (mayBeLinkedAt(batch, at)) subtreeFlags |= SubtreeFlags.HardLinks;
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

  table.size[folder] = size;
  table.allocated[folder] = allocated;
  table.files[folder] = files;
  table.folders[folder] = folders;
  table.subtreeFlags[folder] = subtreeFlags;
  table.state[folder] &= ~State.Dirty;
}

/** For a folder that is still being measured: the same folder at the last visit, if there is one. */
export function standInFor(tree: Tree, folder: number): [Tree, number] | undefined {
  const { remembered } = tree;
  if (!remembered || (tree.table.subtreeFlags[folder] & SubtreeFlags.Unread) === 0)
    return undefined;

  const counterpart = remembered.counterpartOfFolder(folder);
  const isKnown = counterpart !== NO_FOLDER && remembered.earlier.has(counterpart, State.Listed);
  return isKnown ? [remembered.earlier, counterpart] : undefined;
}

/** A folder's total, with each hard-linked file counted once. */
export function totalOf(tree: Tree, folder: number, measure: Measure): number {
  const standIn = standInFor(tree, folder);
  if (standIn) return totalOf(...standIn, measure);

  const total = tree.table[measure][folder];
  const mayRepeat = (tree.table.subtreeFlags[folder] & SubtreeFlags.HardLinks) !== 0;
  return mayRepeat ? total - (tree.repeated.get(folder)?.[measure] ?? 0) : total;
}

export function bytesOf(tree: Tree, { batch, at, folder }: EntryRef, measure: Measure): number {
  if (folder !== NO_FOLDER) return totalOf(tree, folder, measure);
  return measure === 'size' ? batch.sizes[at] : batch.allocated[at];
}

export function itemsIn(tree: Tree, folder: number): number {
  return tree.table.files[folder] + tree.table.folders[folder];
}

/** Whether no read is due for the folder, or for anything that counts below it. */
export function isFinished(tree: Tree, folder: number): boolean {
  return (tree.table.subtreeFlags[folder] & (SubtreeFlags.Unread | SubtreeFlags.Old)) === 0;
}
