/**
 * Finds what has moved, among the entries that have vanished and appeared. A snapshot keeps no inodes,
 * so a file is known again by its size and time, and unless it was itself renamed, by its name.
 * An empty folder is known in the same way, and is called a file here.
 */

import { nameAt } from '../../../shared/batch';
import { baseName, isWithin, parentPath } from '../../../shared/paths';
import { modifiedOf } from '../../index/tree/entries';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import { filterInSteps, OBJECT_WORK, type Steps } from '../../jobs/steps';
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
  fingerprint: string;
  isTaken: boolean;
}

/**
 * What a file has in common with itself after a move. A copy of a hard link differs in having no
 * other name. Nothing for an empty file, or one without a time: too many are alike.
 */
function fingerprintOf(owner: OneSided, file: EntryRef): string | undefined {
  const size = file.folder === NO_FOLDER ? file.batch.sizes[file.at] : 'folder';
  const modified = modifiedOf(owner.tree, file);
  if (size === 0 || Number.isNaN(modified)) return undefined;
  return `${size} ${modified} ${owner.hasOtherName(file)}`;
}

function withName(fingerprint: string, { batch, at }: EntryRef): string {
  return `${fingerprint} ${nameAt(batch, at)}`;
}

/** Archives and packages give many files the same whole second, so such a time tells little. */
function hasExactTime({ owner, file }: LostFile): boolean {
  return modifiedOf(owner.tree, file) % 1000 !== 0;
}

/** Files that have vanished, by a key. Of those with the same key, the first is popped first. */
function* indexBy(
  files: readonly LostFile[],
  keyOf: (lost: LostFile) => string,
): Steps<Map<string, LostFile[]>> {
  const index = new Map<string, LostFile[]>();
  for (let at = files.length - 1; at >= 0; at--) {
    const key = keyOf(files[at]);
    if (!index.get(key)?.push(files[at])) index.set(key, [files[at]]);
    yield OBJECT_WORK;
  }
  return index;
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

  const lostFiles: LostFile[] = [];
  for (const owner of vanished) {
    yield* owner.forEachLeaf((file) => {
      const fingerprint = fingerprintOf(owner, file);
      if (fingerprint) lostFiles.push({ owner, file, fingerprint, isTaken: false });
    });
  }
  if (lostFiles.length === 0) return [];

  const moves: Move[] = [];
  const movedFrom = new Set<OneSided>();

  function match(
    lost: LostFile,
    owner: OneSided,
    file: EntryRef,
    byOrigin: Map<OneSided, Move>,
  ): void {
    lost.isTaken = true;
    movedFrom.add(lost.owner);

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
    if (file.folder === NO_FOLDER) move.files.addBytes(file.batch, file.at);
    else move.files.allocated += owner.tree.table.ownAllocated[file.folder];
    owner.explain(file);
    lost.owner.explain(lost.file);
  }

  // Files that have kept their names choose first.
  const byName = yield* indexBy(lostFiles, ({ fingerprint, file }) => withName(fingerprint, file));
  const unmatched: [string, OneSided, EntryRef, Map<OneSided, Move>][] = [];
  for (const owner of appeared) {
    const byOrigin = new Map<OneSided, Move>();
    yield* owner.forEachLeaf((file) => {
      const fingerprint = fingerprintOf(owner, file);
      if (!fingerprint) return;

      const lost = byName.get(withName(fingerprint, file))?.pop();
      if (lost) match(lost, owner, file, byOrigin);
      else unmatched.push([fingerprint, owner, file, byOrigin]);
    });
  }

  // A file that went with its folder was most likely deleted, so a new name needs more evidence.
  const mayBeRenamed = (lost: LostFile): boolean =>
    !lost.isTaken &&
    (lost.file === lost.owner.ref || movedFrom.has(lost.owner) || hasExactTime(lost));
  const byFingerprint = yield* indexBy(
    yield* filterInSteps(lostFiles, mayBeRenamed),
    ({ fingerprint }) => fingerprint,
  );
  for (const [fingerprint, owner, file, byOrigin] of unmatched) {
    const lost = byFingerprint.get(fingerprint)?.pop();
    if (lost) match(lost, owner, file, byOrigin);
    yield OBJECT_WORK;
  }

  for (const move of moves) {
    extendToParents(move);
    yield OBJECT_WORK;
  }
  return moves;
}
