import {
  type EntryAt,
  Flag,
  isCountedAt,
  isFolderAt,
  type Listing,
  mayBeLinkedAt,
  modifiedAt,
  nameAt,
} from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import type { Batch } from '../../../shared/columns';
import type { Bytes } from '../../../shared/entry';
import { NO_ERROR } from '../../../shared/errors';
import { copyListings } from '../../../shared/listings';
import { orderKey } from '../../../shared/order';
import { baseName, childPath, namesIn, parentPath } from '../../../shared/paths';
import { BatchStore } from './batch-store';
import { FolderTable, inodeBit, State, SubtreeFlags } from './folder-table';
import { type EntryRef, type FolderId, NO_FOLDER, ROOT, type Slot, TOP } from './ids';
import { ABSENT, findKey, pairUp } from './pairing';
import { PathCache } from './path-cache';
import { SubfolderLists } from './subfolder-lists';

export const EMPTY_LISTING: Listing = { batch: buildBatch([]), start: 0, end: 0 };

/** Reusing ids empties every cache that is kept by id, so it waits until there are this many. */
const MIN_IDS_TO_RECLAIM = 1024;
/** About the most that one compaction copies, which takes a few milliseconds. */
const MAX_COMPACTED_ENTRIES = 32_768;

/** A folder's totals, from wherever they come. */
export interface Totals extends Bytes {
  files: number;
  folders: number;
}

/**
 * The index: which folder holds which entries. It keeps the engine's batches as they arrive and
 * adds one row of numbers for each folder. A folder keeps its id when its parent is read again.
 */
export class Tree {
  readonly table = new FolderTable();
  /** The bytes of hard links that meet in a folder, and that its total must not count again. */
  readonly repeated = new Map<FolderId, Bytes>();
  /** How many entries that count could not be read, below each folder that has any. */
  readonly unreadableBelow = new Map<FolderId, number>();
  /** Folders whose hard links have changed since `repeated` was updated, with their old listings. */
  readonly linkChanges = new Map<FolderId, Listing>();
  /** For several folders as one tree: their paths. */
  readonly chosen = new Set<string>();
  /** The paths of the folders that list only the way to chosen ones. The disk has more in them. */
  readonly partial = new Set<string>();
  /** Goes up with every change. */
  version = 0;
  /** Goes up when ids are reused. Any cache that is keyed by id must then be cleared. */
  idGeneration = 0;
  /** How many folders are in the state `NeedsRead`. */
  needsReadCount = 0;
  /** It comes from a file, so a folder that has no listing will never get one. */
  isStored = false;
  /** May supply totals to show for a folder that is still being measured. */
  estimate: ((folder: FolderId) => Totals | undefined) | undefined;
  onRemove: ((folder: FolderId) => void) | undefined;

  private readonly batches = new BatchStore();
  private readonly subfolders = new SubfolderLists(this.table);
  private readonly paths = new PathCache(this.table, (folder) => this.nameOf(folder));
  /** Lets a reference to an entry outlive the folders above it. */
  private readonly namesOfRemoved = new Map<FolderId, string>();

  constructor(
    readonly rootPath: string,
    self: Listing,
  ) {
    this.table.add();
    this.setRoot(self);
  }

  /** Takes one entry that describes the root. What is known below the root stays. */
  setRoot(self: Listing): void {
    // A root is measured even if it is a mount.
    self.batch.flags[self.start] &= ~(Flag.Mount | Flag.Cloud | Flag.NotCounted | Flag.Excluded);
    this.setListing(TOP, self);
  }

  /** Whether the folder is in any of these states. */
  has(folder: FolderId, states: number): boolean {
    return (this.table.state[folder] & states) !== 0;
  }

  isChosen(folder: FolderId): boolean {
    return this.chosen.size > 0 && this.chosen.has(this.pathOf(folder));
  }

  isPartial(folder: FolderId): boolean {
    return this.partial.size > 0 && this.partial.has(this.pathOf(folder));
  }

  listingOf(folder: FolderId): Listing {
    if (!this.has(folder, State.Listed)) return EMPTY_LISTING;

    const start = this.table.start[folder];
    const batch = this.batches.get(this.table.batch[folder]);
    return { batch, start, end: start + this.table.count[folder] };
  }

  /** The subfolder in a slot of the listing, or NO_FOLDER if that entry is not a folder. */
  subfolderAt(folder: FolderId, slot: Slot): FolderId {
    return slot < this.table.subfolderCount[folder] ? this.subfolders.get(folder, slot) : NO_FOLDER;
  }

  /** A view, in tree order, which is good until the folder is read again. */
  subfoldersOf(folder: FolderId): Uint32Array {
    return this.subfolders.of(folder);
  }

  entryAt(parent: FolderId, slot: Slot): EntryRef {
    const batch = this.batches.get(this.table.batch[parent]);
    const at = this.table.start[parent] + slot;
    return { parent, batch, at, folder: this.subfolderAt(parent, slot) };
  }

  entryOf(folder: FolderId): EntryRef {
    return this.entryAt(this.table.parent[folder], this.table.slot[folder]);
  }

  /** The flags of the folder's own entry. */
  flagsOf(folder: FolderId): number {
    const { batch, parent, start, slot } = this.table;
    return this.batches.get(batch[parent[folder]]).flags[start[parent[folder]] + slot[folder]];
  }

  /** The folder's path below the root. */
  pathOf(folder: FolderId): string {
    return this.paths.pathOf(folder);
  }

  pathOfEntry({ parent, batch, at }: EntryRef): string {
    return parent === TOP ? '' : childPath(this.pathOf(parent), nameAt(batch, at));
  }

  /** The slot of a name in a folder's listing, or ABSENT. */
  slotOf(folder: FolderId, name: string): Slot {
    const listing = this.listingOf(folder);
    const asFolder = findKey(listing, orderKey(name, true));
    const at = asFolder === ABSENT ? findKey(listing, orderKey(name, false)) : asFolder;
    return at === ABSENT ? ABSENT : at - listing.start;
  }

  subfolderNamed(folder: FolderId, name: string): FolderId {
    const slot = this.slotOf(folder, name);
    return slot === ABSENT ? NO_FOLDER : this.subfolderAt(folder, slot);
  }

  folderAt(path: string): FolderId {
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

  /** The folder and all folders below it, parents first, whether they count or not. */
  subtree(folder: FolderId): FolderId[] {
    const folders = [folder];
    for (const next of folders) {
      for (const subfolder of this.subfoldersOf(next)) folders.push(subfolder);
    }
    return folders;
  }

  /**
   * Gives a folder its entries, which must be in tree order. A subfolder whose name it had before
   * keeps what is known of it. New ones that count are marked as needing a read.
   */
  setListing(folder: FolderId, listing: Listing, error: number = NO_ERROR): void {
    const { table } = this;
    const { batch, start, end } = listing;
    const kept = this.carryOverSubfolders(folder, listing);

    let count = 0;
    while (start + count < end && isFolderAt(batch, start + count)) count++;
    this.subfolders.resize(folder, count);
    this.indexFiles(folder, batch, start + count, end);
    this.storeListing(folder, listing);

    table.error[folder] = error;
    this.unmark(folder, State.NeedsRead | State.Outdated);
    this.markDirty(folder);

    for (let slot = 0; slot < count; slot++) {
      const subfolder = kept?.get(slot) ?? this.addFolder(folder, batch, start + slot);
      this.subfolders.set(folder, slot, subfolder);
      table.slot[subfolder] = slot;
    }
  }

  /** Takes a folder's own blocks and time from an entry that describes it. */
  setOwnStats(folder: FolderId, { batch, at }: EntryAt): void {
    if (this.matchesOwnStats(folder, { batch, at })) return;

    this.table.modified[folder] = modifiedAt(batch, at);
    this.table.ownAllocated[folder] = batch.allocated[at];
    this.markDirty(folder);
  }

  /** Whether an entry agrees with what is known of the folder's own blocks and time. */
  matchesOwnStats(folder: FolderId, { batch, at }: EntryAt): boolean {
    const { modified, ownAllocated } = this.table;
    return (
      Object.is(modified[folder], modifiedAt(batch, at)) &&
      ownAllocated[folder] === batch.allocated[at]
    );
  }

  /** Changes a folder's error, and leaves its listing as it is. */
  setError(folder: FolderId, error: number): void {
    if (this.table.error[folder] === error) return;
    this.table.error[folder] = error;
    this.markDirty(folder);
  }

  /** For states that show in a row or a total. Those of watching are set in the table directly. */
  mark(folder: FolderId, states: number): void {
    this.setState(folder, this.table.state[folder] | states);
  }

  unmark(folder: FolderId, states: number): void {
    this.setState(folder, this.table.state[folder] & ~states);
  }

  /** Has the totals of the folder, and of those above it, added up again. */
  markDirty(folder: FolderId): void {
    const { state, parent } = this.table;
    this.version++;
    for (let step = folder; (state[step] & State.Dirty) === 0; step = parent[step]) {
      state[step] |= State.Dirty;
    }
  }

  /** Copies listings out of batches that are tiny or partly unused. True if there may be more. */
  compact(): boolean {
    const wasteful = this.batches.findWasteful(MAX_COMPACTED_ENTRIES);
    if (wasteful.size === 0) return false;

    const folders: FolderId[] = [];
    for (let folder = TOP; folder < this.table.length; folder++) {
      if (this.has(folder, State.Listed) && wasteful.has(this.table.batch[folder]))
        folders.push(folder);
    }

    const batch = copyListings(folders.map((folder) => this.listingOf(folder)));
    let start = 0;
    for (const folder of folders) {
      const end = start + this.table.count[folder];
      this.storeListing(folder, { batch, start, end });
      start = end;
    }
    this.version++;
    return true;
  }

  /**
   * Lets the ids of removed folders be used again. Call it only while no query is under way, and
   * with the totals up to date. Ids that `isInUse` passes are kept back.
   */
  reclaim(isInUse: (folder: FolderId) => boolean): void {
    if (this.namesOfRemoved.size < MIN_IDS_TO_RECLAIM) return;

    const folders = [...this.namesOfRemoved.keys()].filter((folder) => !isInUse(folder));
    for (const folder of folders) this.namesOfRemoved.delete(folder);
    this.table.free(folders);

    this.paths.clear();
    this.idGeneration++;
    this.version++;
  }

  private nameOf(folder: FolderId): string {
    if (this.has(folder, State.Removed)) return this.namesOfRemoved.get(folder) ?? '';
    const { batch, at } = this.entryOf(folder);
    return nameAt(batch, at);
  }

  private setState(folder: FolderId, state: number): void {
    const changed = this.table.state[folder] ^ state;
    if (changed === 0 || this.has(folder, State.Removed)) return;

    if (changed & State.NeedsRead) this.needsReadCount += state & State.NeedsRead ? 1 : -1;
    this.table.state[folder] = state;
    this.markDirty(folder);
  }

  private storeListing(folder: FolderId, listing: Listing): void {
    const { table } = this;
    const batchId = this.batches.retain(listing);
    if (this.has(folder, State.Listed))
      this.batches.release(table.batch[folder], table.count[folder]);

    table.batch[folder] = batchId;
    table.start[folder] = listing.start;
    table.count[folder] = listing.end - listing.start;
    table.state[folder] |= State.Listed;
  }

  /** Notes what hard links need to know of a folder's new files. Call it before they are stored. */
  private indexFiles(folder: FolderId, batch: Batch, start: number, end: number): void {
    const { state, inodeBits } = this.table;
    let hasCandidates = false;
    let bits = 0;
    for (let at = start; at < end; at++) {
      hasCandidates ||= mayBeLinkedAt(batch, at);
      bits |= inodeBit(batch.inodesLow[at]);
    }

    const isRelevant = hasCandidates || this.has(folder, State.HasLinkCandidates);
    if (isRelevant && !this.linkChanges.has(folder))
      this.linkChanges.set(folder, this.listingOf(folder));

    inodeBits[folder] = bits;
    state[folder] &= ~State.HasLinkCandidates;
    if (hasCandidates) state[folder] |= State.HasLinkCandidates;
  }

  private addFolder(parent: FolderId, batch: Batch, at: number): FolderId {
    const { table } = this;
    const folder = table.add();
    table.parent[folder] = parent;
    table.depth[folder] = table.depth[parent] + 1;
    table.modified[folder] = modifiedAt(batch, at);
    table.ownAllocated[folder] = batch.allocated[at];

    const isCounted = isCountedAt(batch, at);
    table.subtreeFlags[folder] = isCounted ? SubtreeFlags.Unread : 0;
    this.mark(folder, isCounted ? State.NeedsRead : State.NotCounted);
    return folder;
  }

  /** Maps new slots to the subfolders that are still there, and removes the others. */
  private carryOverSubfolders(folder: FolderId, after: Listing): Map<Slot, FolderId> | undefined {
    const count = this.table.subfolderCount[folder];
    if (count === 0) return undefined;

    const before = this.listingOf(folder);
    const kept = new Map<Slot, FolderId>();
    pairUp({ ...before, end: before.start + count }, after, (beforeAt, afterAt) => {
      if (beforeAt === ABSENT) return;

      // A folder that has begun or ceased to count, as with a new mount, starts afresh.
      const subfolder = this.subfolderAt(folder, beforeAt - before.start);
      const isCounted = isCountedAt(before.batch, beforeAt);
      if (afterAt !== ABSENT && isCounted === isCountedAt(after.batch, afterAt)) {
        kept.set(afterAt - after.start, subfolder);
      } else {
        this.remove(subfolder);
      }
    });
    return kept;
  }

  private remove(top: FolderId): void {
    const { table } = this;
    // Innermost first, since a folder's name lies in its parent's listing.
    for (const folder of this.subtree(top).reverse()) {
      this.onRemove?.(folder);
      this.namesOfRemoved.set(folder, this.nameOf(folder));
      this.indexFiles(folder, EMPTY_LISTING.batch, 0, 0);
      if (this.has(folder, State.Listed))
        this.batches.release(table.batch[folder], table.count[folder]);
      if (this.has(folder, State.NeedsRead)) this.needsReadCount--;

      // Its parent and whether it counts stay known, for taking back the repeats of its hard links.
      table.state[folder] = State.Removed | (table.state[folder] & State.NotCounted);
      table.subfolderCount[folder] = 0;
      table.count[folder] = 0;
    }
  }
}
