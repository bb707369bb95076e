import { expect, test } from 'vitest';
import { DAY, earlierUse, growthBetween } from './visits';

test('a drive is compared with its last visit, and not with a look just now or another drive', () => {
  const now = { takenAt: 9 * DAY, capacity: 1000, free: 300 };
  const lastVisit = { takenAt: 8 * DAY, capacity: 990, free: 400 };
  const justNow = { ...now, takenAt: now.takenAt - 60_000 };

  expect(earlierUse([lastVisit, justNow], now)).toBe(lastVisit);
  expect(growthBetween(lastVisit, now)).toBe(110);
  expect(earlierUse([{ ...lastVisit, capacity: 500 }], now)).toBeUndefined();
});
