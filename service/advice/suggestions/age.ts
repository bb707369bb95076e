import { DAY } from '../../../shared/visits';

/** "1 day", "5 months" or "3 years", rounded down. */
export function describeAge(ageMs: number): string {
  const days = Math.floor(ageMs / DAY);
  if (days >= 730) return `${Math.floor(days / 365)} years`;
  if (days >= 61) return `${Math.floor(days / 30.4)} months`;
  return days === 1 ? '1 day' : `${days} days`;
}
