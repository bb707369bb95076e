/** What a result says of its root, or of its several roots and their sum. */
import { wholeFoldersAt } from '../service/index/tree/chosen';
import { toEntry } from '../service/index/tree/entries';
import { ROOT } from '../service/index/tree/ids';
import type { Tree } from '../service/index/tree/tree';
import { type Entry, isLowerBound } from '../shared/entry';
import { ancestorsOf, pathBelow, rootName } from '../shared/paths';
import { entryJson } from './json';
import type { Loaded } from './load';

/** An entry, with the root that its path starts from. */
export interface Rooted {
  rootPath: string;
  entry: Entry;
}

export const rootedJson = ({ rootPath, entry }: Rooted): object => entryJson(rootPath, entry);

/** The folders on the way to several roots are none of their contents, so they are not counted. */
function totalIn(tree: Tree): Entry {
  const total = toEntry(tree, tree.entryOf(ROOT));
  if (!tree.isPartial(ROOT)) return total;

  const folders = wholeFoldersAt(tree).reduce((sum, top) => sum + tree.table.folders[top], 0);
  return { ...total, folders };
}

/** The sum of several trees lies in no folder, so its path and name are empty. */
export function sumOfParts(parts: readonly Loaded[]): Rooted {
  const totals = parts.map(({ tree }) => totalIn(tree));
  if (parts.length === 1) return { rootPath: parts[0].tree.rootPath, entry: totals[0] };

  const sumOf = (field: 'size' | 'allocated' | 'files' | 'folders'): number =>
    totals.reduce((sum, total) => sum + (total[field] ?? 0), 0);
  const entry: Entry = {
    path: '',
    name: '',
    type: 'directory',
    size: sumOf('size'),
    allocated: sumOf('allocated'),
    files: sumOf('files'),
    folders: sumOf('folders'),
    modified: null,
    progress: 'final',
    hasUnreadable: totals.some(isLowerBound) || undefined,
  };
  return { rootPath: '', entry };
}

function rootIn(tree: Tree, absolute: string): Rooted {
  const { rootPath } = tree;
  const path = pathBelow(rootPath, absolute) ?? '';
  const ref = tree.find(path);
  if (ref) return { rootPath, entry: toEntry(tree, ref) };

  // The scan never got there. The nearest folder above says why: it is a repeat, or has an error.
  const above = ancestorsOf(path)
    .flatMap((one) => tree.find(one) ?? [])
    .at(-1);
  const { leftOut, error } = toEntry(tree, above ?? tree.entryOf(ROOT));
  const unknown = { size: 0, allocated: 0, modified: null, progress: 'unmeasured' } as const;
  const name = rootName(absolute);
  return { rootPath, entry: { path, name, type: 'directory', ...unknown, leftOut, error } };
}

/** Nothing for a command that was given one source. */
export function rootsOf(parts: readonly Loaded[]): Rooted[] | undefined {
  const all = parts.flatMap(({ tree, roots = [] }) => roots.map((root) => rootIn(tree, root)));
  return all.length > 0 ? all : undefined;
}

/** The entries that lie in a tree's roots. The outermost roots, and the way to them, are dropped. */
export function* contentsAmong(tree: Tree, entries: Iterable<Entry>): Generator<Rooted> {
  const { rootPath, partial } = tree;
  const tops = new Set(wholeFoldersAt(tree).map((top) => tree.pathOf(top)));
  for (const entry of entries) {
    const isAbove =
      partial.size === 0 ? entry.path === '' : tops.has(entry.path) || partial.has(entry.path);
    if (!isAbove) yield { rootPath, entry };
  }
}
