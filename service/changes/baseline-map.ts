import type { Listing } from '../../shared/batch';
import { ABSENT, pairUp } from '../tree/pairing';
import { type EntryRef, NO_FOLDER, type Tree } from '../tree/tree';

/** Finds each entry's counterpart, by its path, in an earlier tree of the same place. */
export class BaselineMap {
  private readonly counterparts = new Map<number, number>();
  private readonly pairings = new Map<number, { listing: Listing; slots: Int32Array }>();

  /** `anchor` and `earlierAnchor` are the same folder, now and then. */
  constructor(
    readonly tree: Tree,
    readonly earlier: Tree,
    readonly anchor: number,
    earlierAnchor: number,
  ) {
    this.counterparts.set(anchor, earlierAnchor);
  }

  /** NO_FOLDER if it did not exist then, or lies outside the anchor. */
  counterpartOfFolder(folder: number): number {
    const { parent, slot, depth } = this.tree.table;
    const unknown: number[] = [];
    for (let step = folder; !this.counterparts.has(step); step = parent[step]) {
      if (depth[step] <= depth[this.anchor]) return NO_FOLDER;
      unknown.push(step);
    }

    for (const step of unknown.reverse()) {
      this.counterparts.set(
        step,
        this.counterpartAt(parent[step], slot[step])?.folder ?? NO_FOLDER,
      );
    }
    return this.counterparts.get(folder) ?? NO_FOLDER;
  }

  /** Whether the earlier tree could have held this entry. */
  covers({ parent, folder }: EntryRef): boolean {
    const { parent: parents, depth } = this.tree.table;
    let step = parent;
    while (depth[step] > depth[this.anchor]) step = parents[step];
    return step === this.anchor || folder === this.anchor;
  }

  counterpartOf({ parent, batch, at, folder }: EntryRef): EntryRef | undefined {
    if (folder === this.anchor) return this.earlier.entryOf(this.counterpartOfFolder(folder));

    const listing = this.tree.listingOf(parent);
    return batch === listing.batch ? this.counterpartAt(parent, at - listing.start) : undefined;
  }

  private counterpartAt(parent: number, slot: number): EntryRef | undefined {
    const earlierParent = this.counterpartOfFolder(parent);
    if (earlierParent === NO_FOLDER) return undefined;

    const earlierSlot = this.slotsFor(parent, earlierParent)[slot] ?? ABSENT;
    return earlierSlot === ABSENT ? undefined : this.earlier.entryAt(earlierParent, earlierSlot);
  }

  private slotsFor(folder: number, counterpart: number): Int32Array {
    const listing = this.tree.listingOf(folder);
    const known = this.pairings.get(folder);
    if (known?.listing.batch === listing.batch && known.listing.start === listing.start) {
      return known.slots;
    }

    const before = this.earlier.listingOf(counterpart);
    const slots = new Int32Array(listing.end - listing.start).fill(ABSENT);
    pairUp(before, listing, (beforeAt, at) => {
      if (beforeAt !== ABSENT && at !== ABSENT) slots[at - listing.start] = beforeAt - before.start;
    });
    this.pairings.set(folder, { listing, slots });
    return slots;
  }
}
