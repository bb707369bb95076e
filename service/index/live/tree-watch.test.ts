import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { fastClock } from '../../../test/clock';
import { eventually } from '../../../test/live';
import { RULES } from '../../../test/session';
import { fill, makeTree } from '../../../test/trees';
import { openSource } from '../../formats/open-source';
import { ROOT } from '../tree/ids';
import { LiveUpdates } from './live-updates';
import { Rechecks } from './rechecks';
import { TreeWatch } from './tree-watch';

afterEach(() => vi.restoreAllMocks());

/** Scans a folder, with a watcher that reports only what the test tells it to. */
async function openWatched(isReliable: boolean) {
  fastClock();
  // Otherwise any event would have all folders read again, and hide one that went astray.
  vi.spyOn(Rechecks.prototype, 'noteChange').mockImplementation(() => {});

  const root = makeTree({ Top: { Inner: { file: 1 } } });
  const { scan, tree } = await openSource(root, RULES);
  const take = vi.fn(() => ({ folders: [], hasOverflowed: false }));
  const watcher = { isReliable, take, close() {} };
  let wakeService = () => {};
  const live = new LiveUpdates(scan, (_, wake) => {
    wakeService = wake;
    return new TreeWatch(tree, watcher, wake);
  });
  onTestFinished(() => [scan.close(), live.close()]);

  live.setWatching(true);
  scan.start();
  await scan.whenIdle();

  return {
    scan,
    watcher,
    asOf: () => live.asOf,
    total: () => scan.whenIdle().then(() => tree.table.size[ROOT]),
    grow: (size: number) => fill(root, { 'Top/Inner/file': size }),
    report(folders: string[] = [], hasOverflowed = false) {
      take.mockReturnValueOnce({ folders, hasOverflowed });
      wakeService();
    },
  };
}

test('an event finds its folder when it is spelled in another case', async () => {
  const { grow, report, total } = await openWatched(true);
  grow(20);
  report(['TOP/inner']);
  await eventually(total).toBe(20);
});

test('a watch that begins late is trusted once all has been read again', async () => {
  const { watcher, asOf, grow, report, total } = await openWatched(false);
  expect(asOf()).toBeTypeOf('number');

  grow(20);
  watcher.isReliable = true;
  report();
  await eventually(asOf).toBeUndefined();
  await eventually(total).toBe(20);
});

test('an overflow has all read again, and the watch is still trusted', async () => {
  const { asOf, grow, report, total } = await openWatched(true);
  grow(20);
  report([], true);
  await eventually(total).toBe(20);
  await eventually(asOf).toBeUndefined();
});

test('when the watch fails, re-checks take over', async () => {
  const { watcher, asOf, grow, report, total } = await openWatched(true);
  await eventually(asOf).toBeUndefined();

  watcher.isReliable = false;
  report();
  for (const size of [20, 300]) {
    grow(size);
    await eventually(total).toBe(size);
    expect(asOf()).toBeTypeOf('number');
  }
});

test('an overflow of mere hints does not cancel the reads in flight', async () => {
  const { scan, watcher, report } = await openWatched(false);
  const restart = vi.spyOn(scan.reconciler.scheduler, 'restart');
  report([], true);
  await eventually(() => watcher.take).toHaveBeenCalled();
  expect(restart).not.toHaveBeenCalled();
});
