/** Takes moves and hard links out of the changes, since neither is growth. */

import { mayBeLinkedAt, nameAt } from '../../../shared/batch';
import type { Bytes } from '../../../shared/entry';
import { baseName, childPath, parentPath } from '../../../shared/paths';
import type { Change } from '../../../shared/query-results';
import { toEntry } from '../../index/tree/entries';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { filterInSteps, OBJECT_WORK, type Steps, sortInSteps } from '../../jobs/steps';
import type { BaselineMap } from './baseline-map';
import type { Delta } from './compare';
import { findMoves, type Move } from './moves';
import { explainHardLinks } from './new-links';
import { OneSided } from './one-sided';
import { isOneSided, type Pair } from './pairs';

/** With more moves between two folders, they are listed as one. */
const MAX_MOVES_LISTED = 10;
/** Making a line looks up its path. */
const LINE_WORK = 100;

export interface NetChanges {
  moved: Change[];
  /** The deltas that have nothing more to tell, such as those that a moved line stands for. */
  replaced: Set<Delta>;
}

/** One or more moves that make one line. `change` is the net growth of the entries that it replaces. */
interface MovedLine {
  moves: Move[];
  change: Bytes;
}

function toChange(map: BaselineMap, { moves, change }: MovedLine): Change {
  const [first] = moves;
  const [from, to] = moves.length === 1 ? [first.from, first.to] : foldersOf(first);
  const sum = (field: 'size' | 'allocated' | 'count'): number =>
    moves.reduce((total, { files }) => total + files[field], 0);

  const entry = toEntry(map.tree, map.tree.find(to) ?? first.appeared.ref);
  const isEntry = moves.length === 1 && isWholeFolder(first);
  return {
    path: to,
    name: baseName(to),
    type: entry.type,
    modified: entry.modified,
    size: isEntry ? entry.size : sum('size'),
    allocated: isEntry ? entry.allocated : sum('allocated'),
    change: 'moved',
    movedFrom: from,
    parts: moves.length > 1 ? sum('count') : undefined,
    sizeChange: change.size,
    allocatedChange: change.allocated,
    netSizeChange: change.size,
    netAllocatedChange: change.allocated,
  };
}

/** Whether the folder that has vanished is the one that has appeared, and not just a part of it. */
function isWholeFolder({ vanished, appeared, from, to }: Move): boolean {
  return vanished.isFolder && appeared.isFolder && from === vanished.path && to === appeared.path;
}

function sumOf(parts: readonly Bytes[]): Bytes {
  return {
    size: parts.reduce((sum, { size }) => sum + size, 0),
    allocated: parts.reduce((sum, { allocated }) => sum + allocated, 0),
  };
}

/** The folders between which a move is merged with others. */
function foldersOf({ vanished, appeared }: Move): [from: string, to: string] {
  const folderOf = ({ isFolder, path }: OneSided): string => (isFolder ? path : parentPath(path));
  return [folderOf(vanished), folderOf(appeared)];
}

/** Sets each delta's `net` and `moveCounterpartPath`, and gives a line for each move. */
export function* findNetChanges(
  map: BaselineMap,
  top: Pair,
  deltas: readonly Delta[],
): Steps<NetChanges> {
  const deltaOf = new Map<OneSided, Delta>();
  const [earlierSides, laterSides]: OneSided[][] = [[], []];

  function addSide(sides: OneSided[], tree: Tree, ref: EntryRef | undefined, delta: Delta): void {
    if (!ref) return;
    const side = new OneSided(tree, ref, childPath(delta.folderPath, nameAt(ref.batch, ref.at)));
    deltaOf.set(side, delta);
    sides.push(side);
  }

  // A changed file may have been replaced by a hard link, so its two versions count as two sides.
  for (const delta of deltas) {
    yield OBJECT_WORK;
    if (!isOneSided(delta.pair) && !mayBeLinked(delta.pair)) continue;
    addSide(earlierSides, map.earlier, delta.pair.before, delta);
    addSide(laterSides, map.tree, delta.pair.after, delta);
  }

  yield* explainHardLinks(earlierSides, top.before?.folder ?? NO_FOLDER);
  yield* explainHardLinks(laterSides, top.after?.folder ?? NO_FOLDER);
  const mayHaveMoved = (side: OneSided): boolean => isOneSided((deltaOf.get(side) as Delta).pair);
  const moves = yield* findMoves(
    yield* filterInSteps(earlierSides, mayHaveMoved),
    yield* filterInSteps(laterSides, mayHaveMoved),
  );

  for (const [{ explained, ref }, delta] of deltaOf) {
    yield OBJECT_WORK;
    const sign = ref === delta.pair.after ? 1 : -1;
    delta.net = {
      size: delta.net.size - sign * explained.size,
      allocated: delta.net.allocated - sign * explained.allocated,
    };
  }

  // Of a file that has changed under several names, only the first is listed.
  const replaced = new Set<Delta>();
  for (const delta of deltas) {
    const { pair, net } = delta;
    if (!isOneSided(pair) && net.size === 0 && net.allocated === 0) replaced.add(delta);
    yield 1;
  }

  const moved: Change[] = [];
  for (const line of yield* linesFor(moves, deltaOf, replaced)) {
    moved.push(toChange(map, line));
    yield LINE_WORK;
  }
  return { moved, replaced };
}

function mayBeLinked({ before, after }: Pair): boolean {
  return [before, after].some((ref) => ref && mayBeLinkedAt(ref.batch, ref.at));
}

/** It adds to `replaced` the deltas that the lines stand for. */
function* linesFor(
  moves: Move[],
  deltaOf: Map<OneSided, Delta>,
  replaced: Set<Delta>,
): Steps<MovedLine[]> {
  const byFolders = new Map<string, MovedLine[]>();

  for (const move of yield* sortInSteps(
    moves,
    (left, right) => right.files.size - left.files.size,
  )) {
    yield OBJECT_WORK;
    const sides = [deltaOf.get(move.vanished), deltaOf.get(move.appeared)] as [Delta, Delta];
    sides[0].moveCounterpartPath ??= move.to;
    sides[1].moveCounterpartPath ??= move.from;

    // A folder that has also changed a little is still one line, which then has that change.
    const isMostOfBoth = sides.every(({ size }) => move.files.size > Math.abs(size) / 2);
    const isOneLine = isMostOfBoth && isWholeFolder(move);
    const covered = sides.filter(
      (side) => !replaced.has(side) && (isOneLine || side.net.size === 0),
    );
    for (const side of covered) replaced.add(side);

    const line = { moves: [move], change: sumOf(covered.map(({ net }) => net)) };
    const key = foldersOf(move).join('\0');
    if (!byFolders.get(key)?.push(line)) byFolders.set(key, [line]);
  }

  const merge = (lines: MovedLine[]): MovedLine => ({
    moves: lines.map((line) => line.moves[0]),
    change: sumOf(lines.map(({ change }) => change)),
  });
  return [...byFolders.values()].flatMap((lines) =>
    lines.length > MAX_MOVES_LISTED ? merge(lines) : lines,
  );
}
