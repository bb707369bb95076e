/** The terms of a search, and `--match`, which is a list of them: see docs/using.md. */
import { globToRegExp } from '../../../native/engine/glob';
import { nameAt } from '../../../shared/batch';
import { messageOf } from '../../../shared/errors';
import { separatorOf } from '../../../shared/paths';
import {
  asFilter,
  FILTER_NAMES,
  joinSpacedValues,
  splitList,
  splitTerms,
} from '../../../shared/search-terms';
import type { TermContext } from './dates';
import { allOf, anyOf, FILTERS, type Predicate } from './filters';
import { byPath } from './path-filter';
import { queryError } from './quantities';
import { type Prefilter, wordMatcher, wordPrefilter } from './words';

export interface Query {
  matches: Predicate;
  /** The query may have a regular expression or a glob, which could backtrack without end. */
  hasRegExp: boolean;
  prefilter?: Prefilter;
}

const PHRASE = /^"([^"]*)"$/s;
const EXPRESSION = /^\/((?:\\.|[^\\/])+)\/i?$/s;

function byName(expression: RegExp): Predicate {
  return ({ batch, at }) => expression.test(nameAt(batch, at).normalize('NFC'));
}

function byExpression(term: string, source: string): Predicate {
  try {
    return byName(new RegExp(source.normalize('NFC'), 'is'));
  } catch (error) {
    const reason = messageOf(error).split(': ').at(-1)?.toLowerCase();
    throw queryError(term, `is not a regular expression: ${reason}.`);
  }
}

/** In a search, a bar outside brackets also separates globs, as in `*.jpg|*.png`. */
export function byGlob(glob: string): Predicate {
  const globs = /^[^()]*\|[^()]*$/.test(glob) ? [glob, `@(${glob})`] : [glob];
  return anyOf(
    globs.map((one) => byName(globToRegExp(one.normalize('NFC'), { ignoreCase: true }))),
  );
}

function byText(text: string, isLiteral: boolean): Predicate {
  if (text.includes('/')) return byPath(text, isLiteral);

  const inName = byTextInName(text, isLiteral);
  if (!text.includes('\\')) return inName;

  // In a scan from Windows, a backslash may also separate folders.
  const inPath = byPath(text, isLiteral);
  return (ref, tree, root) =>
    inName(ref, tree, root) || (separatorOf(tree.rootPath) !== '/' && inPath(ref, tree, root));
}

function byTextInName(text: string, isLiteral: boolean): Predicate {
  if (!isLiteral && /[*?]/.test(text)) return byGlob(text);

  const isIn = wordMatcher(text);
  return ({ batch, at }) => isIn(batch, at);
}

function parseFilter(term: string, name: string, value: string, context: TermContext): Predicate {
  if (!FILTER_NAMES.some((known) => known === name)) {
    // A path on Windows.
    if (name.length === 1 && value.startsWith('\\')) return byPath(term, false);
    throw queryError(
      term,
      `is not a filter (${FILTER_NAMES.join(', ')}). Put it in quotes to look for that text.`,
    );
  }
  if (splitList(value).length === 0)
    throw queryError(term, 'needs a value straight after the colon.');

  if (name === 'any') return anyOf(splitList(value).map((item) => parseTerm(item, context)));
  if (name === 'not') {
    const matches = parseTerm(value, { ...context, isNegated: !context.isNegated });
    return (ref, tree, root) => !matches(ref, tree, root);
  }
  if (name !== 'path') return FILTERS[name](value, context);

  const phrase = PHRASE.exec(value)?.[1];
  if (phrase === undefined && value.startsWith('"'))
    throw queryError(term, 'lacks its closing quote.');
  return byPath(phrase ?? value, phrase !== undefined);
}

export function parseTerm(term: string, context: TermContext): Predicate {
  const phrase = PHRASE.exec(term)?.[1];
  if (phrase !== undefined) return byText(phrase, true);

  const source = EXPRESSION.exec(term)?.[1];
  if (source !== undefined) return byExpression(term, source);

  const filter = asFilter(term);
  if (filter) return parseFilter(term, filter.name, filter.value, context);
  if (term.startsWith('"')) throw queryError(term, 'lacks its closing quote.');
  if (/^\/[^/]*(?:[\\^$]|\.[*+])[^/]*$/.test(term))
    throw queryError(term, 'lacks its closing slash.');
  if (/^\/[^/]*(?:[\\^$]|\.[*+])[^/]*\/./.test(term))
    throw queryError(term, 'has text after its closing slash.');
  return byText(term, false);
}

/** The substrings that a name must contain to match a term. */
function wordsIn(term: string): string[] {
  const phrase = PHRASE.exec(term)?.[1];
  if (phrase !== undefined) return /[/\\]/.test(phrase) ? [] : [phrase];
  // A glob's literal parts are known only if its only special characters are `*` and `?`.
  return /^[\w.*? -]+$/.test(term) ? term.split(/[*?]/) : [];
}

export function termsOf(text: string): string[] {
  return joinSpacedValues(splitTerms(text));
}

/** Patterns and paths cost the most, so they are tried last. */
export function isCostly(term: string): boolean {
  return /[*?/[{]|path:/i.test(term);
}

/** Takes terms that every match has to match. */
export function prefilterFor(terms: readonly string[]): Prefilter | undefined {
  const [longestWord] = terms.flatMap(wordsIn).sort((left, right) => right.length - left.length);
  return longestWord?.length > 1 ? wordPrefilter(longestWord) : undefined;
}

/** Reads the text of `--match`. Throws an EQUERY error that says what is wrong. */
export function parseQuery(text: string): Query {
  const terms = termsOf(text);
  if (terms.length === 0) throw queryError(text, 'has nothing to search for.');

  const tests = terms
    .sort((left, right) => +isCostly(left) - +isCostly(right))
    .map((term) => parseTerm(term, { folderDate: 'own', isNegated: false }));
  return { matches: allOf(tests), hasRegExp: terms.some(isCostly), prefilter: prefilterFor(terms) };
}
