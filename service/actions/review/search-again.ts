/** Runs a search on what a survey has found, and not on the index, which may be old. */
import { type Listing, Type } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import { copyListings } from '../../../shared/listings';
import { encodeName } from '../../../shared/names';
import { inTreeOrder, orderKey } from '../../../shared/order';
import { ancestorsOf, baseName, parentPath, pathBelow } from '../../../shared/paths';
import type { Reason } from '../../../shared/picks';
import { NO_FOLDER, ROOT } from '../../index/tree/ids';
import { updateTotals } from '../../index/tree/totals';
import { Tree } from '../../index/tree/tree';
import { parseSearch } from '../../query/search/expression';
import { search } from '../../query/search/search';
import type { PlacedEntry } from '../survey/chunks';
import { graftSurvey } from '../survey/graft';
import type { SurveyedItem } from '../survey/survey';

export type SearchReason = Extract<Reason, { kind: 'search' }>;

/** Stands in for a folder on the way to an item. Only its name matters. */
function folderNamed(name: string): Listing {
  return {
    batch: buildBatch([{ name: encodeName(name), type: Type.Directory }]),
    start: 0,
    end: 1,
  };
}

/** A tree that has only the items, by their paths from its root, and the folders that lead to them. */
async function treeOf(
  rootPath: string,
  items: ReadonlyMap<string, SurveyedItem>,
  signal: AbortSignal,
): Promise<Tree> {
  /** By folder, parents first: its entries by name, each as a listing of one. */
  const folders = new Map<string, Map<string, Listing>>();
  for (const [path, { self }] of items) {
    for (const step of [...ancestorsOf(path).slice(1), path]) {
      const entries = folders.get(parentPath(step)) ?? new Map<string, Listing>();
      folders.set(parentPath(step), entries);

      const name = baseName(step);
      const own = step === path && self && { batch: self.batch, start: self.at, end: self.at + 1 };
      if (!entries.has(name)) entries.set(name, own || folderNamed(name));
    }
  }

  const tree = new Tree(rootPath, folderNamed(''));
  for (const [path, entries] of folders) {
    const sorted = inTreeOrder([...entries], ([name, { batch, start }]) =>
      orderKey(name, batch.types[start] === Type.Directory),
    );
    const batch = copyListings(sorted.map(([, listing]) => listing));
    tree.setListing(tree.folderAt(path), { batch, start: 0, end: sorted.length });
  }

  for (const [path, item] of items) {
    const folder = tree.folderAt(path);
    if (folder !== NO_FOLDER) await graftSurvey(tree, folder, item, signal);
  }
  updateTotals(tree);
  return tree;
}

/** Returns a test for the entries of the items, which must lie below the folder that was searched. */
export async function searchAgain(
  items: readonly SurveyedItem[],
  { query, folder }: SearchReason,
  signal: AbortSignal,
): Promise<(entry: PlacedEntry) => boolean> {
  const pathOf = ({ absolute }: SurveyedItem): string => pathBelow(folder, absolute) ?? '';
  const below = items.filter(pathOf).map((item) => [pathOf(item), item] as const);
  const tree = await treeOf(folder, new Map(below), signal);
  const isMatch = (await search(tree, ROOT, parseSearch(query), signal)).toFilter();

  return (entry) => {
    // The tree shares the survey's listings, but has copies of the items' own entries.
    const ref = entry.parent ? entry : tree.find(pathOf(entry.item));
    return ref !== undefined && isMatch(ref);
  };
}
