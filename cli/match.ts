import { NO_FOLDER, ROOT } from '../service/index/tree/ids';
import type { EntryFilter } from '../service/index/tree/traverse';
import type { Tree } from '../service/index/tree/tree';
import { parseQuery, type Query, termsOf } from '../service/query/search/query';
import { search } from '../service/query/search/search';
import { printable } from '../shared/names';
import { absolutePath } from '../shared/paths';
import { asFilter, splitList } from '../shared/search-terms';
import { warn } from './output';

/** The term with `untouched:` for each `older:` that is not negated. */
function withUntouched(term: string): string {
  const filter = asFilter(term);
  if (filter?.name === 'older') return `untouched:${filter.value}`;
  return filter?.name === 'any' ? `any:${splitList(filter.value).map(withUntouched).join()}` : term;
}

/** A query for the folders that match only because `older:` goes by their own date. */
function queryForTouched(text: string, query: Query): Query | undefined {
  const terms = termsOf(text);
  const strictTerms = terms.map(withUntouched);
  if (strictTerms.every((term, index) => term === terms[index])) return undefined;

  const strict = parseQuery(strictTerms.join(' '));
  return {
    ...query,
    matches: (ref, tree, root) =>
      ref.folder !== NO_FOLDER &&
      query.matches(ref, tree, root) &&
      !strict.matches(ref, tree, root),
  };
}

/** Hints once, and only when the command asks about such a folder, which one for files never does. */
function withHint(tree: Tree, isMatch: EntryFilter, isTouched: EntryFilter): EntryFilter {
  let hasHinted = false;

  return (ref) => {
    if (!hasHinted && ref.folder !== NO_FOLDER && isTouched(ref)) {
      hasHinted = true;
      const path = printable(absolutePath(tree.rootPath, tree.pathOfEntry(ref)));
      warn(
        `older: goes by a folder's own date, so it matches ${path}, which may hold newer files. Use untouched: to match only folders in which every file is that old.`,
      );
    }
    return isMatch(ref);
  };
}

/** Parses the `--match` query at once, so that a bad one fails before the scan. */
export function compileMatch(text: string): (tree: Tree) => Promise<EntryFilter> {
  const query = parseQuery(text);
  const touched = queryForTouched(text, query);

  return async (tree) => {
    const isMatch = (await search(tree, ROOT, query)).toFilter();
    if (!touched) return isMatch;
    return withHint(tree, isMatch, (await search(tree, ROOT, touched)).toFilter());
  };
}
