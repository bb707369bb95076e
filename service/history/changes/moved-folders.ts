/** Finds the moves that are those of a whole folder, and how each such folder has changed. */

import { type FolderId, NO_FOLDER } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { OBJECT_WORK, type Steps, sortInSteps } from '../../jobs/steps';
import type { Move } from './moves';
import type { Remainder } from './one-sided';

/** What was only in the folder at its old place, and what is only in it at its new one. */
export interface MovedFolder {
  lost: Remainder;
  gained: Remainder;
}

interface FolderPair {
  move: Move;
  before: FolderId;
  after: FolderId;
}

function isMostOf({ files }: Move, { table }: Tree, folder: FolderId): boolean {
  return files.size * 2 > table.size[folder] || files.count * 2 >= table.files[folder];
}

/** Two folders are the same if what has moved is most of either. Each is paired once at most. */
function* pairFolders(moves: readonly Move[]): Steps<FolderPair[]> {
  const [takenBefore, takenAfter] = [new Set([NO_FOLDER]), new Set([NO_FOLDER])];
  const pairs: FolderPair[] = [];

  for (const move of moves) {
    yield OBJECT_WORK;
    const { vanished, appeared } = move;
    const [before, after] = [vanished.folderAt(move.from), appeared.folderAt(move.to)];
    if (takenBefore.has(before) || takenAfter.has(after)) continue;
    if (!isMostOf(move, vanished.tree, before) && !isMostOf(move, appeared.tree, after)) continue;

    takenBefore.add(before);
    takenAfter.add(after);
    pairs.push({ move, before, after });
  }
  return pairs;
}

/** Takes the moves largest first. It adds all of each moved folder to its side's `explained`. */
export function* findMovedFolders(moves: readonly Move[]): Steps<Map<Move, MovedFolder>> {
  const pairs = yield* pairFolders(moves);

  // One moved folder may lie in another, so on each side the inner one takes its bytes first.
  const innerFirst = (end: 'from' | 'to'): Steps<FolderPair[]> =>
    sortInSteps(pairs, (left, right) => right.move[end].length - left.move[end].length);

  const losses = new Map<Move, Remainder>();
  for (const { move, before } of yield* innerFirst('from'))
    losses.set(move, yield* move.vanished.takeRemainder(before));

  const folders = new Map<Move, MovedFolder>();
  for (const { move, after } of yield* innerFirst('to')) {
    const gained = yield* move.appeared.takeRemainder(after);
    folders.set(move, { lost: losses.get(move) as Remainder, gained });
  }
  return folders;
}
