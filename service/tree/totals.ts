/** Adds up folders' totals. Between two calls to `settle` they stay as they were, and consistent. */
import { Flag, itemsAt, mayBeLinkedAt, NOT_COUNTED } from '../../shared/batch';
import type { Measure } from '../../shared/entry';
import { Holds, State } from './folder-table';
import { findRepeatedBytes } from './hard-links';
import { type EntryRef, NO_FOLDER, ROOT, TOP, type Tree } from './tree';

/** Brings every total up to date. It visits only the folders that changed, and those above them. */
export function settle(tree: Tree): void {
  if (!tree.has(TOP, State.Dirty)) return;

  addUpChanged(tree, TOP);
  findRepeatedBytes(tree, ROOT);
  tree.version++;
}

/** Does part of the next `settle` now. Until that, no total may be read. */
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
  let holds = table.error[folder] ? Holds.Unreadable : 0;

  for (let at = start; at < end; at++) {
    const flags = batch.flags[at];
    if (flags & NOT_COUNTED) holds |= Holds.LeftOut;
    if (flags & Flag.Excluded) continue;

    const subfolder = tree.subfolderAt(folder, at - start);
    if (subfolder === NO_FOLDER) files += itemsAt(batch, at);
    else folders++;

    if (flags & Flag.Apart) {
      // Its totals stay its own, but the pass for hard links has to find its way there.
      if (subfolder !== NO_FOLDER) holds |= table.holds[subfolder] & Holds.HardLinks;
      continue;
    }
    if (batch.errors[at]) holds |= Holds.Unreadable;

    if (subfolder === NO_FOLDER) {
      size += batch.sizes[at];
      allocated += batch.allocated[at];
      if (mayBeLinkedAt(batch, at)) holds |= Holds.HardLinks;
    } else {
      size += table.size[subfolder];
      allocated += table.allocated[subfolder];
      files += table.files[subfolder];
      folders += table.folders[subfolder];
      holds |= table.holds[subfolder];
    }
  }

  if (tree.has(folder, State.Wanted)) {
    holds |= tree.has(folder, State.Listed) ? Holds.Old : Holds.Unread;
  }

  table.size[folder] = size;
  table.allocated[folder] = allocated;
  table.files[folder] = files;
  table.folders[folder] = folders;
  table.holds[folder] = holds;
  table.state[folder] &= ~State.Dirty;
}

/** For a folder that is still being measured: the same folder at the last visit, if there is one. */
export function standInFor(tree: Tree, folder: number): [Tree, number] | undefined {
  const { remembered } = tree;
  if (!remembered || (tree.table.holds[folder] & Holds.Unread) === 0) return undefined;

  const twin = remembered.folderTwin(folder);
  const isKnown = twin !== NO_FOLDER && remembered.earlier.has(twin, State.Listed);
  return isKnown ? [remembered.earlier, twin] : undefined;
}

/** A folder's total, with each hard-linked file counted once. */
export function totalOf(tree: Tree, folder: number, measure: Measure): number {
  const standIn = standInFor(tree, folder);
  if (standIn) return totalOf(...standIn, measure);

  const total = tree.table[measure][folder];
  const mayRepeat = (tree.table.holds[folder] & Holds.HardLinks) !== 0;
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
  return (tree.table.holds[folder] & (Holds.Unread | Holds.Old)) === 0;
}
