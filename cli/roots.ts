/** What a result says of its root, or of its several roots and their sum. */
import { wholeFoldersAt } from '../service/index/tree/chosen';
import { toEntry } from '../service/index/tree/entries';
import { ROOT } from '../service/index/tree/ids';
import type { Tree } from '../service/index/tree/tree';
import type { Entry } from '../shared/entry';
import { ancestorsOf, pathBelow, rootName } from '../shared/paths';
import { entryJson } from './json';
import type { Loaded } from './load';

/** The folders on the way to several roots are none of their contents, so they are not counted. */
export function totalEntry(tree: Tree): Entry {
  const total = toEntry(tree, tree.entryOf(ROOT));
  if (!tree.isPartial(ROOT)) return total;

  const folders = wholeFoldersAt(tree).reduce((sum, top) => sum + tree.table.folders[top], 0);
  return { ...total, folders };
}

function rootEntry(tree: Tree, absolute: string): Entry {
  const path = pathBelow(tree.rootPath, absolute) ?? '';
  // A root inside a repeat was never read, and is a repeat as well.
  const ref = [...ancestorsOf(path), path].flatMap((one) => tree.find(one) ?? []).at(-1);
  return { ...toEntry(tree, ref ?? tree.entryOf(ROOT)), path, name: rootName(absolute) };
}

/** Nothing for a command that was given one source. */
export function rootEntries({ tree, roots }: Loaded): Entry[] | undefined {
  return roots?.map((root) => rootEntry(tree, root));
}

/** The JSON fields that several sources add. */
export function rootsJson(loaded: Loaded): object {
  return { roots: rootEntries(loaded)?.map((entry) => entryJson(loaded.tree.rootPath, entry)) };
}

/** Accepts what lies in the roots, and so neither the outermost of them nor the way to them. */
export function contentsFilter(tree: Tree): (entry: Entry) => boolean {
  const tops = new Set(wholeFoldersAt(tree).map((top) => tree.pathOf(top)));
  return ({ path }) => !tops.has(path) && !tree.partial.has(path);
}
