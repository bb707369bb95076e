/** Turns a search in the window's grammar into a query. shared/search-grammar.ts parses it. */
import { nameAt } from '../../../shared/batch';
import {
  type Expression,
  parseExpression,
  requiredParts,
  termsIn,
} from '../../../shared/search-grammar';
import { asFilter } from '../../../shared/search-terms';
import { reachesIntoFolders } from '../../../shared/typed-search';
import { allOf, anyOf, inFolderThat, type Predicate } from './filters';
import { byGlob, isCostly, parseTerm, prefilterFor, type Query } from './query';
import { foldCase } from './words';

/** A set or a list with no wildcard, as in `log.[0-9]`. A set with nothing around it is a name's. */
const HAS_SET_OR_LIST = /^(?!\[[^\]]*\]$)[^"/]*(?:\[.+\]|\{.+(?:,|\.\.).+\})[^/]*$/s;

/** Passes a name that has the word apart from other letters: `old` is in `OldPhotos`, not in `Folder`. */
function byWholeWord(word: string): Predicate {
  const escaped = foldCase(word).replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
  const expression = new RegExp(`(?<![\\p{L}\\p{M}])${escaped}(?![\\p{L}\\p{M}])`, 'u');

  return ({ batch, at }) => {
    const name = nameAt(batch, at);
    const spaced = name.replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ');
    return expression.test(foldCase(name)) || expression.test(foldCase(spaced));
  };
}

function byTerm(term: string, isNegated: boolean): Predicate {
  // `name:` only keeps a negation from reaching into folders.
  const filter = asFilter(term);
  const text = filter?.name === 'name' && filter.value ? filter.value : term;

  const asInMatch = parseTerm(text, { folderDate: 'lastChange', isNegated });
  const hasSet = !asFilter(text) && HAS_SET_OR_LIST.test(text);
  const own = hasSet ? anyOf([asInMatch, byGlob(text)]) : asInMatch;
  if (!isNegated || !reachesIntoFolders(term)) return own;

  // Someone who leaves out `node_modules` means what is in it too.
  const phrase = /^"(.*)"$/s.exec(text)?.[1];
  const isGlob = phrase === undefined && (hasSet || /[*?]/.test(text));
  return anyOf([own, inFolderThat(isGlob ? own : byWholeWord(phrase ?? text))]);
}

function hasCostlyTerm(expression: Expression): boolean {
  return termsIn(expression).some(({ text }) => isCostly(text));
}

function predicateFor(expression: Expression, isNegated: boolean): Predicate {
  if (expression.kind === 'term') return byTerm(expression.text, isNegated);
  if (expression.kind === 'not') {
    const inner = predicateFor(expression.inner, !isNegated);
    return (ref, tree, root) => !inner(ref, tree, root);
  }

  const tests = [...expression.parts]
    .sort((left, right) => +hasCostlyTerm(left) - +hasCostlyTerm(right))
    .map((part) => predicateFor(part, isNegated));
  return expression.kind === 'and' ? allOf(tests) : anyOf(tests);
}

/** A query serves one search of one tree. Throws an EQUERY error for a term that is wrong. */
export function queryFor(expression: Expression): Query {
  const required = requiredParts(expression).flatMap((part) =>
    part.kind === 'term' ? part.text : [],
  );
  return {
    matches: predicateFor(expression, false),
    hasRegExp: hasCostlyTerm(expression),
    prefilter: prefilterFor(required),
  };
}

export function parseSearch(text: string): Query {
  return queryFor(parseExpression(text));
}
