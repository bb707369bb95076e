/** The terms that `--match` and a typed search have in common, and how `--match` divides into them. */

export const PHRASE = '"[^"]*"';
export const EXPRESSION = String.raw`\/(?:\\.|[^\\/])+\/i?`;

/** A filter whose value may hold phrases and regular expressions, and so spaces. */
const COMPOUND = String.raw`(?:not|any|path):(?:${PHRASE}|(?<=not:|any:|,)${EXPRESSION}(?![^\s,])|\S)*`;
const TERM = new RegExp(String.raw`${PHRASE}|${EXPRESSION}(?!\S)|${COMPOUND}|\S+`, 'gis');

/** A comma in quotes, braces, a regular expression or a size does not end an item of a list. */
const LIST_ITEM = new RegExp(
  String.raw`${EXPRESSION}(?=,|$)|(?:${PHRASE}|\{[^}]*\}|(?<=(?:size|allocated):[^,]*\d),(?=\d)|[^,])+`,
  'gis',
);

export const FILTER_NAMES = [
  ...['size', 'allocated', 'modified', 'older', 'newer', 'untouched'],
  ...['type', 'kind', 'ext', 'path', 'not', 'any'],
] as const;

export function splitTerms(text: string): string[] {
  return (text.match(TERM) ?? []).filter((term) => term !== '""');
}

export function splitList(text: string): string[] {
  return text.match(LIST_ITEM) ?? [];
}

/** The name, in lower case, and the value of a term such as `size:>1MB`. */
export function asFilter(term: string): { name: string; value: string } | undefined {
  const [, name, value] = /^([a-z]+):(.*)$/is.exec(term) ?? [];
  return name ? { name: name.toLowerCase(), value } : undefined;
}

/** A filter that cannot end here, and the start of the term that continues it. */
const SPACED_VALUES: [unfinished: RegExp, next: RegExp][] = [
  [
    /^(?:not:)?(?:size|allocated|modified|older|newer|untouched|type|kind|ext):[<>=]*$/i,
    /^[^":]+$/,
  ],
  [/^(?:not:)?(?:older|newer|untouched):[\d.,]+$/i, /^[a-z]+$/i],
  [/^(?:not:)?(?:type|kind|ext):.*,$/i, /^[^":]+$/],
];

/**
 * Joins `size:`, `>`, `100` and `MB`. `size:>100 MB` is not joined, since it has a meaning already:
 * over 100 bytes, with MB in the name.
 */
export function joinSpacedValues(terms: readonly string[]): string[] {
  const joined: string[] = [];
  let wasJoined = false;

  for (const term of terms) {
    const last = joined.at(-1) ?? '';
    const isUnit: boolean =
      wasJoined &&
      /(?:size|allocated):.*\d$/i.test(last) &&
      /^(?:[kmgtp]i?b?|b|[a-z]*bytes?)$/i.test(term);
    wasJoined =
      isUnit ||
      SPACED_VALUES.some(([unfinished, next]) => unfinished.test(last) && next.test(term));

    if (wasJoined) joined[joined.length - 1] += term;
    else joined.push(term);
  }
  return joined;
}
