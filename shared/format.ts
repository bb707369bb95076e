/** Sizes, counts and dates in words. Numbers and dates follow the locale. */

export const UNIT_SYSTEMS = ['decimal', 'binary'] as const;
export type Units = (typeof UNIT_SYSTEMS)[number];

const SCALES: Record<Units, { step: number; names: string[] }> = {
  decimal: { step: 1000, names: ['B', 'kB', 'MB', 'GB', 'TB', 'PB', 'EB'] },
  binary: { step: 1024, names: ['B', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB', 'EiB'] },
};

export interface Formats {
  bytes(bytes: number): string;
  /** A difference in bytes, with its sign. */
  change(bytes: number): string;
  count(count: number): string;
  /** "1 item", "2 items". */
  counted(count: number, noun: string, plural?: string): string;
  percent(share: number): string;
  /**
   * A short date: only the time if it is on the day of `now`, and no year if it is in that year.
   */
  date(time: number, now?: number): string;
  fullDate(time: number): string;
}

/** Making an Intl formatter takes milliseconds, so each waits for its first use. */
function lazily<Value>(make: () => Value): () => Value {
  let value: Value | undefined;
  return () => {
    value ??= make();
    return value;
  };
}

export function createFormats(units: Units, locale?: string): Formats {
  const numbers = (options: Intl.NumberFormatOptions): (() => Intl.NumberFormat) =>
    lazily(() => new Intl.NumberFormat(locale, options));
  const dates = (options: Intl.DateTimeFormatOptions): (() => Intl.DateTimeFormat) =>
    lazily(() => new Intl.DateTimeFormat(locale, options));

  const whole = numbers({ maximumFractionDigits: 0 });
  const tenths = numbers({ minimumFractionDigits: 1, maximumFractionDigits: 1 });
  const percent = numbers({ style: 'percent' });
  const timeOfDay = dates({ hour: 'numeric', minute: '2-digit' });
  const dayOfYear = dates({ day: 'numeric', month: 'short' });
  const day = dates({ day: 'numeric', month: 'short', year: 'numeric' });
  const moment = dates({ dateStyle: 'medium', timeStyle: 'medium' });

  function bytes(amount: number): string {
    const { step, names } = SCALES[units];
    let scaled = amount;
    let power = 0;
    for (; Math.round(scaled) >= step && power < names.length - 1; power++) scaled /= step;

    const format = power === 0 || scaled >= 99.95 ? whole : tenths;
    return `${format().format(scaled)} ${names[power]}`;
  }

  function date(time: number, now: number = Date.now()): string {
    const [then, today] = [new Date(time), new Date(now)];
    if (then.getFullYear() !== today.getFullYear()) return day().format(then);

    const isToday = then.getMonth() === today.getMonth() && then.getDate() === today.getDate();
    return (isToday ? timeOfDay : dayOfYear)().format(then);
  }

  return {
    bytes,
    date,
    change: (amount) => `${amount > 0 ? '+' : amount < 0 ? '−' : ''}${bytes(Math.abs(amount))}`,
    count: (count) => whole().format(count),
    counted: (count, noun, plural = `${noun}s`) =>
      `${whole().format(count)} ${count === 1 ? noun : plural}`,
    percent: (share) =>
      share > 0 && share < 0.005 ? `<${percent().format(0.01)}` : percent().format(share),
    fullDate: (time) => moment().format(time),
  };
}

/** File systems can hold times that a Date cannot. Those count as unknown. */
export function knownTime(time: number): number | null {
  return Math.abs(time) <= 8.64e15 ? time : null;
}

export function capitalized(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** "a", "a or b", "a, b or c". */
export function joinedWith(words: readonly string[], last: 'and' | 'or'): string {
  return [words.slice(0, -1).join(', '), words.at(-1)].filter(Boolean).join(` ${last} `);
}
