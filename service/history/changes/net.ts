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
import { type BlocksOnly, cancelFolderBlocks } from './folder-blocks';
import { findMovedFolders, type MovedFolder } from './moved-folders';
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
  /** What the moved lines leave of a delta's net change, for its own line. Null if it needs none. */
  rests: Map<Delta, Bytes | null>;
}

/** One or more moves that make one line. */
interface MovedLine {
  moves: Move[];
  /** It is the move of one whole folder. */
  isFolder: boolean;
  /** How much the folders that have moved have also grown. */
  change: Bytes;
}

function toChange(map: BaselineMap, { moves, isFolder, change }: MovedLine): Change {
  const [first] = moves;
  const [from, to] = moves.length === 1 ? [first.from, first.to] : foldersOf(first);
  const sum = (field: 'size' | 'allocated' | 'count'): number =>
    moves.reduce((total, { files }) => total + files[field], 0);

  const entry = toEntry(map.tree, map.tree.find(to) ?? first.appeared.ref);
  return {
    path: to,
    name: baseName(to),
    type: entry.type,
    modified: entry.modified,
    size: isFolder ? entry.size : sum('size'),
    allocated: isFolder ? entry.allocated : sum('allocated'),
    change: 'moved',
    movedFrom: from,
    parts: moves.length > 1 ? sum('count') : undefined,
    sizeChange: change.size,
    allocatedChange: change.allocated,
    netSizeChange: change.size,
    netAllocatedChange: change.allocated,
  };
}

function minus(left: Bytes, right: Bytes): Bytes {
  return { size: left.size - right.size, allocated: left.allocated - right.allocated };
}

function isZero({ size, allocated }: Bytes): boolean {
  return size === 0 && allocated === 0;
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

  // A changed file may have been replaced by a hard link or by a move, so each version is a side.
  for (const delta of deltas) {
    yield OBJECT_WORK;
    if (!mayHaveMoved(delta) && !mayBeLinked(delta.pair)) continue;
    addSide(earlierSides, map.earlier, delta.pair.before, delta);
    addSide(laterSides, map.tree, delta.pair.after, delta);
  }

  yield* explainHardLinks(earlierSides, top.before?.folder ?? NO_FOLDER);
  yield* explainHardLinks(laterSides, top.after?.folder ?? NO_FOLDER);
  const isMovable = (side: OneSided): boolean => mayHaveMoved(deltaOf.get(side) as Delta);
  const found = yield* findMoves(
    yield* filterInSteps(earlierSides, isMovable),
    yield* filterInSteps(laterSides, isMovable),
  );
  const moves = yield* sortInSteps(found, (left, right) => right.files.size - left.files.size);
  const folders = yield* findMovedFolders(moves);

  for (const [{ explained, ref }, delta] of deltaOf) {
    yield OBJECT_WORK;
    delta.net =
      ref === delta.pair.after ? minus(delta.net, explained) : sumOf([delta.net, explained]);
  }

  const { lines, rests, blocksOnly } = yield* linesFor(moves, folders, deltaOf);
  const inMoves = new Set(rests.keys());
  const otherBlocks: BlocksOnly[] = [];
  for (const delta of deltas) {
    yield 1;
    if (!isFolderDelta(delta)) continue;

    const rest = rests.get(delta);
    if (rest?.size === 0) blocksOnly.push({ change: rest, delta });
    if (rest || delta.size !== 0) continue;

    const change = { ...delta.net };
    rests.set(delta, change);
    otherBlocks.push({ change, delta });
  }
  yield* cancelFolderBlocks(blocksOnly, otherBlocks);

  // Of a file that has changed under several names, only the first is listed.
  const listed: NetChanges['rests'] = rests;
  for (const delta of deltas) {
    const mayGo = inMoves.has(delta) || !isOneSided(delta.pair);
    if (mayGo && isZero(rests.get(delta) ?? delta.net)) listed.set(delta, null);
    yield 1;
  }

  const moved: Change[] = [];
  for (const line of yield* mergeMany(lines)) {
    moved.push(toChange(map, line));
    yield LINE_WORK;
  }
  return { moved, rests: listed };
}

/** A file whose length has stayed the same would be taken for one that has moved onto itself. */
function mayHaveMoved({ pair, size }: Delta): boolean {
  return isOneSided(pair) || size !== 0;
}

function isFolderDelta({ pair }: Delta): boolean {
  return (pair.after ?? pair.before)?.folder !== NO_FOLDER;
}

function mayBeLinked({ before, after }: Pair): boolean {
  return [before, after].some((ref) => ref && mayBeLinkedAt(ref.batch, ref.at));
}

/**
 * A line for each move, and what those leave of the deltas at their ends. It takes deltas whose `net`
 * has nothing of a moved folder, and gives them back what such a folder has gained or lost.
 */
function* linesFor(
  moves: readonly Move[],
  folders: Map<Move, MovedFolder>,
  deltaOf: Map<OneSided, Delta>,
): Steps<{ lines: MovedLine[]; rests: Map<Delta, Bytes>; blocksOnly: BlocksOnly[] }> {
  const lines: MovedLine[] = [];
  const rests = new Map<Delta, Bytes>();
  const blocksOnly: BlocksOnly[] = [];

  for (const move of moves) {
    yield OBJECT_WORK;
    const [origin, target] = [deltaOf.get(move.vanished), deltaOf.get(move.appeared)] as Delta[];
    if (isOneSided(origin.pair)) origin.moveCounterpartPath ??= move.to;
    target.moveCounterpartPath ??= move.from;
    for (const delta of [origin, target]) if (!rests.has(delta)) rests.set(delta, { ...delta.net });

    const folder = folders.get(move);
    const change = folder ? minus(folder.gained, folder.lost) : { size: 0, allocated: 0 };
    lines.push({ moves: [move], isFolder: folder !== undefined, change });
    if (!folder) continue;

    const { lost, gained } = folder;
    const keptBlocks = { size: 0, allocated: Math.min(lost.folderBlocks, gained.folderBlocks) };
    origin.net = minus(origin.net, minus(lost, keptBlocks));
    target.net = sumOf([target.net, minus(gained, keptBlocks)]);
    if (change.size === 0)
      blocksOnly.push({ change, delta: change.allocated > 0 ? target : origin });
  }
  return { lines, rests, blocksOnly };
}

/** Makes one line of many moves between the same two folders. */
function* mergeMany(lines: readonly MovedLine[]): Steps<MovedLine[]> {
  const byFolders = new Map<string, MovedLine[]>();
  for (const line of lines) {
    const key = foldersOf(line.moves[0]).join('\0');
    if (!byFolders.get(key)?.push(line)) byFolders.set(key, [line]);
    yield OBJECT_WORK;
  }

  const merge = (many: MovedLine[]): MovedLine => ({
    moves: many.map((line) => line.moves[0]),
    isFolder: false,
    change: sumOf(many.map(({ change }) => change)),
  });
  return [...byFolders.values()].flatMap((some) =>
    some.length > MAX_MOVES_LISTED ? merge(some) : some,
  );
}
