import type { Listing } from '../../shared/batch';
import { ABSENT, pairUp } from './pairing';
import { type EntryRef, NO_FOLDER, type Tree } from './tree';

/** Finds each entry's twin, by its path, in an earlier tree of the same place. */
export class Past {
  private readonly twins = new Map<number, number>();
  private readonly pairings = new Map<number, { listing: Listing; slots: Int32Array }>();

  /** `anchor` and `earlierAnchor` are the same folder, now and then. */
  constructor(
    readonly tree: Tree,
    readonly earlier: Tree,
    readonly anchor: number,
    earlierAnchor: number,
  ) {
    this.twins.set(anchor, earlierAnchor);
  }

  /** NO_FOLDER if it did not exist then, or lies outside the anchor. */
  folderTwin(folder: number): number {
    const { parent, slot, depth } = this.tree.table;
    const unknown: number[] = [];
    for (let step = folder; !this.twins.has(step); step = parent[step]) {
      if (depth[step] <= depth[this.anchor]) return NO_FOLDER;
      unknown.push(step);
    }

    for (const step of unknown.reverse()) {
      this.twins.set(step, this.twinAt(parent[step], slot[step])?.folder ?? NO_FOLDER);
    }
    return this.twins.get(folder) ?? NO_FOLDER;
  }

  /** Whether the earlier tree could have held this entry. */
  covers({ parent, folder }: EntryRef): boolean {
    const { parent: parents, depth } = this.tree.table;
    let step = parent;
    while (depth[step] > depth[this.anchor]) step = parents[step];
    return step === this.anchor || folder === this.anchor;
  }

  twinOf({ parent, batch, at, folder }: EntryRef): EntryRef | undefined {
    if (folder === this.anchor) return this.earlier.entryOf(this.folderTwin(folder));

    const listing = this.tree.listingOf(parent);
    return batch === listing.batch ? this.twinAt(parent, at - listing.start) : undefined;
  }

  private twinAt(parent: number, slot: number): EntryRef | undefined {
    const parentTwin = this.folderTwin(parent);
    if (parentTwin === NO_FOLDER) return undefined;

    const earlierSlot = this.slotsFor(parent, parentTwin)[slot] ?? ABSENT;
    return earlierSlot === ABSENT ? undefined : this.earlier.entryAt(parentTwin, earlierSlot);
  }

  private slotsFor(folder: number, twin: number): Int32Array {
    const listing = this.tree.listingOf(folder);
    const known = this.pairings.get(folder);
    if (known?.listing.batch === listing.batch && known.listing.start === listing.start) {
      return known.slots;
    }

    const before = this.earlier.listingOf(twin);
    const slots = new Int32Array(listing.end - listing.start).fill(ABSENT);
    pairUp(before, listing, (beforeAt, at) => {
      if (beforeAt !== ABSENT && at !== ABSENT) slots[at - listing.start] = beforeAt - before.start;
    });
    this.pairings.set(folder, { listing, slots });
    return slots;
  }
}
