/** Takes moves and hard links out of the changes, since neither is growth. */
import { nameAt } from '../../shared/batch';
import type { Bytes } from '../../shared/entry';
import { baseName, childPath, parentPath } from '../../shared/paths';
import type { Change } from '../../shared/query-results';
import { toEntry } from '../query/entries';
import { type EntryRef, NO_FOLDER } from '../tree/ids';
import type { BaselineMap } from './baseline-map';
import type { Delta } from './compare';
import { findMoves, type Move } from './moves';
import { explainHardLinks } from './new-links';
import { OneSided } from './one-sided';
import type { Pair } from './pairs';

/** With more moves between two folders, they are listed as one. */
const MAX_MOVES_LISTED = 10;

export interface NetChanges {
  moved: Change[];
  /** The deltas that those lines stand for, with nothing else to tell. */
  replaced: Set<Delta>;
}

function movedLine(map: BaselineMap, moves: readonly Move[], change: Bytes): Change {
  const [first] = moves;
  const [from, to] = moves.length === 1 ? [first.from, first.to] : foldersOf(first);
  const sum = (field: 'size' | 'allocated' | 'count'): number =>
    moves.reduce((total, { files }) => total + files[field], 0);

  const { type, modified } = toEntry(map.tree, map.tree.find(to) ?? first.appeared.ref);
  return {
    ...{
      path: to,
      name: baseName(to),
      type,
      modified,
      size: sum('size'),
      allocated: sum('allocated'),
    },
    ...{ change: 'moved', movedFrom: from, parts: moves.length > 1 ? sum('count') : undefined },
    ...{ sizeChange: change.size, allocatedChange: change.allocated },
    ...{ netSizeChange: change.size, netAllocatedChange: change.allocated },
  };
}

/** The folders between which a move is merged with others. */
function foldersOf({ vanished, appeared }: Move): [from: string, to: string] {
  const folderOf = ({ isFolder, path }: OneSided): string => (isFolder ? path : parentPath(path));
  return [folderOf(vanished), folderOf(appeared)];
}

/** Sets each delta's `net` and `otherPath`, and gives a line for each move. */
export async function findNetChanges(
  map: BaselineMap,
  top: Pair,
  deltas: readonly Delta[],
  signal?: AbortSignal,
): Promise<NetChanges> {
  const deltaOf = new Map<OneSided, Delta>();
  for (const delta of deltas.filter(({ pair }) => !pair.before || !pair.after)) {
    const { before, after } = delta.pair;
    const ref = (after ?? before) as EntryRef;
    const path = childPath(delta.folderPath, nameAt(ref.batch, ref.at));
    deltaOf.set(new OneSided(after ? map.tree : map.earlier, ref, path), delta);
  }

  const [vanished, appeared] = [false, true].map((isNew) =>
    [...deltaOf].filter(([, { pair }]) => Boolean(pair.after) === isNew).map(([entry]) => entry),
  );
  const moves = await findMoves(vanished, appeared, signal);
  await explainHardLinks(vanished, top.before?.folder ?? NO_FOLDER, signal);
  await explainHardLinks(appeared, top.after?.folder ?? NO_FOLDER, signal);

  for (const [{ explained }, delta] of deltaOf) {
    const sign = delta.pair.after ? 1 : -1;
    delta.net = {
      size: delta.size - sign * explained.size,
      allocated: delta.allocated - sign * explained.allocated,
    };
  }
  return describeMoves(map, moves, deltaOf);
}

function describeMoves(map: BaselineMap, moves: Move[], deltaOf: Map<OneSided, Delta>): NetChanges {
  const result: NetChanges = { moved: [], replaced: new Set() };
  const byFolders = new Map<string, Move[]>();

  for (const move of moves.sort((left, right) => right.files.size - left.files.size)) {
    const sides = [deltaOf.get(move.vanished), deltaOf.get(move.appeared)] as [Delta, Delta];
    sides[0].otherPath ??= move.to;
    sides[1].otherPath ??= move.from;

    // A folder that has also changed a little is still one line, which then has that change.
    const isMostOfBoth = sides.every(({ size }) => move.files.size > Math.abs(size) / 2);
    const isOneLine = isMostOfBoth && move.vanished.isFolder && move.appeared.isFolder;
    for (const side of sides) if (isOneLine || side.net.size === 0) result.replaced.add(side);

    const [{ net: lost }, { net: gained }] = sides;
    const change = { size: lost.size + gained.size, allocated: lost.allocated + gained.allocated };
    const key = foldersOf(move).join('\0');
    if (isOneLine) result.moved.push(movedLine(map, [move], change));
    else if (!byFolders.get(key)?.push(move)) byFolders.set(key, [move]);
  }

  for (const group of byFolders.values()) {
    const lines = group.length > MAX_MOVES_LISTED ? [group] : group.map((move) => [move]);
    for (const line of lines) result.moved.push(movedLine(map, line, { size: 0, allocated: 0 }));
  }
  return result;
}
