import { expect, test } from 'vitest';
import { heightsOf } from './chart-scale';

test.each([
  [25e6, 25e6 + 4096, 0],
  [2e12, 2e12 - 1e9, 0],
  [0, 0, 0],
  [90e6, 100e6, 0.4],
  [25e6, 50e6, 1],
  [4096, 0, -1],
])('from %d to %d bytes the line rises by %d of the height', (before, after, rise) => {
  const [from, to] = heightsOf([before, after]);
  expect(to - from).toBeCloseTo(rise);
  expect(to + from).toBeCloseTo(1);
});
