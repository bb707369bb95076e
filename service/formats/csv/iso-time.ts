const DAY = 86_400_000;
const MAX_CACHED_DAYS = 20_000;
const days = new Map<number, string>();
const TWO_DIGITS = Array.from({ length: 60 }, (_, number) => String(number).padStart(2, '0'));
const FRACTIONS = Array.from(
  { length: 1000 },
  (_, number) => `.${String(number).padStart(3, '0')}Z`,
);

/**
 * Gives the same text as `toISOString`, which would take longer than all the rest of a CSV row. So
 * that is called once for each day, and cached.
 */
export function isoTime(time: number | null): string | undefined {
  if (time === null) return undefined;

  const whole = Math.trunc(time);
  const dayNumber = Math.floor(whole / DAY);
  let day = days.get(dayNumber);
  if (day === undefined) {
    day = new Date(whole).toISOString().replace(/(?<=T).*/, '');
    if (days.size < MAX_CACHED_DAYS) days.set(dayNumber, day);
  }

  const rest = (whole - dayNumber * DAY) | 0;
  const [hours, minutes] = [
    TWO_DIGITS[(rest / 3_600_000) | 0],
    TWO_DIGITS[((rest / 60_000) | 0) % 60],
  ];
  return `${day}${hours}:${minutes}:${TWO_DIGITS[((rest / 1000) | 0) % 60]}${FRACTIONS[rest % 1000]}`;
}
