/** The sizes, ages and dates that a query can name. */
import { DirscopeError } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { DAY } from '../../../shared/visits';

const AGE_UNITS: [names: RegExp, milliseconds: number][] = [
  [/^min(?:ute)?s?$/, 60_000],
  [/^(?:h|hrs?|hours?)$/, DAY / 24],
  [/^(?:d|days?)$/, DAY],
  [/^(?:w|wks?|weeks?)$/, 7 * DAY],
  [/^(?:m|mo|months?)$/, 30 * DAY],
  [/^(?:y|yrs?|years?)$/, 365 * DAY],
];

const NUMBER = String.raw`(\d[\d.,]*|\.\d+)`;
const SIZE = new RegExp(
  `^${NUMBER}(?:([kmgtp])(?:(i|ibi|ebi)|ilo|ega|iga|era|eta)?)?(?:b|bytes?)?$`,
  'i',
);
const AGE = new RegExp(`^${NUMBER}?([a-z]+)$`);

/** From `first` up to, and not including, `after`. */
export interface Interval {
  first: number;
  after: number;
}

export function queryError(text: string, fault: string): DirscopeError {
  return new DirscopeError('EQUERY', `“${printable(text)}” ${fault}`);
}

/** A comma before groups of three digits separates thousands. Any other is a decimal mark. */
function parseNumber(text: string | undefined): number {
  const hasThousands = /^[1-9]\d{0,2}(?:,\d{3})+(?:\.\d+)?$/.test(text ?? '');
  return Number(hasThousands ? text?.replaceAll(',', '') : text?.replace(',', '.'));
}

export function parseSize(text: string): Interval {
  const [, digits, prefix, binary] = SIZE.exec(text) ?? [];
  const number = parseNumber(digits);
  if (Number.isNaN(number))
    throw queryError(text, 'is not a size. Write it like 100MB, 1.5GiB or 4096.');

  const power = prefix ? 'kmgtp'.indexOf(prefix.toLowerCase()) + 1 : 0;
  const bytes = Math.round(number * (binary ? 1024 : 1000) ** power);
  return { first: bytes, after: bytes + 1 };
}

/** In milliseconds. */
export function parseAge(text: string): number {
  const [, digits = '1', unit = ''] = AGE.exec(text.toLowerCase()) ?? [];
  const age =
    parseNumber(digits) * (AGE_UNITS.find(([names]) => names.test(unit))?.[1] ?? Number.NaN);
  if (Number.isNaN(age))
    throw queryError(text, 'is not an age. Write it like 12h, 3d, 2w, 6m or 1y.');
  return age;
}

/** Whether a text is meant as a date, and not as an age. */
export function isDate(text: string): boolean {
  return /^(?:\d{4}(?:$|[-/])|today$|yesterday$)/i.test(text);
}

/** The time that lies an age back, or at which a date begins. */
export function parseMoment(text: string): number {
  return isDate(text) ? parseDate(text).first : Date.now() - parseAge(text);
}

function parseDateWord(word: string): Interval | undefined {
  const now = new Date();
  const midnight = (days: number): number =>
    new Date(now.getFullYear(), now.getMonth(), now.getDate() + days).getTime();

  if (word === 'today') return { first: midnight(0), after: midnight(1) };
  if (word === 'yesterday') return { first: midnight(-1), after: midnight(0) };
  // A clock may be a little off, so "after now" starts a day from now.
  return word === 'now' ? { first: now.getTime(), after: now.getTime() + DAY } : undefined;
}

/** A year, a month or a day, in local time. */
export function parseDate(text: string): Interval {
  const named = parseDateWord(text.toLowerCase());
  if (named) return named;

  const parts = /^\d{4}(?:[-/]\d\d?){0,2}$/.test(text) ? text.split(/[-/]/).map(Number) : [];
  const startOf = ([year, month = 1, day = 1]: number[]): Date => new Date(year, month - 1, day);

  const first = startOf(parts);
  const isReal = first.getMonth() + 1 === (parts[1] ?? 1) && first.getDate() === (parts[2] ?? 1);
  if (!isReal)
    throw queryError(text, 'is not a date. Write it like 2024-01-31, 2024-01, 2024 or today.');

  const next = parts.map((part, position) => (position === parts.length - 1 ? part + 1 : part));
  return { first: first.getTime(), after: startOf(next).getTime() };
}

/** `>x`, `>=x`, `<x`, `<=x`, `x..y` with either end open, or `x` itself. */
export function parseComparison(text: string, parse: (value: string) => Interval): Interval {
  const [low, high] = text.split('..');
  if (high !== undefined && text !== '..') {
    return {
      first: low ? parse(low).first : -Infinity,
      after: high ? parse(high).after : Infinity,
    };
  }

  const sign = /^[<>]?=?/.exec(text)?.[0] ?? '';
  const { first, after } = parse(text.slice(sign.length));
  if (sign.startsWith('>')) return { first: sign === '>' ? after : first, after: Infinity };
  if (sign.startsWith('<')) return { first: -Infinity, after: sign === '<' ? first : after };
  return { first, after };
}
