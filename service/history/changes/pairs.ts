/** Pairs the entries of an earlier and a current tree by path, and computes each pair's growth. */
import { isCountedAt, nameAt, type Position } from '../../../shared/batch';
import type { Bytes } from '../../../shared/entry';
import { errorOf } from '../../index/tree/entries';
import { SubtreeFlags } from '../../index/tree/folder-table';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import { ABSENT, pairUp } from '../../index/tree/pairing';
import { bytesOf } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import type { BaselineMap } from './baseline-map';

/** One path's entry in the earlier tree and in the current one. At least one is set. */
export interface Pair {
  before?: EntryRef;
  after?: EntryRef;
}

const UNKNOWN_PARTS = SubtreeFlags.Unreadable | SubtreeFlags.LeftOut;

/** Whether an entry's contents are unknown, because it is excluded, not counted or unreadable. */
export function isUnscanned(tree: Tree, ref: EntryRef | undefined): boolean {
  return ref !== undefined && (!isCountedAt(ref.batch, ref.at) || errorOf(tree, ref) !== 0);
}

export function isUnknown({ earlier, tree }: BaselineMap, { before, after }: Pair): boolean {
  return isUnscanned(earlier, before) || isUnscanned(tree, after);
}

export function areFolders(pair: Pair): pair is Required<Pair> {
  const { before, after } = pair;
  return Boolean(before && after && before.folder !== NO_FOLDER && after.folder !== NO_FOLDER);
}

/** How much more the pair adds to its parent's total than it did. */
export function growthOf({ earlier, tree }: BaselineMap, { before, after }: Pair): Bytes {
  const counted = (side: Tree, ref: EntryRef | undefined, measure: keyof Bytes): number =>
    ref && isCountedAt(ref.batch, ref.at) ? bytesOf(side, ref, measure) : 0;

  return {
    size: counted(tree, after, 'size') - counted(earlier, before, 'size'),
    allocated: counted(tree, after, 'allocated') - counted(earlier, before, 'allocated'),
  };
}

/** The pairs in two folders that may differ. Equal files, and what both leave out, are skipped. */
export function pairsIn(baselineMap: BaselineMap, folders: Required<Pair>): Pair[] {
  const { earlier, tree } = baselineMap;
  const [then, now] = [folders.before.folder, folders.after.folder];
  const [left, right] = [earlier.listingOf(then), tree.listingOf(now)];
  const firstFile = right.start + tree.table.subfolderCount[now];
  const pairs: Pair[] = [];

  const isSameFile = (leftAt: Position, rightAt: Position): boolean =>
    rightAt >= firstFile &&
    left.batch.sizes[leftAt] === right.batch.sizes[rightAt] &&
    left.batch.allocated[leftAt] === right.batch.allocated[rightAt] &&
    left.batch.errors[leftAt] + right.batch.errors[rightAt] === 0 &&
    isCountedAt(left.batch, leftAt) === isCountedAt(right.batch, rightAt);

  pairUp(left, right, (leftAt, rightAt) => {
    if (leftAt !== ABSENT && rightAt !== ABSENT && isSameFile(leftAt, rightAt)) return;
    pairs.push({
      before: leftAt === ABSENT ? undefined : earlier.entryAt(then, leftAt - left.start),
      after: rightAt === ABSENT ? undefined : tree.entryAt(now, rightAt - right.start),
    });
  });

  const counts = (ref: EntryRef | undefined): boolean => !!ref && isCountedAt(ref.batch, ref.at);
  return pairByName(baselineMap, pairs).filter(
    ({ before, after }) => counts(before) || counts(after),
  );
}

/**
 * Joins unpaired entries of the same name. An excluded or unreadable entry may have the wrong type,
 * and then `pairUp` does not match it.
 */
function pairByName(baselineMap: BaselineMap, pairs: Pair[]): Pair[] {
  const isAlone = ({ before, after }: Pair): boolean => !before || !after;
  const nameOf = ({ before, after }: Pair): string => {
    const { batch, at } = (before ?? after) as EntryRef;
    return nameAt(batch, at);
  };

  const unscanned = pairs.filter((pair) => isAlone(pair) && isUnknown(baselineMap, pair));
  if (unscanned.length === 0) return pairs;

  const byName = new Map(unscanned.map((pair) => [nameOf(pair), pair]));
  return pairs.filter((pair) => {
    const sameName = isAlone(pair) ? byName.get(nameOf(pair)) : undefined;
    if (!sameName || sameName === pair) return true;
    sameName.before ??= pair.before;
    sameName.after ??= pair.after;
    return false;
  });
}

/** The growth of a pair, without the parts that are unscanned in either tree. */
export function knownGrowthOf(baselineMap: BaselineMap, pair: Pair): Bytes {
  const growth = growthOf(baselineMap, pair);
  const queue = [pair];

  for (const next of queue) {
    if (isUnknown(baselineMap, next)) {
      const unknown = growthOf(baselineMap, next);
      growth.size -= unknown.size;
      growth.allocated -= unknown.allocated;
    } else if (areFolders(next)) {
      const subtreeFlags =
        baselineMap.earlier.table.subtreeFlags[next.before.folder] |
        baselineMap.tree.table.subtreeFlags[next.after.folder];
      if (subtreeFlags & UNKNOWN_PARTS)
        for (const inner of pairsIn(baselineMap, next)) queue.push(inner);
    }
  }
  return growth;
}
