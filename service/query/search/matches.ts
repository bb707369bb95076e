import type { EntryAt } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { grown } from '../../index/tree/folder-table';
import type { EntryRef } from '../../index/tree/ids';
import { Tally } from '../tally';

/**
 * A match is stored as its parent's id, an index into `batches`, its position, and its folder id.
 */
const CELLS_PER_MATCH = 4;

/** What a search found, as numbers. It stays readable when the tree changes. */
export class Matches {
  /** The bytes of the matches and of all within them, none counted twice. */
  readonly tally = new Tally();

  private cells = new Int32Array(64 * CELLS_PER_MATCH);
  private readonly batches: Batch[] = [];

  get count(): number {
    return this.tally.count;
  }

  add({ parent, batch, at, folder }: EntryRef): void {
    const cell = this.tally.count++ * CELLS_PER_MATCH;
    if (cell === this.cells.length) this.cells = grown(this.cells, cell * 2);
    if (this.batches.at(-1) !== batch) this.batches.push(batch);

    this.cells[cell] = parent;
    this.cells[cell + 1] = this.batches.length - 1;
    this.cells[cell + 2] = at;
    this.cells[cell + 3] = folder;
  }

  refAt(index: number): EntryRef {
    const { cells } = this;
    const cell = index * CELLS_PER_MATCH;
    const batch = this.batches[cells[cell + 1]];
    return { parent: cells[cell], batch, at: cells[cell + 2], folder: cells[cell + 3] };
  }

  toFilter(): (entry: EntryAt) => boolean {
    const marks = new Map<Batch, Uint8Array>();
    for (let index = 0; index < this.count; index++) {
      const { batch, at } = this.refAt(index);
      const marked = marks.get(batch) ?? new Uint8Array(batch.types.length);
      marked[at] = 1;
      marks.set(batch, marked);
    }
    return ({ batch, at }) => marks.get(batch)?.[at] === 1;
  }
}
