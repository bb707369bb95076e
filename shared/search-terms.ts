/** How a query divides into terms. The service parses them, and the window rewrites some. */

const PHRASE = '"[^"]*"';
const EXPRESSION = String.raw`\/(?:\\.|[^\\/])+\/i?`;

/** A filter whose value may hold phrases and regular expressions, and so spaces. */
const COMPOUND = String.raw`(?:not|any|path):(?:${PHRASE}|(?<=not:|any:|,)${EXPRESSION}(?![^\s,])|\S)*`;
const TERM = new RegExp(String.raw`${PHRASE}|${EXPRESSION}(?!\S)|${COMPOUND}|\S+`, 'gis');

/** A comma in quotes, braces, a regular expression or a size does not end an item of a list. */
const LIST_ITEM = new RegExp(
  String.raw`${EXPRESSION}(?=,|$)|(?:${PHRASE}|\{[^}]*\}|(?<=(?:size|allocated):[^,]*\d),(?=\d)|[^,])+`,
  'gis',
);

export const FILTER_NAMES = [
  ...['size', 'allocated', 'modified', 'older', 'newer'],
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
