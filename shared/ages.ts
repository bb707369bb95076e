/** The bands of age that the Age panel and the treemap share. */

const DAY_MS = 24 * 60 * 60 * 1000;

/** Clocks and time zones differ, so a file dated up to this far ahead still counts as new. */
const CLOCK_TOLERANCE_MS = DAY_MS;

/** Newest first. Each ends at an age of `days`, which a search spells as `under`. */
export const AGES = [
  { label: 'Under a week', short: '< 1 week', days: 7, under: '1w' },
  { label: 'A week to a month', short: '< 1 month', days: 30, under: '1m' },
  { label: '1 to 6 months', short: '< 6 months', days: 180, under: '6m' },
  { label: '6 to 12 months', short: '< 1 year', days: 365, under: '1y' },
  { label: '1 to 2 years', short: '< 2 years', days: 730, under: '2y' },
  { label: '2 to 5 years', short: '< 5 years', days: 1825, under: '5y' },
  { label: 'Over 5 years', short: 'Older', days: Infinity },
];

/** A band is an index into `AGES`, or one of these, which sort before its newest and after its oldest. */
const FUTURE = -1;
const UNDATED = AGES.length;

/** The band of a time, which is NaN if it is unknown. */
export function bandOf(time: number, now: number): number {
  if (Number.isNaN(time)) return UNDATED;
  if (time > now + CLOCK_TOLERANCE_MS) return FUTURE;

  let band = 0;
  while (time < now - AGES[band].days * DAY_MS) band++;
  return band;
}

/** A band's name, and the search that finds exactly its files. */
export function describeBand(band: number): { label: string; query: string } {
  if (band === FUTURE) return { label: 'In the future', query: 'type:file modified:>now' };
  if (band === UNDATED) return { label: 'No date', query: 'type:file not:older:1w not:newer:1w' };

  const [over, { label, under }] = [AGES[band - 1]?.under, AGES[band]];
  const terms = ['type:file', over && `older:${over}`, under && `newer:${under}`];
  return { label, query: terms.filter(Boolean).join(' ') };
}
