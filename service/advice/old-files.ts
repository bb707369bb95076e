import { isCountedAt, type Listing, modifiedAt, Type } from '../../shared/batch';
import type { Entry, Measure } from '../../shared/entry';
import { OLD_FILES } from '../../shared/freeing';
import { isTrash, toEntry } from '../index/tree/entries';
import { State } from '../index/tree/folder-table';
import type { FolderId } from '../index/tree/ids';
import { visitFolders } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';
import { isProtectedFolder } from './protected';
import { matchRule } from './rebuildable/match';

/** Large files that have not changed for a year, largest first. None lies in a protected folder. */
export async function findOldFiles(
  tree: Tree,
  root: FolderId,
  { measure, signal }: { measure: Measure; signal?: AbortSignal },
): Promise<Entry[]> {
  const { minBytes, minAgeMs } = OLD_FILES;
  const changedBefore = Date.now() - minAgeMs;
  const found: Entry[] = [];

  function visit(folder: FolderId, { batch, start, end }: Listing): boolean {
    if (tree.has(folder, State.Removed) || tree.table.allocated[folder] < minBytes) return false;
    if (isProtectedFolder(tree, folder, root) || matchRule(tree, folder) || isTrash(tree, folder))
      return false;

    for (let at = start; at < end; at++) {
      const isLarge = batch.types[at] === Type.File && batch.allocated[at] >= minBytes;
      if (isLarge && modifiedAt(batch, at) < changedBefore && isCountedAt(batch, at)) {
        found.push(toEntry(tree, tree.entryAt(folder, at - start)));
      }
    }
    return true;
  }

  await visitFolders(tree, root, visit, signal);
  return found.sort((left, right) => right[measure] - left[measure]);
}
