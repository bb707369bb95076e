import type { FolderTable } from './folder-table';
import type { FolderId, Slot } from './ids';

const FIRST_CAPACITY = 1024;

/** The ids of each folder's subfolders, as ranges of one array. The folder table has the ranges. */
export class SubfolderLists {
  private ids = new Uint32Array(FIRST_CAPACITY);
  private used = 0;

  constructor(private readonly table: FolderTable) {}

  get(folder: FolderId, slot: Slot): FolderId {
    return this.ids[this.table.firstSubfolder[folder] + slot];
  }

  set(folder: FolderId, slot: Slot, subfolder: FolderId): void {
    this.ids[this.table.firstSubfolder[folder] + slot] = subfolder;
  }

  /** A view, which is good until the folder's list changes. */
  of(folder: FolderId): Uint32Array {
    const first = this.table.firstSubfolder[folder];
    return this.ids.subarray(first, first + this.table.subfolderCount[folder]);
  }

  /** Gives a folder's list a new length. All of it must then be set. */
  resize(folder: FolderId, count: number): void {
    const { firstSubfolder, subfolderCount } = this.table;
    if (count > subfolderCount[folder]) {
      if (this.used + count > this.ids.length) this.repack(count);
      firstSubfolder[folder] = this.used;
      this.used += count;
    }
    subfolderCount[folder] = count;
  }

  /** Moves the lists to a new array with room to spare, and so drops the ranges that none uses. */
  private repack(needed: number): void {
    const { firstSubfolder, subfolderCount, length } = this.table;
    const old = this.ids;
    // No folder is in two lists, so the table's length bounds them.
    this.ids = new Uint32Array((length + needed) * 2);
    this.used = 0;

    for (let folder = 0; folder < length; folder++) {
      const first = firstSubfolder[folder];
      firstSubfolder[folder] = this.used;
      for (let slot = 0; slot < subfolderCount[folder]; slot++) {
        this.ids[this.used++] = old[first + slot];
      }
    }
  }
}
