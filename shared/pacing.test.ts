import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Throttle } from './pacing';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Requests a run every millisecond for a second, and gives the times at which the runs began. */
async function runsOf(pace, costMs: number): Promise<number[]> {
  const started = performance.now();
  const times = [];
  const throttle = new Throttle(() => {
    times.push(performance.now() - started);
    return costMs;
  }, pace);

  for (let step = 0; step < 1000; step++) {
    throttle.request();
    await vi.advanceTimersByTimeAsync(1);
  }
  throttle.close();
  return times;
}

test('the wait follows the cost, within its bounds', async () => {
  expect(await runsOf({ share: 0.125 }, 50)).toEqual([0, 350, 700]);
  expect(await runsOf({ share: 0.125, minWaitMs: 600 }, 50)).toEqual([0, 600]);
  expect(await runsOf({ share: 0.125, maxWaitMs: 300 }, 50)).toEqual([0, 300, 600, 900]);
});

test('a burst runs without waits, and then the share holds', async () => {
  const times = await runsOf({ share: 0.125, burstMs: 160 }, 50);
  expect(times.map((time) => Math.round(time / 100))).toEqual([0, 0, 0, 0, 3, 6, 10]);
});

test('requests during a run share one more run, and closing drops it', async () => {
  const task = vi.fn(() => new Promise((resolve) => setTimeout(resolve, 100)));
  const throttle = new Throttle(task, { share: 1 });
  throttle.request();
  await vi.advanceTimersByTimeAsync(50);
  throttle.request();
  throttle.request();
  await vi.advanceTimersByTimeAsync(1000);
  expect(task).toHaveBeenCalledTimes(2);

  throttle.request(10);
  throttle.close();
  await vi.advanceTimersByTimeAsync(1000);
  expect(task).toHaveBeenCalledTimes(2);
});

test('the shortest delay decides', async () => {
  const task = vi.fn();
  const throttle = new Throttle(task, { share: 1 });
  for (const delay of [500, 20, 300]) throttle.request(delay);
  await vi.advanceTimersByTimeAsync(19);
  expect(task).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(task).toHaveBeenCalledTimes(1);
});
