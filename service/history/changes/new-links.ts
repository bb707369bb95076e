/** A name that has come or gone takes or frees nothing, while its file has another name. */
import { isCountedAt, mayBeLinkedAt } from '../../../shared/batch';
import { SubtreeFlags } from '../../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { InodeTable } from '../../index/tree/inode-table';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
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
export async function explainHardLinks(
  all: readonly OneSided[],
  root: FolderId,
  signal?: AbortSignal,
): Promise<void> {
  const entries = all.filter(({ tree, ref }) => mayHoldLinks(tree, ref));
  if (entries.length === 0) return;

  const [{ tree }] = entries;
  const owners = new InodeTable();
  const folders = new Set(entries.map(({ ref }) => ref.folder));
  const files = new Set(entries.map(({ ref }) => `${ref.parent} ${ref.at}`));
  const parents = new Set(entries.map(({ ref }) => ref.parent));

  await visitFolders(
    tree,
    root,
    (folder, { batch, start, end }) => {
      if (folders.has(folder) || !(tree.table.subtreeFlags[folder] & SubtreeFlags.HardLinks))
        return false;

      for (let at = start; at < end; at++) {
        if (!mayBeLinkedAt(batch, at) || !isCountedAt(batch, at)) continue;
        if (!parents.has(folder) || !files.has(`${folder} ${at}`))
          owners.exchange(batch, at, ELSEWHERE);
      }
      return true;
    },
    signal,
  );

  for (const [index, entry] of entries.entries()) {
    entry.hasOtherName = ({ batch, at }) =>
      mayBeLinkedAt(batch, at) && owners.get(batch, at) === ELSEWHERE;
    await entry.forEachFile(({ batch, at }) => {
      if (!mayBeLinkedAt(batch, at)) return;

      const owner = owners.get(batch, at);
      if (owner === 0) owners.exchange(batch, at, index + 1);
      else if (owner !== index + 1) entry.explained.addBytes(batch, at);
    }, signal);
  }
}
