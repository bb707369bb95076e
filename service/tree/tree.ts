import {
  type Batch,
  Flag,
  isCountedAt,
  isFolderAt,
  type Listing,
  nameAt,
} from '../../shared/batch';
import { buildBatch } from '../../shared/batch-builder';
import type { Bytes } from '../../shared/entry';
import { NO_ERROR } from '../../shared/errors';
import { orderKey } from '../../shared/order';
import { baseName, childPath, namesIn, parentPath } from '../../shared/paths';
import type { Baseline } from '../changes/baseline';
import type { BaselineMap } from '../changes/baseline-map';
import { BatchStore } from './batch-store';
import { FolderTable, grown, State, SubtreeFlags } from './folder-table';
import { ABSENT, findKey, pairUp } from './pairing';

/** Not a real folder: it holds the root's entry, so that every entry has a parent. */
export const TOP = 0;
export const ROOT = 1;
export const NO_FOLDER = -1;

export const EMPTY_LISTING: Listing = { batch: buildBatch([]), start: 0, end: 0 };

/** Points at one entry. It stays readable when the tree changes, as of when it was made. */
export interface EntryRef {
  parent: number;
  batch: Batch;
  at: number;
  /** The entry's own number, or NO_FOLDER. */
  folder: number;
}

/**
 * The index: which folder holds which entries. It keeps the engine's batches as they arrive and
 * adds one row of numbers for each folder. A folder keeps its number when its parent is read again.
 */
export class Tree {
  readonly table = new FolderTable();
  /** Bytes that each folder's total would count more than once. Kept by `updateTotals`. */
  readonly repeated = new Map<number, Bytes>();
  /** Goes up with every change. */
  version = 0;
  /** It comes from a file, so a folder that has no listing will never get one. */
  isStored = false;
  /** The last visit, whose totals stand in for those that are still growing. */
  remembered: BaselineMap | undefined;
  /** What it is being compared with. */
  baseline: Baseline | undefined;

  private readonly batches = new BatchStore();
  private subfolders = new Uint32Array(1024);
  private subfoldersUsed = 0;
  /** The folders last asked for at each depth, and their paths. Neighbours share most of it. */
  private readonly trail = [TOP, ROOT];
  private readonly trailPaths = ['', ''];
  /** Lets a reference to an entry outlive the folders above it. */
  private readonly namesOfGone = new Map<number, string>();

  /** `self` is one entry that describes the root. */
  constructor(
    readonly rootPath: string,
    self: Listing,
  ) {
    // A root is measured even if it is a mount.
    self.batch.flags[self.start] &= ~(Flag.Mount | Flag.Cloud | Flag.NotCounted | Flag.Excluded);
    this.setListing(this.table.add(), self);
  }

  has(folder: number, state: number): boolean {
    return (this.table.state[folder] & state) !== 0;
  }

  listingOf(folder: number): Listing {
    if (!this.has(folder, State.Listed)) return EMPTY_LISTING;

    const start = this.table.start[folder];
    const batch = this.batches.get(this.table.batch[folder]);
    return { batch, start, end: start + this.table.count[folder] };
  }

  /** The subfolder in a slot of the listing, or NO_FOLDER if that entry is not a folder. */
  subfolderAt(folder: number, slot: number): number {
    if (slot >= this.table.subfolderCount[folder]) return NO_FOLDER;
    return this.subfolders[this.table.firstSubfolder[folder] + slot];
  }

  /** A view, in tree order, which is good until the folder is read again. */
  subfoldersOf(folder: number): Uint32Array {
    const first = this.table.firstSubfolder[folder];
    return this.subfolders.subarray(first, first + this.table.subfolderCount[folder]);
  }

  entryAt(parent: number, slot: number): EntryRef {
    const batch = this.batches.get(this.table.batch[parent]);
    const at = this.table.start[parent] + slot;
    return { parent, batch, at, folder: this.subfolderAt(parent, slot) };
  }

  entryOf(folder: number): EntryRef {
    return this.entryAt(this.table.parent[folder], this.table.slot[folder]);
  }

  /** The folder's path below the root. */
  pathOf(folder: number): string {
    const { parent, depth } = this.table;
    const missing: number[] = [];
    for (let step = folder; this.trail[depth[step]] !== step; step = parent[step]) {
      missing.push(step);
    }

    for (const step of missing.reverse()) {
      this.trail[depth[step]] = step;
      this.trailPaths[depth[step]] = childPath(this.trailPaths[depth[step] - 1], this.nameOf(step));
    }
    return this.trailPaths[depth[folder]];
  }

  pathOfEntry({ parent, batch, at }: EntryRef): string {
    return parent === TOP ? '' : childPath(this.pathOf(parent), nameAt(batch, at));
  }

  /** The slot of a name in a folder's listing, or ABSENT. */
  slotOf(folder: number, name: string): number {
    const listing = this.listingOf(folder);
    const asFolder = findKey(listing, orderKey(name, true));
    const at = asFolder === ABSENT ? findKey(listing, orderKey(name, false)) : asFolder;
    return at === ABSENT ? ABSENT : at - listing.start;
  }

  subfolderNamed(folder: number, name: string): number {
    const slot = this.slotOf(folder, name);
    return slot === ABSENT ? NO_FOLDER : this.subfolderAt(folder, slot);
  }

  folderAt(path: string): number {
    let folder = ROOT;
    for (const name of namesIn(path)) {
      folder = this.subfolderNamed(folder, name);
      if (folder === NO_FOLDER) break;
    }
    return folder;
  }

  find(path: string): EntryRef | undefined {
    if (path === '') return this.entryOf(ROOT);

    const parent = this.folderAt(parentPath(path));
    const slot = parent === NO_FOLDER ? ABSENT : this.slotOf(parent, baseName(path));
    return slot === ABSENT ? undefined : this.entryAt(parent, slot);
  }

  /**
   * Gives a folder its entries, which must be in tree order. Subfolders that it had before keep
   * what is known of them. New ones that count are marked as wanted.
   */
  setListing(folder: number, listing: Listing, error: number = NO_ERROR): void {
    const { table } = this;
    const { batch, start, end } = listing;
    const kept = this.carryOverSubfolders(folder, listing);

    let count = 0;
    while (start + count < end && isFolderAt(batch, start + count)) count++;
    if (count > table.subfolderCount[folder]) table.firstSubfolder[folder] = this.reserve(count);
    table.subfolderCount[folder] = count;

    const place = this.batches.retain(batch);
    if (this.has(folder, State.Listed)) this.batches.release(table.batch[folder]);
    table.batch[folder] = place;
    table.start[folder] = start;
    table.count[folder] = end - start;
    table.error[folder] = error;
    table.state[folder] = (table.state[folder] & (State.Dirty | State.Requested)) | State.Listed;
    this.touch(folder);

    for (let slot = 0; slot < count; slot++) {
      const subfolder = kept?.get(slot) ?? this.addFolder(folder, isCountedAt(batch, start + slot));
      this.subfolders[table.firstSubfolder[folder] + slot] = subfolder;
      table.slot[subfolder] = slot;
      this.setOwn(subfolder, batch, start + slot);
    }
  }

  /** Takes a folder's own blocks and time from an entry that describes it. */
  setOwn(folder: number, batch: Batch, at: number): void {
    if (!Object.is(this.table.modified[folder], batch.modified[at])) this.version++;
    this.table.modified[folder] = batch.modified[at];
    if (this.table.ownAllocated[folder] === batch.allocated[at]) return;

    this.table.ownAllocated[folder] = batch.allocated[at];
    this.touch(folder);
  }

  mark(folder: number, state: number): void {
    this.table.state[folder] |= state;
    this.touch(folder);
  }

  unmark(folder: number, state: number): void {
    this.table.state[folder] &= ~state;
    this.touch(folder);
  }

  /** The folder and all folders below it, parents first, whether they count or not. */
  subtree(folder: number): number[] {
    const folders = [folder];
    for (const next of folders) {
      for (const subfolder of this.subfoldersOf(next)) folders.push(subfolder);
    }
    return folders;
  }

  private nameOf(folder: number): string {
    if (this.has(folder, State.Gone)) return this.namesOfGone.get(folder) ?? '';
    const { batch, at } = this.entryOf(folder);
    return nameAt(batch, at);
  }

  private touch(folder: number): void {
    const { state, parent } = this.table;
    this.version++;
    for (let step = folder; (state[step] & State.Dirty) === 0; step = parent[step]) {
      state[step] |= State.Dirty;
    }
  }

  private addFolder(parent: number, isWanted: boolean): number {
    const { table } = this;
    const folder = table.add();
    table.parent[folder] = parent;
    table.depth[folder] = table.depth[parent] + 1;
    table.state[folder] = isWanted ? State.NeedsRead : 0;
    table.subtreeFlags[folder] = isWanted ? SubtreeFlags.Unread : 0;
    return folder;
  }

  private reserve(count: number): number {
    const first = this.subfoldersUsed;
    this.subfoldersUsed += count;
    if (this.subfoldersUsed > this.subfolders.length) {
      this.subfolders = grown(this.subfolders, this.subfoldersUsed * 2);
    }
    return first;
  }

  /** Maps new slots to the subfolders that are still there, and drops the others. */
  private carryOverSubfolders(folder: number, after: Listing): Map<number, number> | undefined {
    const count = this.table.subfolderCount[folder];
    if (count === 0) return undefined;

    const before = this.listingOf(folder);
    const kept = new Map<number, number>();
    pairUp({ ...before, end: before.start + count }, after, (beforeAt, afterAt) => {
      if (beforeAt === ABSENT) return;

      const subfolder = this.subfolderAt(folder, beforeAt - before.start);
      if (afterAt !== ABSENT && isSameFolder(before.batch, beforeAt, after.batch, afterAt)) {
        kept.set(afterAt - after.start, subfolder);
      } else {
        this.drop(subfolder);
      }
    });
    return kept;
  }

  private drop(folder: number): void {
    // Innermost first, since a folder's name lies in its parent's listing.
    for (const gone of this.subtree(folder).reverse()) {
      this.namesOfGone.set(gone, this.nameOf(gone));
      if (this.has(gone, State.Listed)) this.batches.release(this.table.batch[gone]);
      this.table.state[gone] = State.Gone;
      this.table.subfolderCount[gone] = 0;
      this.table.count[gone] = 0;
    }
  }
}

/** The same name can become another folder, or a mount. */
function isSameFolder(before: Batch, beforeAt: number, after: Batch, afterAt: number): boolean {
  const isSameInode = before.inodesLow[beforeAt] === after.inodesLow[afterAt];
  return isSameInode && isCountedAt(before, beforeAt) === isCountedAt(after, afterAt);
}
