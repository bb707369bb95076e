import type { Batch } from '../../../shared/columns';
import { State } from '../../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER, type Slot } from '../../index/tree/ids';
import { ABSENT, pairUp } from '../../index/tree/pairing';
import type { Tree } from '../../index/tree/tree';

/** Finds each entry's counterpart, by its path, in an earlier tree of the same place. */
export class BaselineMap {
  private readonly anchorPath: string;
  private cachedAnchor = NO_FOLDER;
  private idGeneration = -1;
  private readonly counterparts = new Map<FolderId, FolderId>();
  /**
   * For each folder, the slot that each entry has in the earlier tree. Keyed weakly by batch, so it
   * is dropped with the listing.
   */
  private pairings = new WeakMap<Batch, Map<FolderId, Int32Array>>();

  /**
   * `anchor` and `earlierAnchor` are the same folder, in the current tree and in the earlier one.
   */
  constructor(
    readonly tree: Tree,
    readonly earlier: Tree,
    anchor: FolderId,
    private readonly earlierAnchor: FolderId,
  ) {
    this.anchorPath = tree.pathOf(anchor);
  }

  /** The folder that the comparison starts from, or NO_FOLDER while there is none at its path. */
  get anchor(): FolderId {
    const { tree, cachedAnchor } = this;
    const isThere = cachedAnchor !== NO_FOLDER && !tree.has(cachedAnchor, State.Removed);
    if (isThere && this.idGeneration === tree.idGeneration) return cachedAnchor;

    this.idGeneration = tree.idGeneration;
    this.cachedAnchor = tree.folderAt(this.anchorPath);
    this.pairings = new WeakMap();
    this.counterparts.clear();
    this.counterparts.set(this.cachedAnchor, this.earlierAnchor);
    return this.cachedAnchor;
  }

  /** The same folder in the earlier tree. NO_FOLDER if it has none, or lies outside the anchor. */
  counterpartOfFolder(folder: FolderId): FolderId {
    const { anchor } = this;
    if (anchor === NO_FOLDER) return NO_FOLDER;

    const { parent, slot, depth } = this.tree.table;
    const uncached: FolderId[] = [];
    for (let ancestor = folder; !this.counterparts.has(ancestor); ancestor = parent[ancestor]) {
      if (depth[ancestor] <= depth[anchor]) return NO_FOLDER;
      uncached.push(ancestor);
    }

    for (const ancestor of uncached.reverse()) {
      this.counterparts.set(
        ancestor,
        this.counterpartAt(parent[ancestor], slot[ancestor])?.folder ?? NO_FOLDER,
      );
    }
    return this.counterparts.get(folder) ?? NO_FOLDER;
  }

  /** Whether the entry is the anchor or lies below it, and so is part of the comparison. */
  covers({ parent, folder }: EntryRef): boolean {
    const { anchor } = this;
    const { parent: parents, depth } = this.tree.table;
    let ancestor = parent;
    while (depth[ancestor] > depth[anchor]) ancestor = parents[ancestor];
    return anchor !== NO_FOLDER && (ancestor === anchor || folder === anchor);
  }

  counterpartOf({ parent, batch, at, folder }: EntryRef): EntryRef | undefined {
    if (folder !== NO_FOLDER && folder === this.anchor)
      return this.earlier.entryOf(this.counterpartOfFolder(folder));

    const listing = this.tree.listingOf(parent);
    return batch === listing.batch ? this.counterpartAt(parent, at - listing.start) : undefined;
  }

  private counterpartAt(parent: FolderId, slot: Slot): EntryRef | undefined {
    const earlierParent = this.counterpartOfFolder(parent);
    if (earlierParent === NO_FOLDER) return undefined;

    const earlierSlot = this.slotsFor(parent, earlierParent)[slot] ?? ABSENT;
    return earlierSlot === ABSENT ? undefined : this.earlier.entryAt(earlierParent, earlierSlot);
  }

  private slotsFor(folder: FolderId, counterpart: FolderId): Int32Array {
    const listing = this.tree.listingOf(folder);
    const known = this.pairings.get(listing.batch) ?? new Map<FolderId, Int32Array>();
    const knownSlots = known.get(folder);
    if (knownSlots) return knownSlots;

    const before = this.earlier.listingOf(counterpart);
    const slots = new Int32Array(listing.end - listing.start).fill(ABSENT);
    pairUp(before, listing, (beforeAt, at) => {
      if (beforeAt !== ABSENT && at !== ABSENT) slots[at - listing.start] = beforeAt - before.start;
    });
    this.pairings.set(listing.batch, known.set(folder, slots));
    return slots;
  }
}
