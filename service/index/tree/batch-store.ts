import type { Listing } from '../../../shared/batch';
import type { Branded } from '../../../shared/brand';
import type { Batch } from '../../../shared/columns';

export type BatchId = Branded<'batch'>;

/** The arrays of a batch cost about as much memory as this many entries, however few it has. */
const OVERHEAD_IN_ENTRIES = 64;

/** Less waste than this, in entries, is not worth a compaction. */
const MIN_WASTE = 16_384;

interface RetainedBatch {
  batch: Batch;
  /** How many listings lie in it, and how many entries they have. */
  listings: number;
  entries: number;
}

/** The memory that a batch takes beyond its entries in use, if that is over a fifth of it. */
function wasteOf({ batch, entries }: RetainedBatch): number {
  const waste = batch.types.length + OVERHEAD_IN_ENTRIES - entries;
  return waste * 4 > entries ? waste : 0;
}

/** Keeps each batch for as long as some folder's listing lies in it. */
export class BatchStore {
  private readonly retained: (RetainedBatch | undefined)[] = [];
  private readonly freeIds: BatchId[] = [];
  private readonly ids = new Map<Batch, BatchId>();

  get(id: BatchId): Batch {
    return (this.retained[id] as RetainedBatch).batch;
  }

  /** Each call needs one `release`. */
  retain({ batch, start, end }: Listing): BatchId {
    let id = this.ids.get(batch);
    if (id === undefined) {
      id = this.freeIds.pop() ?? this.retained.length;
      this.ids.set(batch, id);
      this.retained[id] = { batch, listings: 0, entries: 0 };
    }

    const retained = this.retained[id] as RetainedBatch;
    retained.listings++;
    retained.entries += end - start;
    return id;
  }

  /** Takes the length of the listing that was retained. */
  release(id: BatchId, entries: number): void {
    const retained = this.retained[id] as RetainedBatch;
    retained.entries -= entries;
    if (--retained.listings > 0) return;

    this.ids.delete(retained.batch);
    this.retained[id] = undefined;
    this.freeIds.push(id);
  }

  /** Some batches that are tiny or partly unused, with about so many entries in use between them. */
  findWasteful(maxEntries: number): Set<BatchId> {
    const wasteful = new Set<BatchId>();
    let waste = 0;
    let entries = 0;

    for (const [id, retained] of this.retained.entries()) {
      if (!retained || wasteOf(retained) === 0) continue;
      waste += wasteOf(retained);
      if (entries >= maxEntries) continue;
      entries += retained.entries + retained.listings;
      wasteful.add(id);
    }
    return waste >= MIN_WASTE ? wasteful : new Set();
  }
}
