/** The sizes, ages and dates that a query can name. */
import { DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';

const DAY = 86_400_000;
const AGE_UNITS: Record<string, number> = {
  h: DAY / 24,
  d: DAY,
  w: 7 * DAY,
  m: 30 * DAY,
  y: 365 * DAY,
};

/** From `first` up to, and not including, `after`. */
export interface Interval {
  first: number;
  after: number;
}

export function queryError(text: string, fault: string): DirscopeError {
  return new DirscopeError('EQUERY', `“${printable(text)}” ${fault}`);
}

export function parseSize(text: string): Interval {
  const [, number, prefix, binary] = /^(\d+(?:\.\d+)?)(?:([kmgtp])(i)?)?b?$/i.exec(text) ?? [];
  if (!number) throw queryError(text, 'is not a size. Write it like 100MB, 1.5GiB or 4096.');

  const power = prefix ? 'kmgtp'.indexOf(prefix.toLowerCase()) + 1 : 0;
  const bytes = Math.round(Number(number) * (binary ? 1024 : 1000) ** power);
  return { first: bytes, after: bytes + 1 };
}

/** In milliseconds. */
export function parseAge(text: string): number {
  const [, number, unit] = /^(\d+(?:\.\d+)?)([hdwmy])$/.exec(text.toLowerCase()) ?? [];
  if (!number) throw queryError(text, 'is not an age. Write it like 12h, 3d, 2w, 6m or 1y.');
  return Number(number) * AGE_UNITS[unit];
}

/** A year, a month or a day, in local time. */
export function parseDate(text: string): Interval {
  const parts = /^\d{4}(?:-\d\d?){0,2}$/.test(text) ? text.split('-').map(Number) : [];
  const startOf = ([year, month = 1, day = 1]: number[]): Date => new Date(year, month - 1, day);

  const first = startOf(parts);
  const isReal = first.getMonth() + 1 === (parts[1] ?? 1) && first.getDate() === (parts[2] ?? 1);
  if (!isReal) throw queryError(text, 'is not a date. Write it like 2024-01-31, 2024-01 or 2024.');

  const next = parts.map((part, position) => (position === parts.length - 1 ? part + 1 : part));
  return { first: first.getTime(), after: startOf(next).getTime() };
}

/** `>x`, `>=x`, `<x`, `<=x`, `x..y`, or `x` itself. */
export function parseComparison(text: string, parse: (value: string) => Interval): Interval {
  const [low, high] = text.split('..');
  if (high !== undefined) return { first: parse(low).first, after: parse(high).after };

  const sign = /^[<>]?=?/.exec(text)?.[0] ?? '';
  const { first, after } = parse(text.slice(sign.length));
  if (sign.startsWith('>')) return { first: sign === '>' ? after : first, after: Infinity };
  if (sign.startsWith('<')) return { first: -Infinity, after: sign === '<' ? first : after };
  return { first, after };
}
