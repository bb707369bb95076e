import { NO_FOLDER, ROOT } from '../service/index/tree/ids';
import type { EntryFilter } from '../service/index/tree/traverse';
import type { Tree } from '../service/index/tree/tree';
import { queryFor } from '../service/query/search/expression';
import { parseQuery, type Query, termsOf } from '../service/query/search/query';
import { search } from '../service/query/search/search';
import { printable } from '../shared/names';
import { absolutePath } from '../shared/paths';
import { parseExpression } from '../shared/search-grammar';
import { asFilter, splitList } from '../shared/search-terms';
import { operatorHint } from '../shared/typed-search';
import type { ScanFlags } from './flags';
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

type Find = (tree: Tree) => Promise<EntryFilter>;

function compileMatch(text: string): Find {
  const query = parseQuery(text);
  const touched = queryForTouched(text, query);

  return async (tree) => {
    const isMatch = (await search(tree, ROOT, query)).toFilter();
    if (!touched) return isMatch;
    return withHint(tree, isMatch, (await search(tree, ROOT, touched)).toFilter());
  };
}

function compileSearch(text: string): Find {
  const expression = parseExpression(text);
  const query = queryFor(expression);
  const hint = operatorHint(expression);
  if (hint) warn(hint);
  return async (tree) => (await search(tree, ROOT, query)).toFilter();
}

/** Parses `--search` or `--match` at once, so that a bad query fails before the scan. */
export function compileQuery({ match = '', search: typed }: ScanFlags): Find {
  return typed === undefined ? compileMatch(match) : compileSearch(typed);
}
