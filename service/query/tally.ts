import { mayBeLinkedAt, type Position } from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import type { Sum } from '../../shared/query-results';
import { InodeTable } from '../index/tree/inode-table';

/** Adds up entries' own bytes, counting each hard-linked file once. */
export class Tally {
  count = 0;
  size = 0;
  allocated = 0;
  private seen: InodeTable | undefined;

  /** Takes an entry that is not a folder. It does not change `count`: the caller does that. */
  addBytes(batch: Batch, at: Position): void {
    if (mayBeLinkedAt(batch, at)) {
      this.seen ??= new InodeTable();
      if (this.seen.exchange(batch, at, 1) !== 0) return;
    }
    this.size += batch.sizes[at];
    this.allocated += batch.allocated[at];
  }

  get sum(): Sum {
    return { count: this.count, size: this.size, allocated: this.allocated };
  }
}
