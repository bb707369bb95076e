import { isHiddenAt, type Listing } from '../../../shared/batch';
import { Cooldown } from '../../../shared/pacing';
import type { View } from '../../../shared/requests';
import type { FolderDate } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER, type Slot } from '../../index/tree/ids';
import { ABSENT, pairUp } from '../../index/tree/pairing';
import type { Tree } from '../../index/tree/tree';
import { argsort, indexRange } from './argsort';
import { type SortKey, sortKeyFor, type TreeWithBaseline } from './sorting';

/** Limits sorting to a tenth of the time, for a huge folder whose totals keep changing. */
const SORT_PACE = { share: 0.1 };
/** A larger folder is sorted by change in the background, and is in tree order until then. */
const MAX_SORTED_BY_CHANGE = 20_000;

/** Which of one folder's entries a view shows, and in what order. */
export class SortedChildren {
  readonly count: number;

  private readonly tree: Tree;
  private readonly listing: Listing;
  private readonly subfolders: Uint32Array;
  private readonly baseline: TreeWithBaseline['baseline'];
  /** Set if the order is by change, and so rests on values that may have been pending. */
  private readonly baselineVersion: number | undefined;
  private readonly sortKey: SortKey | undefined;
  /** The slot of each shown child, by sibling index. Undefined when the two are the same. */
  private readonly slots: Uint32Array | undefined;
  private readonly backgroundOrder: (() => Uint32Array | undefined) | undefined;
  private siblingIndexes: Int32Array | undefined;
  private readonly subfolderKeys: Float64Array;
  private readonly cooldown = new Cooldown(SORT_PACE);
  private keptEarlierOrder = false;

  /** Pass `earlier` to keep rows from moving: children that it showed keep their order. */
  constructor(
    private readonly compared: TreeWithBaseline,
    private readonly folder: FolderId,
    { sort, measure, showHidden }: View,
    folderDate: FolderDate = 'own',
    earlier?: SortedChildren,
  ) {
    const { tree, baseline } = compared;
    const started = performance.now();
    this.subfolders = tree.subfoldersOf(folder).slice();
    this.tree = tree;
    this.baseline = baseline;
    this.baselineVersion = sort.column === 'change' ? baseline?.version : undefined;
    const subfolderCount = this.subfolders.length;
    this.listing = tree.listingOf(folder);
    const { batch, start, end } = this.listing;

    this.sortKey =
      sort.column === 'name' ? undefined : sortKeyFor(compared, sort.column, measure, folderDate);
    const { sortKey } = this;
    if (
      sort.column === 'change' &&
      sortKey &&
      baseline?.orderOf &&
      end - start > MAX_SORTED_BY_CHANGE
    ) {
      const keyOf: SortKey = sort.descending ? (ref) => -sortKey(ref) : sortKey;
      this.backgroundOrder = () =>
        baseline.orderOf?.(folder, `${measure} ${sort.descending}`, keyOf);
    }
    const keys = this.sortKeysOfFirst(this.backgroundOrder ? 0 : end - start);
    this.subfolderKeys = keys.slice(0, subfolderCount);

    let slots = this.backgroundOrder
      ? this.backgroundOrder()
      : sortKey && argsort(keys, sort.descending);
    if (slots && earlier && earlier.baseline === baseline)
      slots = this.inEarlierOrder(slots, earlier);
    if (!this.sortKey && sort.descending) {
      slots = indexRange(end - start);
      slots.subarray(0, subfolderCount).reverse();
      slots.subarray(subfolderCount).reverse();
    }
    if (!showHidden) {
      slots = (slots ?? indexRange(end - start)).filter((slot) => !isHiddenAt(batch, start + slot));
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
    // Asking for the order has it brought up to date, which then raises the baseline's version.
    this.backgroundOrder?.();
    if (this.keptEarlierOrder) return true;
    if (this.baselineVersion !== undefined && this.baselineVersion !== this.baseline?.version)
      return true;

    const keys = this.sortKeysOfFirst(this.subfolderKeys.length);
    return keys.some((key, slot) => key !== this.subfolderKeys[slot]);
  }

  get maySortAgain(): boolean {
    return this.cooldown.remainingMs === 0;
  }

  refAt(siblingIndex: number): EntryRef {
    const { batch, start } = this.listing;
    const slot = this.slots ? this.slots[siblingIndex] : siblingIndex;
    const folder = slot < this.subfolders.length ? this.subfolders[slot] : NO_FOLDER;
    return { parent: this.folder, batch, at: start + slot, folder };
  }

  /** A child's index among those that are shown, or -1 if it is not shown. */
  siblingIndexOf(slot: Slot): number {
    if (!this.slots) return slot;

    if (!this.siblingIndexes) {
      const siblingIndexes = new Int32Array(this.listing.end - this.listing.start).fill(-1);
      for (let siblingIndex = 0; siblingIndex < this.count; siblingIndex++) {
        siblingIndexes[this.slots[siblingIndex]] = siblingIndex;
      }
      this.siblingIndexes = siblingIndexes;
    }
    return this.siblingIndexes[slot];
  }

  /** The entries that `earlier` showed, in its order, and then the others as they are sorted. */
  private inEarlierOrder(sorted: Uint32Array, earlier: SortedChildren): Uint32Array {
    // Sort by the earlier sibling index. The sort is stable, so new entries keep their order.
    const siblingIndexes = new Float64Array(sorted.length).fill(earlier.count);
    pairUp(earlier.listing, this.listing, (earlierAt, at) => {
      const siblingIndex =
        earlierAt === ABSENT ? -1 : earlier.siblingIndexOf(earlierAt - earlier.listing.start);
      if (siblingIndex >= 0 && at !== ABSENT)
        siblingIndexes[at - this.listing.start] = siblingIndex;
    });

    const keys = Float64Array.from(sorted, (slot) => siblingIndexes[slot]);
    const slots = argsort(keys, false).map((index) => sorted[index]);
    this.keptEarlierOrder = slots.some((slot, index) => slot !== sorted[index]);
    return slots;
  }

  private sortKeysOfFirst(count: number): Float64Array {
    const { sortKey, tree, folder } = this;
    const keys = new Float64Array(sortKey ? count : 0);
    if (!sortKey || count === 0) return keys;

    // Reuse one EntryRef for all entries, since there may be a million.
    const ref = tree.entryAt(folder, 0);
    for (let slot = 0; slot < count; slot++, ref.at++) {
      ref.folder = slot < this.subfolders.length ? this.subfolders[slot] : NO_FOLDER;
      keys[slot] = sortKey(ref);
    }
    return keys;
  }
}
