/** Whether the index still has an entry of a search, as it was when the search began. */
import { numberAt } from '../../shared/batch';
import { State } from '../tree/folder-table';
import { type EntryRef, NO_FOLDER } from '../tree/ids';
import { itemsIn } from '../tree/totals';
import type { Tree } from '../tree/tree';
import { type FrozenEntry, type FrozenFolder, folderOf, pathOf } from './frozen-tree';

/** A quick test, for the many groups that nobody is looking at. It misses a file that was rewritten. */
export function mayHaveGone(tree: Tree, { parent: { id, start, end } }: FrozenEntry): boolean {
  return tree.has(id, State.Removed) || tree.table.count[id] !== end - start;
}

function unchangedFile(tree: Tree, member: FrozenEntry): EntryRef | undefined {
  const { parent, at } = member;
  const { batch, start } = tree.listingOf(parent.id);
  if (batch === parent.batch && start === parent.start) {
    return { parent: parent.id, batch, at, folder: NO_FOLDER };
  }

  const now = tree.find(pathOf(member));
  const agrees = (column: 'types' | 'sizes' | 'times'): boolean =>
    Object.is(now && numberAt(now.batch, column, now.at), numberAt(parent.batch, column, at));
  return agrees('types') && agrees('sizes') && agrees('times') ? now : undefined;
}

function unchangedFolder(
  tree: Tree,
  { path, items, treeSize }: FrozenFolder,
): EntryRef | undefined {
  const folder = tree.folderAt(path);
  const isSame =
    folder !== NO_FOLDER && itemsIn(tree, folder) === items && tree.table.size[folder] === treeSize;
  return isSame ? tree.entryOf(folder) : undefined;
}

/** Where the index has it now. Nothing if it has gone or changed. */
export function unchangedEntry(tree: Tree, member: FrozenEntry): EntryRef | undefined {
  const folder = folderOf(member);
  return folder ? unchangedFolder(tree, folder) : unchangedFile(tree, member);
}
