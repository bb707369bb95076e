import { expect, test } from 'vitest';
import { createFormats } from './format';

test.each([
  ['decimal', 'en-US', 0, '0 B'],
  ['decimal', 'en-US', 999, '999 B'],
  ['decimal', 'en-US', 999_999, '1.0 MB'],
  ['decimal', 'en-US', 99_960, '100 kB'],
  ['decimal', 'de-DE', 41_200_000_000, '41,2 GB'],
  ['binary', 'en-US', 1536, '1.5 KiB'],
] as const)('%s in %s: %d is %s', (units, locale, bytes, text) => {
  expect(createFormats(units, locale).bytes(bytes)).toBe(text);
});

test('a date is shorter the nearer it is', () => {
  const { date } = createFormats('decimal', 'en-GB');
  const now = new Date(2026, 5, 15, 12).getTime();
  const dates = [new Date(2026, 5, 15, 10, 5), new Date(2026, 2, 3), new Date(2020, 2, 3)];
  expect(dates.map((then) => date(then.getTime(), now))).toEqual(['10:05', '3 Mar', '3 Mar 2020']);
});
