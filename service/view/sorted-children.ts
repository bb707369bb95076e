import { isHiddenAt, type Listing } from '../../shared/batch';
import { Cooldown } from '../../shared/pacing';
import type { View } from '../../shared/requests';
import { type EntryRef, NO_FOLDER } from '../tree/ids';
import { ABSENT, pairUp } from '../tree/pairing';
import type { Tree } from '../tree/tree';
import { inOrder, rank } from './rank';
import { type Compared, type Weigh, weigherFor } from './sorting';

/** While its totals keep changing, a huge folder is not sorted again each time. */
const SORT_PACE = { share: 0.1 };

/** Which of one folder's entries a view shows, and in what order. */
export class SortedChildren {
  readonly count: number;

  private readonly tree: Tree;
  private readonly listing: Listing;
  private readonly subfolders: Uint32Array;
  private readonly baseline: Compared['baseline'];
  private readonly weigh: Weigh | undefined;
  /** The slot at each position. Absent when that is the position itself. */
  private readonly slots: Uint32Array | undefined;
  private positions: Int32Array | undefined;
  private readonly subfolderWeights: Float64Array;
  private readonly cooldown = new Cooldown(SORT_PACE);
  private isHeld = false;

  /** `held` has the folder's earlier entries. Those that are still there keep their order. */
  constructor(
    private readonly compared: Compared,
    private readonly folder: number,
    { sort, measure, showHidden }: View,
    held?: SortedChildren,
  ) {
    const { tree, baseline } = compared;
    const started = performance.now();
    this.subfolders = tree.subfoldersOf(folder).slice();
    this.tree = tree;
    this.baseline = baseline;
    const subfolderCount = this.subfolders.length;
    this.listing = tree.listingOf(folder);
    const { batch, start, end } = this.listing;

    this.weigh = sort.column === 'name' ? undefined : weigherFor(compared, sort.column, measure);
    const weights = this.weighFirst(end - start);
    this.subfolderWeights = weights.slice(0, subfolderCount);

    let slots = this.weigh && rank(weights, sort.descending);
    if (slots && held && held.baseline === baseline) slots = this.inHeldOrder(slots, held);
    if (!this.weigh && sort.descending) {
      slots = inOrder(end - start);
      slots.subarray(0, subfolderCount).reverse();
      slots.subarray(subfolderCount).reverse();
    }
    if (!showHidden) {
      slots = (slots ?? inOrder(end - start)).filter((slot) => !isHiddenAt(batch, start + slot));
    }

    this.slots = slots;
    this.count = slots?.length ?? end - start;
    this.cooldown.start(performance.now() - started);
  }

  /** False once the folder has been read again, or is compared with another scan. */
  get isCurrent(): boolean {
    if (this.baseline !== this.compared.baseline) return false;

    const { batch, start, end } = this.tree.listingOf(this.folder);
    return batch === this.listing.batch && start === this.listing.start && end === this.listing.end;
  }

  /** Whether subfolders' totals have changed so that some now stand in the wrong place. */
  get isOutOfOrder(): boolean {
    if (this.isHeld) return true;

    const weights = this.weighFirst(this.subfolderWeights.length);
    return weights.some((weight, slot) => weight !== this.subfolderWeights[slot]);
  }

  get maySortAgain(): boolean {
    return this.cooldown.remainingMs === 0;
  }

  refAt(position: number): EntryRef {
    const { batch, start } = this.listing;
    const slot = this.slots ? this.slots[position] : position;
    const folder = slot < this.subfolders.length ? this.subfolders[slot] : NO_FOLDER;
    return { parent: this.folder, batch, at: start + slot, folder };
  }

  /** -1 for an entry that is not shown. */
  positionOf(slot: number): number {
    if (!this.slots) return slot;

    if (!this.positions) {
      const positions = new Int32Array(this.listing.end - this.listing.start).fill(-1);
      for (let position = 0; position < this.count; position++) {
        positions[this.slots[position]] = position;
      }
      this.positions = positions;
    }
    return this.positions[slot];
  }

  /** The entries that `held` showed, in its order, and then the others as they are sorted. */
  private inHeldOrder(sorted: Uint32Array, held: SortedChildren): Uint32Array {
    // Each entry's weight is its earlier position. The sort is stable, so new ones keep their order.
    const positions = new Float64Array(sorted.length).fill(held.count);
    pairUp(held.listing, this.listing, (heldAt, at) => {
      const position = heldAt === ABSENT ? -1 : held.positionOf(heldAt - held.listing.start);
      if (position >= 0 && at !== ABSENT) positions[at - this.listing.start] = position;
    });

    const weights = Float64Array.from(sorted, (slot) => positions[slot]);
    const slots = rank(weights, false).map((index) => sorted[index]);
    this.isHeld = slots.some((slot, index) => slot !== sorted[index]);
    return slots;
  }

  private weighFirst(count: number): Float64Array {
    const { weigh, tree, folder } = this;
    const weights = new Float64Array(weigh ? count : 0);
    if (!weigh || count === 0) return weights;

    // One reference moves over the entries, since there may be a million.
    const ref = tree.entryAt(folder, 0);
    for (let slot = 0; slot < count; slot++, ref.at++) {
      ref.folder = slot < this.subfolders.length ? this.subfolders[slot] : NO_FOLDER;
      weights[slot] = weigh(ref);
    }
    return weights;
  }
}
