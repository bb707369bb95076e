/** Phones and some FUSE mounts report no blocks, so that everything on them takes 0 B on disk. */
import type { Measure } from '../../shared/entry';
import { type EntryRef, ROOT } from '../index/tree/ids';
import { bytesOf } from '../index/tree/totals';
import type { Tree } from '../index/tree/tree';

/** A power of two above any size: dividing by it is exact, and gives less than one byte. */
const TIE_BREAK_SCALE = 2 ** 64;

/** Whether the tree has data but no size on disk. It looks only at the root's totals. */
export function reportsNoBlocks({ table }: Tree): boolean {
  return table.allocated[ROOT] === 0 && table.size[ROOT] > 0;
}

/** A number to rank by: `bytes`, except that ties at 0 are broken by the apparent size. */
export function rankOf(bytes: number, apparentSize: number): number {
  return bytes || apparentSize / TIE_BREAK_SCALE;
}

export function rankOfEntry(tree: Tree, ref: EntryRef, measure: Measure): number {
  return bytesOf(tree, ref, measure) || rankOf(0, bytesOf(tree, ref, 'size'));
}
