/** For tests of a tree that follows the disk. */
import { expect, vi } from 'vitest';
import { Rechecks } from '../service/index/live/rechecks';
import { watchBudget } from '../service/index/live/watch-budget';
import { openSession } from './session';

export const eventually = (read) => expect.poll(read, { timeout: 20_000, interval: 20 });

/** Leaves watched folders to their watches, so that a re-check cannot hide a missed event. */
export function withoutRechecksOfWatched(): void {
  const { start } = Rechecks.prototype;
  vi.spyOn(Rechecks.prototype, 'start').mockImplementation(function () {
    this.watched.throttle.close();
    start.call(this);
  });
}

/** Opens a folder, and waits until it is measured and, where it can be, watched. */
export async function openLive(root: string, mode = 'watches', host = {}, request = {}) {
  if (mode !== 'watches') vi.spyOn(watchBudget, 'hasRoom').mockReturnValue(false);
  const session = await openSession(root, host, request);
  await eventually(() => session.status().phase).toBe('done');
  if (mode === 'watches') await eventually(() => session.status().asOf).toBeUndefined();

  const expand = (...paths) => session.service.setExpanded({ paths, expanded: true });
  return { ...session, expand };
}
