/** For tests of a tree that follows the disk. */
import { expect, vi } from 'vitest';
import { Rechecks } from '../service/live/rechecks';
import { Throttle } from '../shared/pacing';

export const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });

/** Cuts every wait of every throttle to a few milliseconds, until the mocks are restored. */
export function withoutPacing(): void {
  const { request } = Throttle.prototype;
  vi.spyOn(Throttle.prototype, 'request').mockImplementation(function (delayMs = 0) {
    this.setPace({ share: 1, minWaitMs: 5, maxWaitMs: 5 });
    request.call(this, delayMs / 50);
  });
}

/** Leaves watched folders to their watches, so that a re-check cannot hide a missed event. */
export function withoutRechecksOfWatched(): void {
  const { start } = Rechecks.prototype;
  vi.spyOn(Rechecks.prototype, 'start').mockImplementation(function () {
    this.watched.throttle.close();
    start.call(this);
  });
}
