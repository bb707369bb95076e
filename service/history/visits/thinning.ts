/** Which visits are worth keeping. Every list here is of one root, oldest first. */
import { DAY, type Dated, defaultVisit, HOUR } from '../../../shared/visits';

const RECENT_COUNT = 4;

/** Up to each age, one visit is kept for each period of this length. */
const TIERS = [
  { age: 3 * HOUR, period: HOUR },
  { age: 8 * DAY, period: DAY },
  { age: 36 * DAY, period: 7 * DAY },
  { age: Number.POSITIVE_INFINITY, period: 28 * DAY },
];

/** Periods begin at local midnight, so that each day on the user's calendar keeps a visit. */
function periodOf({ takenAt }: Dated, period: number): number {
  return Math.floor((takenAt - new Date(takenAt).getTimezoneOffset() * 60_000) / period);
}

/**
 * The visits that stay. Each period keeps its first, and is a whole number of the shorter ones. So a
 * visit that a later tier will want is never dropped by an earlier one.
 */
export function thinned<Visit extends Dated>(visits: readonly Visit[], now: number): Visit[] {
  const baseline = defaultVisit(visits, now);

  return visits.filter((visit, index) => {
    if (index === 0 || index >= visits.length - RECENT_COUNT || visit === baseline) return true;

    const { period } = TIERS.find(({ age }) => now - visit.takenAt < age) ?? TIERS[0];
    return periodOf(visit, period) !== periodOf(visits[index - 1], period);
  });
}

/** Of three or more visits: the one between others whose loss leaves the smallest gap for its age. */
export function leastMissed<Visit extends Dated>(visits: readonly Visit[], now: number): Visit {
  const baseline = defaultVisit(visits, now);
  const gaps = visits.slice(1, -1).map(({ takenAt }, index) => {
    if (takenAt === baseline?.takenAt) return Number.POSITIVE_INFINITY;

    const gap = visits[index + 2].takenAt - visits[index].takenAt;
    return gap / (Math.max(now - takenAt, 0) + HOUR);
  });
  return visits[gaps.indexOf(Math.min(...gaps)) + 1];
}
