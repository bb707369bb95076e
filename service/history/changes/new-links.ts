/** A name that has come or gone takes or frees nothing, while its file has another name. */

import { isCountedAt, mayBeLinkedAt, type Position } from '../../../shared/batch';
import { SubtreeFlags } from '../../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { InodeTable } from '../../index/tree/inode-table';
import { ListingCursor } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { filterInSteps, OBJECT_WORK, type Steps } from '../../jobs/steps';
import type { OneSided } from './one-sided';

/** In place of an owner's number: the file has a name outside all one-sided entries. */
const ELSEWHERE = 2 ** 32 - 1;

function mayHoldLinks({ table }: Tree, { batch, at, folder }: EntryRef): boolean {
  return folder === NO_FOLDER
    ? mayBeLinkedAt(batch, at)
    : (table.subtreeFlags[folder] & SubtreeFlags.HardLinks) !== 0;
}

/**
 * Takes one scan's one-sided entries below a folder, and adds such names to their `explained`. A file
 * all of whose names are one-sided is left to the first entry that has it.
 */
export function* explainHardLinks(all: readonly OneSided[], root: FolderId): Steps {
  const entries = yield* filterInSteps(all, ({ tree, ref }) => mayHoldLinks(tree, ref));
  if (entries.length === 0) return;

  const [{ tree }] = entries;
  const owners = new InodeTable();
  const positionsByParent = new Map<FolderId, Set<Position>>();
  for (const { ref } of entries) {
    positionsByParent.set(ref.parent, (positionsByParent.get(ref.parent) ?? new Set()).add(ref.at));
    yield OBJECT_WORK;
  }

  const folders = [root];
  for (let folder = folders.pop(); folder !== undefined; folder = folders.pop()) {
    const oneSided = positionsByParent.get(folder);
    const cursor = new ListingCursor(tree, folder);
    for (let ref = cursor.next(); ref; ref = cursor.next()) {
      yield 1;
      if (!mayHoldLinks(tree, ref) || !isCountedAt(ref.batch, ref.at) || oneSided?.has(ref.at))
        continue;
      if (ref.folder === NO_FOLDER) owners.exchange(ref.batch, ref.at, ELSEWHERE);
      else folders.push(ref.folder);
    }
  }

  for (const [index, entry] of entries.entries()) {
    entry.hasOtherName = ({ batch, at }) =>
      mayBeLinkedAt(batch, at) && owners.get(batch, at) === ELSEWHERE;
    yield* entry.forEachFile(({ batch, at }) => {
      if (!mayBeLinkedAt(batch, at)) return;

      const owner = owners.get(batch, at);
      if (owner === 0) owners.exchange(batch, at, index + 1);
      else if (owner !== index + 1) entry.explained.addBytes(batch, at);
    });
  }
}
