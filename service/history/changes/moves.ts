/**
 * Finds what has moved, among the entries that have vanished and appeared. A snapshot keeps no inodes,
 * so a file is known again by its size and time, and unless it was itself renamed, by its name.
 */

import { modifiedAt, nameAt } from '../../../shared/batch';
import { baseName, isWithin, parentPath } from '../../../shared/paths';
import type { EntryRef } from '../../index/tree/ids';
import { OBJECT_WORK, type Steps } from '../../jobs/steps';
import { Tally } from '../../query/tally';
import type { OneSided } from './one-sided';

/** The files that have gone from one vanished entry to one that has appeared. */
export interface Move {
  vanished: OneSided;
  appeared: OneSided;
  /** The entry that has moved, or else the deepest folders that hold all of the files. */
  from: string;
  to: string;
  files: Tally;
}

interface LostFile {
  owner: OneSided;
  file: EntryRef;
}

/**
 * What a file has in common with itself after a move. A copy of a hard link differs in having no
 * other name. Nothing for an empty file, or one without a time: too many are alike.
 */
function fingerprintOf(owner: OneSided, file: EntryRef): string | undefined {
  const [size, modified] = [file.batch.sizes[file.at], modifiedAt(file.batch, file.at)];
  if (size === 0 || Number.isNaN(modified)) return undefined;
  return `${size} ${modified} ${owner.hasOtherName(file)}`;
}

/** The files that have vanished. Each can be taken once. */
class LostFiles {
  private readonly byName = new Map<string, LostFile[]>();
  /** Only those that have vanished by themselves, and not with a folder. */
  private readonly loose = new Map<string, LostFile[]>();
  private readonly taken = new Set<LostFile>();

  add(owner: OneSided, file: EntryRef): void {
    const key = fingerprintOf(owner, file);
    if (key === undefined) return;

    const lost = { owner, file };
    const named = `${key} ${nameAt(file.batch, file.at)}`;
    if (!this.byName.get(named)?.push(lost)) this.byName.set(named, [lost]);
    if (!owner.isFolder && !this.loose.get(key)?.push(lost)) this.loose.set(key, [lost]);
  }

  /** Call it before `take`. Equal files are then taken in the order in which they were added. */
  *finishAdding(): Steps {
    for (const lists of [this.byName, this.loose])
      for (const list of lists.values()) yield list.reverse().length;
  }

  take(owner: OneSided, file: EntryRef, mayBeRenamed: boolean): LostFile | undefined {
    const key = fingerprintOf(owner, file);
    if (key === undefined) return undefined;

    const list = mayBeRenamed
      ? this.loose.get(key)
      : this.byName.get(`${key} ${nameAt(file.batch, file.at)}`);
    for (let lost = list?.pop(); lost; lost = list?.pop()) {
      if (this.taken.has(lost)) continue;
      this.taken.add(lost);
      return lost;
    }
    return undefined;
  }
}

function commonPath(left: string, right: string): string {
  let path = left;
  while (!isWithin(right, path)) path = parentPath(path);
  return path;
}

/** `a/x/f` and `b/x/f` mean that `a` has become `b`, if `a` and `b` are one-sided themselves. */
function extendToParents(move: Move): void {
  while (
    move.from !== move.vanished.path &&
    move.to !== move.appeared.path &&
    baseName(move.from) === baseName(move.to)
  ) {
    [move.from, move.to] = [parentPath(move.from), parentPath(move.to)];
  }
}

/** It adds the moved files to both sides' `explained`. */
export function* findMoves(
  vanished: readonly OneSided[],
  appeared: readonly OneSided[],
): Steps<Move[]> {
  if (vanished.length === 0 || appeared.length === 0) return [];

  const lostFiles = new LostFiles();
  for (const owner of vanished) yield* owner.forEachFile((file) => lostFiles.add(owner, file));
  yield* lostFiles.finishAdding();

  const moves: Move[] = [];
  const unmatched: [OneSided, EntryRef, Map<OneSided, Move>][] = [];

  function match(
    owner: OneSided,
    file: EntryRef,
    byOrigin: Map<OneSided, Move>,
    mayBeRenamed: boolean,
  ): boolean {
    const lost = lostFiles.take(owner, file, mayBeRenamed);
    if (!lost) return false;

    const [from, to] = [lost.owner.pathOf(lost.file), owner.pathOf(file)];
    const move = byOrigin.get(lost.owner) ?? {
      vanished: lost.owner,
      appeared: owner,
      from,
      to,
      files: new Tally(),
    };
    if (!byOrigin.has(lost.owner)) moves.push(move);
    byOrigin.set(lost.owner, move);

    [move.from, move.to] = [commonPath(move.from, from), commonPath(move.to, to)];
    move.files.count++;
    move.files.addBytes(file.batch, file.at);
    owner.explained.addBytes(file.batch, file.at);
    lost.owner.explained.addBytes(lost.file.batch, lost.file.at);
    return true;
  }

  // Files that have kept their names choose first.
  const hasLoose = vanished.some(({ isFolder }) => !isFolder);
  for (const owner of appeared) {
    const byOrigin = new Map<OneSided, Move>();
    yield* owner.forEachFile((file) => {
      if (!match(owner, file, byOrigin, false) && hasLoose) unmatched.push([owner, file, byOrigin]);
    });
  }
  for (const [owner, file, byOrigin] of unmatched) {
    match(owner, file, byOrigin, true);
    yield OBJECT_WORK;
  }

  for (const move of moves) {
    extendToParents(move);
    yield OBJECT_WORK;
  }
  return moves;
}
