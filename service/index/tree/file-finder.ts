import type { Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { inodeBit } from './folder-table';
import { type FolderId, ROOT } from './ids';
import { InodeTable } from './inode-table';
import { EMPTY_LISTING, type Tree } from './tree';

const PREFILTER_MASK = 0x3fff;
/** How many folders one step of a search covers. */
export const FOLDERS_PER_STEP = 2000;

type NameVisitor = (folder: FolderId, batch: Batch, at: Position) => void;

/**
 * A table of files that can find their names in a tree. An index by inode would take memory for
 * every entry. Going through the inode columns takes a few milliseconds for a million.
 */
export class FileFinder extends InodeTable {
  private inodeBits = 0;
  /** 1 at the low bits of each file's inode, which saves nearly all look-ups in the table. */
  private readonly prefilter = new Uint8Array(PREFILTER_MASK + 1);

  get isEmpty(): boolean {
    return this.inodeBits === 0;
  }

  override exchange(batch: Batch, at: Position, value: number): number {
    this.inodeBits |= inodeBit(batch.inodesLow[at]);
    this.prefilter[batch.inodesLow[at] & PREFILTER_MASK] = 1;
    return super.exchange(batch, at, value);
  }

  /** Visits each name of the table's files in the folders that are in a state. It yields after each step. */
  *search(tree: Tree, searchedState: number, visit: NameVisitor): Generator<void> {
    for (let from = ROOT; from < tree.table.length; from += FOLDERS_PER_STEP) {
      this.searchFrom(from, tree, searchedState, visit);
      yield;
    }
  }

  private searchFrom(from: FolderId, tree: Tree, searchedState: number, visit: NameVisitor): void {
    const to = Math.min(from + FOLDERS_PER_STEP, tree.table.length);
    const { prefilter, inodeBits: wantedBits } = this;
    const { inodeBits, state, batch: batchIds, start, count, subfolderCount } = tree.table;
    let { batch } = EMPTY_LISTING;
    let batchId = -1;

    for (let folder = from; folder < to; folder++) {
      if ((inodeBits[folder] & wantedBits) === 0 || (state[folder] & searchedState) === 0) continue;

      // Neighbouring folders mostly lie in one batch.
      if (batchIds[folder] !== batchId) {
        batchId = batchIds[folder];
        batch = tree.listingOf(folder).batch;
      }

      const inodes = batch.inodesLow;
      const end = start[folder] + count[folder];
      for (let at = start[folder] + subfolderCount[folder]; at < end; at++) {
        if (prefilter[inodes[at] & PREFILTER_MASK] === 1 && this.get(batch, at) !== 0)
          visit(folder, batch, at);
      }
    }
  }
}
