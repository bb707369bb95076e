import type { Batch } from '../../shared/batch';

/** Device, low and high half of the inode, value. */
const WIDTH = 4;

/** A number for each file, by device and inode. A Map would cost an object for each key. */
export class InodeTable {
  private cells = new Uint32Array(256 * WIDTH);
  private used = 0;

  /** Stores a value above 0 for the entry's file. Returns the one before, or 0 if it is new. */
  exchange(batch: Batch, at: number, value: number): number {
    if (this.used * WIDTH > this.cells.length * 0.7) this.grow();
    return this.put(batch.devices[at], batch.inodesLow[at], batch.inodesHigh[at], value);
  }

  private put(device: number, low: number, high: number, value: number): number {
    const { cells } = this;
    const mixed = Math.imul(low ^ Math.imul(high ^ device, 0x85ebca6b), 0x9e3779b1);
    const mask = cells.length - 1;

    for (let cell = ((mixed ^ (mixed >>> 15)) * WIDTH) & mask; ; cell = (cell + WIDTH) & mask) {
      const before = cells[cell + 3];
      if (before === 0) {
        cells[cell] = device;
        cells[cell + 1] = low;
        cells[cell + 2] = high;
        this.used++;
      } else if (cells[cell] !== device || cells[cell + 1] !== low || cells[cell + 2] !== high) {
        continue;
      }
      cells[cell + 3] = value;
      return before;
    }
  }

  private grow(): void {
    const old = this.cells;
    this.cells = new Uint32Array(old.length * 2);
    this.used = 0;
    for (let cell = 0; cell < old.length; cell += WIDTH) {
      if (old[cell + 3] !== 0) this.put(old[cell], old[cell + 1], old[cell + 2], old[cell + 3]);
    }
  }
}
