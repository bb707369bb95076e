import type { EntryFilter } from '../service/query/traverse';
import { parseQuery } from '../service/search/query';
import { search } from '../service/search/search';
import { ROOT } from '../service/tree/ids';
import type { Tree } from '../service/tree/tree';

/** Parses the `--match` query at once, so that a bad one fails before the scan. */
export function compileMatch(text: string): (tree: Tree) => Promise<EntryFilter | undefined> {
  const query = parseQuery(text);
  return async (tree) => query && (await search(tree, ROOT, query)).toFilter();
}
