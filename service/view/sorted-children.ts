import { isHiddenAt, type Listing } from '../../shared/batch';
import type { View } from '../../shared/requests';
import { type EntryRef, NO_FOLDER, type Tree } from '../tree/tree';
import { inOrder, rank } from './rank';
import { type Weigh, weigherFor } from './sorting';

/** A huge folder is sorted again only after this many times as long as its last sort took. */
const REST_FACTOR = 10;

/** Which of one folder's entries a view shows, and in what order. */
export class SortedChildren {
  readonly count: number;

  private readonly listing: Listing;
  private readonly subfolders: Uint32Array;
  private readonly baseline: Tree['baseline'];
  private readonly weigh: Weigh | undefined;
  /** The slot at each position. Absent when that is the position itself. */
  private readonly slots: Uint32Array | undefined;
  private positions: Int32Array | undefined;
  private readonly subfolderWeights: Float64Array;
  private readonly restUntil: number;

  constructor(
    private readonly tree: Tree,
    private readonly folder: number,
    { sort, measure, showHidden }: View,
  ) {
    const started = performance.now();
    this.subfolders = tree.subfoldersOf(folder).slice();
    this.baseline = tree.baseline;
    const subfolderCount = this.subfolders.length;
    this.listing = tree.listingOf(folder);
    const { batch, start, end } = this.listing;

    this.weigh = sort.column === 'name' ? undefined : weigherFor(tree, sort.column, measure);
    const weights = this.weighFirst(end - start);
    this.subfolderWeights = weights.slice(0, subfolderCount);

    let slots = this.weigh && rank(weights, sort.descending);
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
    this.restUntil = started + (performance.now() - started) * REST_FACTOR;
  }

  /** False once the folder has been read again, or is compared with another scan. */
  get isCurrent(): boolean {
    if (this.baseline !== this.tree.baseline) return false;

    const { batch, start, end } = this.tree.listingOf(this.folder);
    return batch === this.listing.batch && start === this.listing.start && end === this.listing.end;
  }

  /** Whether subfolders' totals have changed so that some now stand in the wrong place. */
  get isOutOfOrder(): boolean {
    const weights = this.weighFirst(this.subfolderWeights.length);
    return weights.some((weight, slot) => weight !== this.subfolderWeights[slot]);
  }

  get isRested(): boolean {
    return performance.now() >= this.restUntil;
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
