/**
 * Globs as `find` and `du` read them, plus `**`, braces, and groups such as `(a|b)`. picomatch knows
 * the additions, but takes brackets, quotes and more as syntax that are plain text in a name. So it
 * sees only the wildcards and groups, with a placeholder for everything else.
 */
import picomatch from 'picomatch';
import { DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';

/** An escaped character, a bracket expression, or any one character. */
const TOKEN = /\\.|\[[!^]?(?:\[:\w+:\]|\\.|[^\\/])(?:\[:\w+:\]|\\.|[^\\\]/])*\]|./gsu;
const IN_BRACKETS = /\[:(\w+):\]|(\\.|.)-(\\.|.)|(\\.|.)/gsu;
const PLACEHOLDER = /\ue000(\d+)\ue001/g;

const CLASSES = new Map([
  ['alpha', '\\p{L}'],
  ['digit', '0-9'],
  ['alnum', '\\p{L}0-9'],
  ['word', '\\w'],
  ['upper', '\\p{Lu}'],
  ['lower', '\\p{Ll}'],
  ['space', '\\s'],
  ['blank', ' \\t'],
  ['punct', '!-\\/:-@\\[-`\\{-~'],
  ['cntrl', '\\p{Cc}'],
  ['print', '\\P{Cc}'],
  ['graph', '!-~'],
  ['ascii', '\\0-\\x7f'],
  ['xdigit', '0-9A-Fa-f'],
]);

/** The code point of a character, which may have a backslash before it. */
function codeOf(token: string): number {
  return token.codePointAt(token.length > 1 && token[0] === '\\' ? 1 : 0) ?? 0;
}

const literal = (token: string): string => `\\u{${codeOf(token).toString(16)}}`;

function bracketSource(token: string): string {
  const isNegated = /^\[[!^]./su.test(token.slice(0, -1));
  const members = Array.from(
    token.slice(isNegated ? 2 : 1, -1).matchAll(IN_BRACKETS),
    ([, name, first, last, single]) => {
      if (name) return CLASSES.get(name) ?? '';
      if (single) return literal(single);
      return codeOf(first) <= codeOf(last) ? `${literal(first)}-${literal(last)}` : '';
    },
  );
  const set = `(?!/)[${isNegated ? '^' : ''}${members.join('')}]`;

  // Names such as "Film [2020]" are common, so a plain set also matches its own text.
  return /^\[[\p{L}\p{N}_ ]+\]$/u.test(token)
    ? `(?:${set}|${[...token].map(literal).join('')})`
    : set;
}

/** The positions of the brackets, separators and prefixes that form a group or a list in braces. */
function syntaxPositions(tokens: readonly string[]): Set<number> {
  const positions = new Set<number>();

  for (const [opening, separator, closing] of ['(|)', '{,}']) {
    const open: number[][] = [];
    for (const [position, token] of tokens.entries()) {
      if (token === opening) open.push([position]);
      if (token === separator) open.at(-1)?.push(position);
      const group = token === closing ? open.pop() : undefined;
      if (!group) continue;

      const prefix = opening === '(' ? tokens[group[0] - 1] : undefined;
      const isRange =
        opening === '{' && /^\w+\.\.\w+$/.test(tokens.slice(group[0] + 1, position).join(''));
      if (group.length === 1 && !isRange && prefix !== '@' && prefix !== '!') continue;

      for (const part of [...group, position]) positions.add(part);
      if (opening === '{') continue;

      // Around a group, what an extended glob or a regular expression would put there is syntax too.
      if (prefix && '@!+?'.includes(prefix)) positions.add(group[0] - 1);
      else if (/^[+?]$/.test(tokens[position + 1] ?? '')) positions.add(position + 1);
      if (tokens[group[0] + 1] === '?' && tokens[group[0] + 2] === ':') {
        positions.add(group[0] + 1).add(group[0] + 2);
      }
    }
  }
  return positions;
}

/** picomatch would read `{1..10}` as the characters 1 and 0. */
function expandRange(first: string, last: string): string {
  const [low, high] = [Number(first), Number(last)].sort((left, right) => left - right);
  if (!(high - low < 10_000)) return `[${[first[0], last[0]].sort().join('-')}]`;

  const width = /^0\d/.test(first) ? first.length : 0;
  const numbers = Array.from({ length: high - low + 1 }, (_, step) =>
    `${low + step}`.padStart(width, '0'),
  );
  return `(?:${numbers.join('|')})`;
}

/** The longest text that is in the last name of every path that the glob matches. It may be empty. */
export function requiredText(glob: string): string {
  const tokens: string[] = glob.replace(/\/+$/, '').match(TOKEN) ?? [];
  if (syntaxPositions(tokens).size > 0) return '';

  const lastSlash = tokens.findLastIndex((token) => token === '/' || token === '\\/');
  const isLiteral = (token: string): boolean => !/^[*?\\]|^\[./su.test(token);
  const marked = tokens.slice(lastSlash + 1).map((token) => (isLiteral(token) ? token : '/'));
  const texts = marked.join('').split('/');
  return texts.reduce((longest, text) => (text.length > longest.length ? text : longest));
}

/** Its wildcards match dot files, and line breaks in names. */
export function globToRegExp(glob: string, { ignoreCase = false } = {}): RegExp {
  if (glob === '') throw new DirscopeError('EINVAL', 'A glob cannot be empty.');

  const tokens = glob.match(TOKEN) ?? [];
  const syntax = syntaxPositions(tokens);
  const hidden: string[] = [];
  const placeholderFor = (source: string): string => `\ue000${hidden.push(source) - 1}\ue001`;

  const skeleton = tokens.map((token, position) => {
    if (syntax.has(position) || /^[\w*./]$/.test(token)) return token;
    if (token === '?') return placeholderFor('[^/]');
    return placeholderFor(
      token.length > 2 && token[0] === '[' ? bracketSource(token) : literal(token),
    );
  });

  const options = { dot: true, windows: false, nonegate: true, fastpaths: false, expandRange };
  const { source } = picomatch.makeRe(skeleton.join('').replace(/\*{3,}/g, '*'), options);
  const filled = source.replace(PLACEHOLDER, (_, index: string) => hidden[Number(index)]);
  try {
    return new RegExp(filled, ignoreCase ? 'siu' : 'su');
  } catch {
    throw new DirscopeError('EINVAL', `The brackets and braces of “${printable(glob)}” overlap.`);
  }
}
