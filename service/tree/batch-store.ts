import type { Listing } from '../../shared/batch';
import type { Branded } from '../../shared/brand';
import type { Batch } from '../../shared/columns';

export type BatchId = Branded<'batch'>;

/** The arrays of a batch cost about as much memory as this many entries, however few it has. */
const OVERHEAD_IN_ENTRIES = 64;

/** Less waste than this, in entries, is not worth a compaction. */
const MIN_WASTE = 16_384;

interface Stored {
  batch: Batch;
  /** How many listings lie in it, and how many entries they have. */
  listings: number;
  entries: number;
}

/** The memory that a batch takes beyond its entries in use, if that is over a fifth of it. */
function wasteOf({ batch, entries }: Stored): number {
  const waste = batch.types.length + OVERHEAD_IN_ENTRIES - entries;
  return waste * 4 > entries ? waste : 0;
}

/** Keeps each batch for as long as some folder's listing lies in it. */
export class BatchStore {
  private readonly stored: (Stored | undefined)[] = [];
  private readonly freeIds: BatchId[] = [];
  private readonly ids = new Map<Batch, BatchId>();

  get(id: BatchId): Batch {
    return (this.stored[id] as Stored).batch;
  }

  /** Each call needs one `release`. */
  retain({ batch, start, end }: Listing): BatchId {
    let id = this.ids.get(batch);
    if (id === undefined) {
      id = this.freeIds.pop() ?? this.stored.length;
      this.ids.set(batch, id);
      this.stored[id] = { batch, listings: 0, entries: 0 };
    }

    const stored = this.stored[id] as Stored;
    stored.listings++;
    stored.entries += end - start;
    return id;
  }

  /** Takes the length of the listing that was retained. */
  release(id: BatchId, entries: number): void {
    const stored = this.stored[id] as Stored;
    stored.entries -= entries;
    if (--stored.listings > 0) return;

    this.ids.delete(stored.batch);
    this.stored[id] = undefined;
    this.freeIds.push(id);
  }

  /** Some batches that are tiny or partly unused, with about so many entries in use between them. */
  findWasteful(maxEntries: number): Set<BatchId> {
    const wasteful = new Set<BatchId>();
    let waste = 0;
    let entries = 0;

    for (const [id, stored] of this.stored.entries()) {
      if (!stored || wasteOf(stored) === 0) continue;
      waste += wasteOf(stored);
      if (entries >= maxEntries) continue;
      entries += stored.entries + stored.listings;
      wasteful.add(id);
    }
    return waste >= MIN_WASTE ? wasteful : new Set();
  }
}
