/** The search language: see docs/using.md. */
import { globToRegExp } from '../../native/patterns';
import { nameAt, type Position, Type } from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import type { Measure } from '../../shared/entry';
import { messageOf } from '../../shared/errors';
import { KINDS } from '../../shared/kinds';
import { modifiedOf } from '../query/entries';
import { decodeExtension, extensionAt, kindAt } from '../query/extension';
import type { EntryRef } from '../tree/ids';
import { bytesOf } from '../tree/totals';
import type { Tree } from '../tree/tree';
import {
  type Interval,
  parseAge,
  parseComparison,
  parseDate,
  parseSize,
  queryError,
} from './quantities';
import { type Prefilter, wordMatcher, wordPrefilter } from './words';

type Predicate = (ref: EntryRef, tree: Tree) => boolean;

export interface Query {
  matches: Predicate;
  /** The query has a regular expression or a glob, which could backtrack without end. */
  hasRegExp: boolean;
  prefilter?: Prefilter;
}

/** A phrase in quotes, a regular expression, or anything else up to a space. */
const TERM = /"([^"]*)"|\/((?:\\.|[^\\/])+)\/(\S*)|\S+/gs;

const TYPES: Record<string, number> = {
  folder: Type.Directory,
  directory: Type.Directory,
  file: Type.File,
  link: Type.Symlink,
  symlink: Type.Symlink,
  other: Type.Other,
};

function within(
  { first, after }: Interval,
  read: (tree: Tree, ref: EntryRef) => number,
): Predicate {
  return (ref, tree) => {
    const value = read(tree, ref);
    return value >= first && value < after;
  };
}

function oneOf(value: string, choices: readonly string[]): string {
  if (choices.includes(value.toLowerCase())) return value.toLowerCase();
  throw queryError(value, `is not one of: ${choices.join(', ')}.`);
}

function bySize(measure: Measure): (value: string) => Predicate {
  return (value) =>
    within(parseComparison(value, parseSize), (tree, ref) => bytesOf(tree, ref, measure));
}

function filesWhere(read: (batch: Batch, at: Position) => string, wanted: string): Predicate {
  return ({ batch, at }) => batch.types[at] === Type.File && read(batch, at) === wanted;
}

const FILTERS: Record<string, (value: string) => Predicate> = {
  size: bySize('size'),
  allocated: bySize('allocated'),
  modified: (value) => within(parseComparison(value, parseDate), modifiedOf),
  older: (value) => within({ first: -Infinity, after: Date.now() - parseAge(value) }, modifiedOf),
  newer: (value) => within({ first: Date.now() - parseAge(value), after: Infinity }, modifiedOf),
  type(value) {
    const type = TYPES[oneOf(value, Object.keys(TYPES))];
    return ({ batch, at }) => batch.types[at] === type;
  },
  kind: (value) => filesWhere(kindAt, oneOf(value, KINDS)),
  ext: (value) =>
    filesWhere(
      (batch, at) => decodeExtension(extensionAt(batch, at)),
      value.toLowerCase().replace(/^\.|^-$/, ''),
    ),
};

function filterFor(term: string, name: string, value: string): Predicate {
  if (!Object.hasOwn(FILTERS, name)) {
    const known = Object.keys(FILTERS).join(', ');
    throw queryError(term, `is not a filter (${known}). Put it in quotes to look for that text.`);
  }
  if (value === '') throw queryError(term, 'needs a value straight after the colon.');
  return FILTERS[name](value);
}

function expressionFor(term: string, source: string, flags: string): RegExp {
  if (!/^i?$/.test(flags)) throw queryError(term, 'has text after its closing slash.');
  try {
    return new RegExp(source.normalize('NFC'), 'is');
  } catch (error) {
    const reason = messageOf(error).split(': ').at(-1)?.toLowerCase();
    throw queryError(term, `is not a regular expression: ${reason}.`);
  }
}

function parseTerm([term, phrase, source, flags]: RegExpMatchArray): Predicate | RegExp {
  if (source !== undefined) return expressionFor(term, source, flags);

  if (phrase === undefined) {
    const [, name, value] = /^([a-z]+):(.*)$/is.exec(term) ?? [];
    if (name) return filterFor(term, name.toLowerCase(), value);
    if (term.startsWith('"')) throw queryError(term, 'lacks its closing quote.');
    if (term.startsWith('/')) throw queryError(term, 'lacks its closing slash.');
    if (term.includes('/')) throw queryError(term, 'has a slash, which no name does.');
    if (/[*?]/.test(term)) return globToRegExp(term.normalize('NFC'), { ignoreCase: true });
  }

  const isIn = wordMatcher(phrase ?? term);
  return ({ batch, at }) => isIn(batch, at);
}

/** The substrings that a name must contain to match a term. */
function wordsIn([term, phrase, source]: RegExpMatchArray): string[] {
  if (phrase !== undefined) return [phrase];
  // A glob's literal parts are known only if its only special characters are `*` and `?`.
  return source === undefined && /^[\w.*? -]+$/.test(term) ? term.split(/[*?]/) : [];
}

/** Throws an EQUERY error that says what is wrong. */
export function parseQuery(text: string): Query {
  const found = [...text.matchAll(TERM)].filter(([term]) => term !== '""');
  const terms = found.map(parseTerm);
  const [longestWord] = found.flatMap(wordsIn).sort((left, right) => right.length - left.length);
  if (terms.length === 0) throw queryError(text, 'has nothing to search for.');

  const expressions = terms.filter((term) => term instanceof RegExp);
  const tests = terms.filter((term): term is Predicate => !(term instanceof RegExp));
  if (expressions.length > 0) {
    tests.push(({ batch, at }) => {
      const name = nameAt(batch, at).normalize('NFC');
      return expressions.every((expression) => expression.test(name));
    });
  }

  return {
    matches: tests.reduce((left, right) => (ref, tree) => left(ref, tree) && right(ref, tree)),
    hasRegExp: expressions.length > 0,
    prefilter: longestWord?.length > 1 ? wordPrefilter(longestWord) : undefined,
  };
}
