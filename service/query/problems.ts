import { isCountedAt } from '../../shared/batch';
import { causeOf, type Problem } from '../../shared/errors';
import { SubtreeFlags } from '../tree/folder-table';
import { type EntryRef, NO_FOLDER, TOP } from '../tree/ids';
import type { Tree } from '../tree/tree';
import { errorOf } from './entries';
import { ListingCursor } from './traverse';

/** The entries that count and could not be read, in tree order. */
export function* unreadableEntries(tree: Tree): Generator<EntryRef> {
  const stack = [new ListingCursor(tree, TOP)];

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
export function problemsIn(tree: Tree, limit: number = Number.POSITIVE_INFINITY): Problem[] {
  const problems: Problem[] = [];
  for (const ref of unreadableEntries(tree)) {
    if (problems.push({ path: tree.pathOfEntry(ref), ...causeOf(errorOf(tree, ref)) }) >= limit)
      break;
  }
  return problems;
}
