import { isCountedAt } from '../../shared/batch';
import { causeOf, type Problem } from '../../shared/errors';
import { errorOf } from '../index/tree/entries';
import { SubtreeFlags } from '../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER, ROOT } from '../index/tree/ids';
import { unreadableBelow } from '../index/tree/totals';
import { ListingCursor } from '../index/tree/traverse';
import type { Tree } from '../index/tree/tree';

/** The entries that count and could not be read, in tree order. */
function* unreadableEntries(tree: Tree, root: FolderId = ROOT): Generator<EntryRef> {
  const self = tree.entryOf(root);
  if (errorOf(tree, self)) yield self;
  if (!(tree.table.subtreeFlags[root] & SubtreeFlags.Unreadable)) return;

  const stack = [new ListingCursor(tree, root)];

  while (stack.length > 0) {
    const ref = stack[stack.length - 1].next();
    if (!ref) {
      stack.pop();
      continue;
    }
    if (!isCountedAt(ref.batch, ref.at)) continue;

    if (errorOf(tree, ref)) yield ref;
    if (ref.folder !== NO_FOLDER && tree.table.subtreeFlags[ref.folder] & SubtreeFlags.Unreadable) {
      stack.push(new ListingCursor(tree, ref.folder));
    }
  }
}

/** The tree's read errors, with paths relative to the root. */
export function problemsIn(
  tree: Tree,
  limit: number = Number.POSITIVE_INFINITY,
  root: FolderId = ROOT,
): Problem[] {
  const problems: Problem[] = [];
  for (const ref of unreadableEntries(tree, root)) {
    if (problems.push({ path: tree.pathOfEntry(ref), ...causeOf(errorOf(tree, ref)) }) >= limit)
      break;
  }
  return problems;
}

export function countProblems(tree: Tree, root: FolderId = ROOT): number {
  return unreadableBelow(tree, root) + (errorOf(tree, tree.entryOf(root)) ? 1 : 0);
}
