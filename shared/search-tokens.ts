/** Divides a typed search into terms, operators and brackets. shared/search-grammar.ts makes a tree of them. */
import { asFilter, EXPRESSION, joinSpacedValues, PHRASE, splitList } from './search-terms';

export type Operator = 'AND' | 'OR' | 'NOT' | '(' | ')';

/** A term has several texts if it was typed as a list, such as `*.jpg;*.png`. Any of them may match. */
export type Token = Operator | { texts: string[] };

const OPERATORS = new Map<string, Operator>([
  ['AND', 'AND'],
  ['&&', 'AND'],
  ['OR', 'OR'],
  ['|', 'OR'],
  ['||', 'OR'],
  ['NOT', 'NOT'],
]);

const SIZE_UNIT = '(?:[kmgtp]i?b?|b|(?:kilo|mega|giga|tera)?bytes?)';
const BARE_COMPARISON = new RegExp(String.raw`^[<>]=?[\d.,]*\d${SIZE_UNIT}$`, 'i');
const BARE_RANGE = new RegExp(String.raw`^\d[\d.,]*${SIZE_UNIT}\.\.\d[\d.,]*${SIZE_UNIT}$`, 'i');
const IS_SIZE_UNIT = new RegExp(`^${SIZE_UNIT}$`, 'i');
const PATTERN = /[*?]|^\.\w+$/;

/** Text in which spaces and brackets mean nothing: a phrase, a regular expression, or an escaped bracket. */
const OPAQUE = new RegExp(
  String.raw`${PHRASE}|(?<=^|[\s(,]|(?:^|[\s(])-|not:|any:)${EXPRESSION}(?![^\s),])|\\[()]|\[[()]\]`,
  'gis',
);
/** An operator ends a word without a space where it touches a bracket, as in `NOT(a)OR(b)`. */
const WORD = /(?<![^\s()])(?:AND|OR|NOT)(?![^\s()])|(?:(?!(?<=[()])(?:AND|OR|NOT)(?![^\s()]))\S)+/g;

/** A piece of the text. `mask` is as long, and has the opaque parts blotted out. */
interface Word {
  text: string;
  mask: string;
}

function wordsOf(text: string): Word[] {
  const mask = text.replace(OPAQUE, (found) => '"'.repeat(found.length));
  return Array.from(mask.matchAll(WORD), ({ 0: found, index }) => ({
    text: text.slice(index, index + found.length),
    mask: found,
  }));
}

/** The position of the bracket that closes the one at the start, or -1. */
function closingOf(mask: string): number {
  let depth = 0;
  return mask.split('').findIndex((character) => {
    depth += Number(character === '(') - Number(character === ')');
    return depth === 0;
  });
}

const surplusOf = (mask: string): number => mask.split('(').length - mask.split(')').length;

/**
 * Takes the brackets and the minus off a word. A pair that opens and closes within the word is part of
 * a name, as in `*(1)*`. One around a whole word groups it, unless that looks like the `(1)` of a name.
 */
function piecesOf({ text, mask }: Word, hasOperators: boolean): (Operator | { text: string })[] {
  const inner = (start: number, end = text.length) =>
    piecesOf({ text: text.slice(start, end), mask: mask.slice(start, end) }, hasOperators);
  const operator = OPERATORS.get(text);
  if (operator) return [operator];
  if (text === '' || text === '""') return [];
  if (/^-[^-)]/.test(mask)) return ['NOT', ...inner(1)];
  if (mask.endsWith(')') && surplusOf(mask) < 0) return [...inner(0, text.length - 1), ')'];

  // In `(a OR b)(c OR d)`, one word has the end of a group and the start of the next.
  const end = closingOf(`(${mask}`) - 1;
  if (hasOperators && end >= 0 && mask[end + 1] === '(')
    return [...inner(0, end), ')', ...inner(end + 1)];

  // A bar between plain words means OR. Between globs it is the glob's own.
  if (hasOperators && /^[^*?:"/()|]+(?:\|[^*?:"/()|]+)+$/.test(mask))
    return [
      '(',
      ...text
        .split('|')
        .flatMap((word) => ['OR' as const, { text: word }])
        .slice(1),
      ')',
    ];
  if (!mask.startsWith('(')) return [{ text }];

  const closing = closingOf(mask);
  if (closing < 0) return ['(', ...inner(1)];

  const isName = /^\(\d*\)$/.test(mask) || (!hasOperators && !/[*?:"]/.test(mask));
  const isWrapped = closing === text.length - 1 && !/\|.*[*?]|[*?].*\|/.test(mask);
  return isWrapped && !isName ? ['(', ...inner(1, closing), ')'] : [{ text }];
}

/** Joins `>`, `1` and `GB`, and `size:>100` and `MB`. */
function joinSizes(terms: readonly string[]): string[] {
  const joined: string[] = [];

  for (let at = 0; at < terms.length; at++) {
    const length = /^[<>]/.test(terms[at])
      ? [1, 2, 3].find((count) => BARE_COMPARISON.test(terms.slice(at, at + count).join('')))
      : undefined;
    const last = joined.at(-1) ?? '';
    const isInSize = /^(?:size|allocated):[<>=]*$/i.test(last) && /^[<>=\d.]/.test(terms[at]);
    const isUnit = /^(?:size|allocated):.*\d$/i.test(last) && IS_SIZE_UNIT.test(terms[at]);

    if (isInSize || isUnit) {
      joined[joined.length - 1] += terms[at];
    } else if (length) {
      joined.push(`size:${terms.slice(at, at + length).join('')}`);
      at += length - 1;
    } else {
      joined.push(terms[at]);
    }
  }
  return joined;
}

/** Mends `size > 1mb` and `1mb..2mb`. */
function withSizeFilters(terms: readonly string[]): string[] {
  return terms.map((term, at) => {
    if (/^size$/i.test(term) && /^[<>]/.test(terms[at + 1] ?? '')) return 'size:';
    if (/^size[<>]/i.test(term)) return `size:${term.slice('size'.length)}`;
    return BARE_RANGE.test(term) ? `size:${term}` : term;
  });
}

/** Finds lists such as `*.jpg;*.png`, also with a comma, and with a space after it. */
function withLists(terms: readonly string[]): Token[] {
  const joined: string[] = [];
  for (const term of terms) {
    const last = joined.at(-1) ?? '';
    const continues =
      /^[^"/].*[;,]$/s.test(last) && PATTERN.test(last.slice(0, -1)) && PATTERN.test(term);
    if (continues) joined[joined.length - 1] += term;
    else joined.push(term);
  }

  return joined.map((term, at) => {
    const isBetweenPatterns =
      PATTERN.test(joined[at - 1] ?? '') && PATTERN.test(joined[at + 1] ?? '');
    if (term === 'or' && isBetweenPatterns) return 'OR';

    const parts = splitList(term.replaceAll(';', ','));
    const isList =
      !/^["/]/.test(term) &&
      !asFilter(term) &&
      parts.every((part) => PATTERN.test(part)) &&
      (parts.length > 1 || parts[0] === term.slice(0, -1));
    return { texts: isList ? parts : [term] };
  });
}

/** Without operators, brackets that do not pair up belong to a name, as in `1) intro`. */
function piecesIn(text: string): (Operator | { text: string })[] {
  const words = wordsOf(text);
  const hasOperators = words.some(({ mask }) => OPERATORS.has(mask) || /^\(*-[^-]/.test(mask));
  const pieces = words.flatMap((word) => piecesOf(word, hasOperators));

  const brackets = pieces.filter((piece) => piece === '(' || piece === ')').join('');
  const isPaired = closingOf(`(${brackets})`) === brackets.length + 1;
  return isPaired || hasOperators ? pieces : words;
}

export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let terms: string[] = [];
  function endRun(): void {
    tokens.push(...withLists(joinSpacedValues(joinSizes(withSizeFilters(terms)))));
    terms = [];
  }

  for (const piece of piecesIn(text)) {
    if (typeof piece === 'string') {
      endRun();
      tokens.push(piece);
    } else {
      terms.push(piece.text);
    }
  }
  endRun();
  return tokens;
}
