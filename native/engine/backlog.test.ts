import { expect, test } from 'vitest';
import { Backlog } from './backlog';

function sizeAt(answersPerSecond: number): number {
  const backlog = new Backlog();
  const started = performance.now();
  for (let tenth = 1; tenth <= 20; tenth++) {
    backlog.recordResults(answersPerSecond / 10, started + tenth * 100);
  }
  return backlog.size;
}

test('the backlog follows the pace of the disk, within bounds', () => {
  expect([100, 10_000, 1_000_000].map(sizeAt)).toEqual([96, 1500, 8192]);
});
