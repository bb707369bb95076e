/** A visit is a remembered scan of a root. It is known by its time, in Unix milliseconds. */
import type { Bytes } from './entry';

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;

export interface Dated {
  takenAt: number;
}

/** A folder's total at one visit. */
export interface PastSize extends Dated, Bytes {
  /** Part of it was unreadable. */
  isLowerBound: boolean;
}

export interface SizeHistory {
  /** All visits that the root can be compared with, oldest first. */
  visits: Dated[];
  /** The last before this one. */
  lastVisit?: number;
  /** The folder that was asked about, or for a file the one that holds it. */
  path: string;
  /** That folder's, at each visit but the one of this opening, which the live total stands for. */
  sizes: PastSize[];
}

/** For the start screen. */
export interface RootSummary {
  latest: PastSize;
  /** What the latest would be compared with by default. */
  earlier?: PastSize;
}

/** How full a drive was when the window saw it. Unlike a scan's total, it has what cannot be read. */
export interface DriveUse extends Dated {
  capacity: number;
  free: number;
}

/** The latest visit that is no later than a time, or else the oldest. Takes them oldest first. */
export function visitAt<Visit extends Dated>(
  visits: readonly Visit[],
  time: number,
): Visit | undefined {
  return visits.filter(({ takenAt }) => takenAt <= time).at(-1) ?? visits[0];
}

/** Not the very last, so that a second look still shows what the first one did. */
export function defaultVisit<Visit extends Dated>(
  visits: readonly Visit[],
  now: number,
): Visit | undefined {
  return visitAt(visits, now - HOUR);
}

/** The use to compare a drive with. One of a quite different capacity was another drive at the same path. */
export function earlierUse(uses: readonly DriveUse[], now: DriveUse): DriveUse | undefined {
  const isSameDrive = ({ capacity }: DriveUse): boolean =>
    Math.abs(capacity - now.capacity) <= now.capacity / 10;
  return defaultVisit(uses.filter(isSameDrive), now.takenAt);
}

/** In bytes. It does not go by the free space alone, since a pool's datasets change their capacity. */
export function growthBetween(earlier: DriveUse, later: DriveUse): number {
  return later.capacity - later.free - (earlier.capacity - earlier.free);
}

/** Whether a baseline was taken after the scan that it is compared with. Null is an unknown time. */
export function isBaselineNewer(baselineAt: number | null, sourceAt: number | null): boolean {
  if (baselineAt === null || sourceAt === null) return false;

  // An ncdu export has only whole seconds, so it may be up to a second later than it says.
  return baselineAt > (sourceAt % 1000 === 0 ? sourceAt + 999 : sourceAt);
}
