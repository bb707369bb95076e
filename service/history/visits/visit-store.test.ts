import { expect, test } from 'vitest';
import { roomForVisits } from './visit-store';

const MB = 10 ** 6;

test.each([
  ['small visits get the usual room', 10, 100, 500_000, 256],
  ['a large disk keeps four visits', 400, 0, 500_000, 1600],
  ['there is an upper limit', 1500, 0, 500_000, 4000],
  ['a nearly full disk gives a tenth of what is free', 400, 0, 5000, 500],
  ['a disk that has filled up loses no visit for it', 400, 1200, 0, 1200],
])('%s', (_, largestVisit, stored, free, expected) => {
  const bytes = { largestVisit: largestVisit * MB, stored: stored * MB, free: free * MB };
  expect(roomForVisits(bytes)).toBe(expected * MB);
});
