/**
 * Hard links count once within each folder's total, whatever order the scan found them in.
 *
 * A depth-first pass remembers when it last saw each file. On meeting it again, the deepest open
 * folder that was entered by then is the lowest to hold both links. The file's bytes are repeated
 * there, and in every folder above.
 */
import { isCountedAt, mayBeLinkedAt } from '../../shared/batch';
import type { Bytes } from '../../shared/entry';
import { SubtreeFlags } from './folder-table';
import { InodeTable } from './inode-table';
import type { Tree } from './tree';

interface OpenFolder extends Bytes {
  folder: number;
  entered: number;
  nextSlot: number;
}

/** Fills `tree.repeated` for a folder and everything below it. */
export function findRepeatedBytes(tree: Tree, root: number): void {
  tree.repeated.clear();

  // What is apart from its parent's total, such as an opened mount, gets a pass of its own.
  const starts = [root];
  for (const start of starts) passOver(tree, start, starts);
}

function passOver(tree: Tree, start: number, apart: number[]): void {
  const { subtreeFlags, subfolderCount } = tree.table;
  const lastSeen = new InodeTable();
  const open: OpenFolder[] = [];
  let clock = 0;

  function enter(folder: number): void {
    open.push({ folder, entered: ++clock, nextSlot: 0, size: 0, allocated: 0 });

    const { batch, start, end } = tree.listingOf(folder);
    for (let at = start; at < end; at++) {
      if (!mayBeLinkedAt(batch, at) || !isCountedAt(batch, at)) continue;

      const seen = lastSeen.exchange(batch, at, clock);
      if (seen === 0) continue;
      const holder = deepestEnteredBy(open, seen);
      holder.size += batch.sizes[at];
      holder.allocated += batch.allocated[at];
    }
  }

  function leave({ folder, size, allocated }: OpenFolder): void {
    open.pop();
    if (size === 0 && allocated === 0) return;

    tree.repeated.set(folder, { size, allocated });
    const parent = open.at(-1);
    if (!parent) return;
    parent.size += size;
    parent.allocated += allocated;
  }

  for (enter(start); open.length > 0; ) {
    const current = open[open.length - 1];
    if (current.nextSlot === subfolderCount[current.folder]) {
      leave(current);
      continue;
    }

    const { batch, at, folder } = tree.entryAt(current.folder, current.nextSlot++);
    if ((subtreeFlags[folder] & SubtreeFlags.HardLinks) === 0) continue;
    if (isCountedAt(batch, at)) enter(folder);
    else apart.push(folder);
  }
}

function deepestEnteredBy(open: readonly OpenFolder[], time: number): OpenFolder {
  let low = 0;
  let high = open.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (open[middle].entered <= time) low = middle;
    else high = middle - 1;
  }
  return open[low];
}
