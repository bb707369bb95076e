import type { Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';

/** Each cell has the device, the low and the high half of the inode, and the value. */
const FIELDS = 4;
const VALUE = 3;

/** A hash table of a number for each file, by device and inode. A Map would cost an object a key. */
export class InodeTable {
  private cells = new Uint32Array(256 * FIELDS);
  private used = 0;

  /** 0 if the entry's file has no value. */
  get(batch: Batch, at: Position): number {
    return this.cells[
      this.find(batch.devices[at], batch.inodesLow[at], batch.inodesHigh[at]) + VALUE
    ];
  }

  /** Stores a value above 0 for the entry's file. Returns the one before, or 0 if it is new. */
  exchange(batch: Batch, at: Position, value: number): number {
    if (this.used * FIELDS > this.cells.length * 0.7) this.grow();
    return this.put(batch.devices[at], batch.inodesLow[at], batch.inodesHigh[at], value);
  }

  forEachValue(visit: (value: number) => void): void {
    const { cells } = this;
    for (let at = VALUE; at < cells.length; at += FIELDS) if (cells[at] !== 0) visit(cells[at]);
  }

  /** The cell that has this key, or the empty one in which it belongs. */
  private find(device: number, low: number, high: number): number {
    const { cells } = this;
    const mixed = Math.imul(low ^ Math.imul(high ^ device, 0x85ebca6b), 0x9e3779b1);
    const mask = cells.length - 1;

    for (let cell = ((mixed ^ (mixed >>> 15)) * FIELDS) & mask; ; cell = (cell + FIELDS) & mask) {
      if (cells[cell + VALUE] === 0) return cell;
      if (cells[cell] === device && cells[cell + 1] === low && cells[cell + 2] === high)
        return cell;
    }
  }

  private put(device: number, low: number, high: number, value: number): number {
    const { cells } = this;
    const cell = this.find(device, low, high);
    const before = cells[cell + VALUE];
    if (before === 0) this.used++;

    cells[cell] = device;
    cells[cell + 1] = low;
    cells[cell + 2] = high;
    cells[cell + VALUE] = value;
    return before;
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Uint32Array(old.length * 2);
    this.used = 0;
    for (let cell = 0; cell < old.length; cell += FIELDS) {
      const value = old[cell + VALUE];
      if (value !== 0) this.put(old[cell], old[cell + 1], old[cell + 2], value);
    }
  }
}
