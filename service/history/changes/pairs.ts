/** Pairs the entries of an earlier and a current tree by path, and computes each pair's growth. */

import { isCountedAt, type Listing, nameAt, type Position } from '../../../shared/batch';
import type { Bytes } from '../../../shared/entry';
import { errorOf } from '../../index/tree/entries';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import { ABSENT, pairUp } from '../../index/tree/pairing';
import { bytesOf } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { filterInSteps, type Steps } from '../../jobs/steps';
import type { BaselineMap } from './baseline-map';

/** One path's entry in the earlier tree and in the current one. At least one is set. */
export interface Pair {
  before?: EntryRef;
  after?: EntryRef;
}

const PAIRED_PER_STEP = 256;
/** Names that differ are decoded and put in order, which costs as much as this many equal ones. */
const UNPAIRED_WORK = 30;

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

/** As `pairUp`, a stretch of both listings at a time. */
export function* pairUpInSteps(
  before: Listing,
  after: Listing,
  visit: (beforeAt: Position, afterAt: Position) => void,
): Steps {
  let left = before.start;
  let right = after.start;

  while (left < before.end || right < after.end) {
    const leftEnd = Math.min(left + PAIRED_PER_STEP, before.end);
    const rightEnd = Math.min(right + PAIRED_PER_STEP, after.end);
    let work = 0;
    pairUp(
      { batch: before.batch, start: left, end: leftEnd },
      { batch: after.batch, start: right, end: rightEnd },
      (beforeAt, afterAt) => {
        // What remains of one stretch may have its partners in the other listing's next.
        if (left === leftEnd && left < before.end) return;
        if (right === rightEnd && right < after.end) return;

        if (beforeAt !== ABSENT) left++;
        if (afterAt !== ABSENT) right++;
        work += beforeAt === ABSENT || afterAt === ABSENT ? UNPAIRED_WORK : 1;
        visit(beforeAt, afterAt);
      },
    );
    yield work;
  }
}

/** The pairs in two folders that may differ. Equal files, and what both leave out, are skipped. */
export function* pairsIn(baselineMap: BaselineMap, folders: Required<Pair>): Steps<Pair[]> {
  const { earlier, tree } = baselineMap;
  const [then, now] = [folders.before.folder, folders.after.folder];
  const [left, right] = [earlier.listingOf(then), tree.listingOf(now)];
  // A copy, since the folder may be read again during a pause.
  const subfolders = tree.subfoldersOf(now).slice();
  const firstFile = right.start + subfolders.length;
  const pairs: Pair[] = [];
  const unscanned = new Map<string, Pair>();

  const isSameFile = (leftAt: Position, rightAt: Position): boolean =>
    rightAt >= firstFile &&
    left.batch.sizes[leftAt] === right.batch.sizes[rightAt] &&
    left.batch.allocated[leftAt] === right.batch.allocated[rightAt] &&
    left.batch.errors[leftAt] + right.batch.errors[rightAt] === 0 &&
    isCountedAt(left.batch, leftAt) === isCountedAt(right.batch, rightAt);

  yield* pairUpInSteps(left, right, (leftAt, at) => {
    if (leftAt !== ABSENT && at !== ABSENT && isSameFile(leftAt, at)) return;

    const folder = at !== ABSENT && at < firstFile ? subfolders[at - right.start] : NO_FOLDER;
    const pair = {
      before: leftAt === ABSENT ? undefined : earlier.entryAt(then, leftAt - left.start),
      after: at === ABSENT ? undefined : { parent: now, batch: right.batch, at, folder },
    };
    pairs.push(pair);
    if (isOneSided(pair) && isUnknown(baselineMap, pair)) unscanned.set(nameOf(pair), pair);
  });

  // An excluded or unreadable entry may have the wrong type, and then only its name can match it.
  function joinsSameName(pair: Pair): boolean {
    const sameName = isOneSided(pair) ? unscanned.get(nameOf(pair)) : undefined;
    if (!sameName || sameName === pair) return false;
    sameName.before ??= pair.before;
    sameName.after ??= pair.after;
    return true;
  }
  const joined =
    unscanned.size === 0 ? pairs : yield* filterInSteps(pairs, (pair) => !joinsSameName(pair));

  const counts = (ref: EntryRef | undefined): boolean => !!ref && isCountedAt(ref.batch, ref.at);
  return yield* filterInSteps(joined, ({ before, after }) => counts(before) || counts(after));
}

export function isOneSided({ before, after }: Pair): boolean {
  return !before || !after;
}

function nameOf({ before, after }: Pair): string {
  const { batch, at } = (before ?? after) as EntryRef;
  return nameAt(batch, at);
}
