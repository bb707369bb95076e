/**
 * Rewrites what people type in the search field into the search language. `--match` does not do
 * this, because these forms already mean something there: `OR` is a word to look for.
 */
import { asFilter, joinSpacedValues, splitList, splitTerms } from './search-terms';

export const ENTRY_CHOICES = { files: 'Files', folders: 'Folders', both: 'Both' };
export type EntryChoice = keyof typeof ENTRY_CHOICES;

const SIZE_UNIT = '(?:[kmgtp]i?b?|b|(?:kilo|mega|giga|tera)?bytes?)';
const BARE_COMPARISON = new RegExp(String.raw`^[<>]=?[\d.,]*\d${SIZE_UNIT}$`, 'i');
const BARE_RANGE = new RegExp(String.raw`^\d[\d.,]*${SIZE_UNIT}\.\.\d[\d.,]*${SIZE_UNIT}$`, 'i');
const IS_SIZE_UNIT = new RegExp(`^${SIZE_UNIT}$`, 'i');
const PATTERN = /[*?]|^\.\w+$/;
/** A size, an age or a negation, alone or in a list. A glob negates with `!(`, an expression with `(?!`. */
const FOR_FILES =
  /^(?:any:(?:.*,)?)?(?:size|allocated|modified|older|newer|untouched|not):|^[^"]*(?:!\(|\(\?<?!)/i;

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

/** `*.jpg;*.png`, also with a space or a comma between them. */
function joinPatternLists(terms: readonly string[]): string[] {
  const joined: string[] = [];
  for (const term of terms) {
    const last = joined.at(-1) ?? '';
    const continues =
      /^[^"/].*[;,]$/s.test(last) && PATTERN.test(last.slice(0, -1)) && PATTERN.test(term);
    if (continues) joined[joined.length - 1] += term;
    else joined.push(term);
  }

  return joined.map((term) => {
    const parts = splitList(term.replaceAll(';', ','));
    const isList = /[;,]/.test(term) && !/^["/-]/.test(term) && !asFilter(term);
    if (!isList || !parts.every((part) => PATTERN.test(part))) return term;
    return parts.length > 1
      ? `any:${parts.join(',')}`
      : parts[0] === term.slice(0, -1)
        ? parts[0]
        : term;
  });
}

/** Turns `-term` into `NOT` and the term, so that the term is read as it would be without the minus. */
function separateMinuses(text: string): string[] {
  const terms = splitTerms(
    text.replace(/"[^"]*"|(?<=^|\s)-(?=")/g, (found) => (found === '-' ? 'NOT ' : found)),
  );
  return terms.flatMap((term) => (/^-[^-]/.test(term) ? ['NOT', term.slice(1)] : term));
}

/** Mends `size > 1mb`, `1mb..2mb`, `(a OR b)`, and a small `or` between two patterns. */
function tidy(terms: readonly string[]): string[] {
  const isOr = (at: number): boolean => terms[at] === 'OR';

  return terms.map((term, at) => {
    if (/^size$/i.test(term) && /^[<>]/.test(terms[at + 1] ?? '')) return 'size:';
    if (/^size[<>]/i.test(term)) return `size:${term.slice('size'.length)}`;
    if (BARE_RANGE.test(term)) return `size:${term}`;
    if (term === 'or' && PATTERN.test(terms[at - 1] ?? '') && PATTERN.test(terms[at + 1] ?? ''))
      return 'OR';
    if (isOr(at + 1) && /^\([^)]+$/.test(term)) return term.slice(1);
    return isOr(at - 1) && /^[^(]+\)$/.test(term) ? term.slice(0, -1) : term;
  });
}

/** A word leaves out the folders of that name too, with all that is in them. */
function negated(term: string): string {
  const isWord = !asFilter(term) && !/^[^"]*[*?/]/.test(term);
  if (/^\w[\w.-]*\*$|^\*[\w-]+\*$/.test(term)) return `not:path:${term}/`;
  if (!isWord) return `not:${term}`;
  return splitList(term).length > 1 ? `not:path:"${term}"` : `not:path:${term}`;
}

function joinNegations(terms: readonly string[]): string[] {
  const joined: string[] = [];
  for (let at = 0; at < terms.length; at++) {
    joined.push(terms[at] === 'NOT' && at + 1 < terms.length ? negated(terms[++at]) : terms[at]);
  }
  return joined;
}

/** The items that a term adds to an `any:` list. */
function asAlternatives(term: string): string[] {
  const filter = asFilter(term);
  if (filter?.name === 'any') return [filter.value];
  if (filter && ['ext', 'kind', 'type'].includes(filter.name)) {
    return filter.value.split(',').map((value) => `${filter.name}:${value}`);
  }
  return !filter && splitList(term).length > 1 ? [`"${term}"`] : [term];
}

function joinAlternatives(terms: readonly string[]): string[] {
  const groups: string[][] = [];
  for (let at = 0; at < terms.length; at++) {
    const isBetween = at > 0 && at + 1 < terms.length;
    if (isBetween && (terms[at] === 'OR' || terms[at] === '|')) groups.at(-1)?.push(terms[++at]);
    else if (!isBetween || terms[at] !== 'AND') groups.push([terms[at]]);
  }
  return groups.map((group) =>
    group.length > 1 ? `any:${group.flatMap(asAlternatives).join(',')}` : group[0],
  );
}

export interface TypedSearch {
  query: string;
  /** The query is not what was typed, so the window says how it has read it. */
  isRewritten: boolean;
  /** Absent if the query names a type itself. */
  choice?: EntryChoice;
}

/**
 * Without a choice, a search by size, by age or with a negation is for files. Selecting all matches
 * would otherwise take whole folders, and with them files that do not match.
 */
export function readTypedSearch(text: string, userChoice?: EntryChoice): TypedSearch {
  const typed = splitTerms(text);
  const values = joinPatternLists(joinSpacedValues(joinSizes(tidy(separateMinuses(text)))));
  const terms = joinAlternatives(joinNegations(values));
  const isRewritten = terms.join(' ') !== typed.join(' ');
  const query = isRewritten ? terms.join(' ') : text.trim();
  if (terms.some((term) => /^(?:(?:any:)?type:|not:type:(?:file|folder|dir))/i.test(term)))
    return { query, isRewritten };

  const isForFiles = terms.some((term) => FOR_FILES.test(term));
  const choice = userChoice ?? (isForFiles ? 'files' : 'both');
  const restriction = { files: 'not:type:folder ', folders: 'type:folder ', both: '' }[choice];
  return { query: terms.length > 0 ? restriction + query : query, isRewritten, choice };
}
