/** What following the disk may do while a click is served, and how much it does at a time. */
import { setImmediate } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { fastClock, manualClock } from '../../../test/clock';
import { eventually, openLive } from '../../../test/live';
import { openSession } from '../../../test/session';
import { makeTree } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { Reconciler } from '../scan/reconciler';
import { Tree } from '../tree/tree';

afterEach(() => vi.restoreAllMocks());

const folders = (count: number) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`d${at}`, {}]));

test('a click is answered before anything below its folder is visited or re-checked', async () => {
  const skip = manualClock();
  const root = makeTree({ top: folders(300) });
  const { service, status } = await openSession(root, {}, { watch: false });
  await eventually(() => status().phase).toBe('done');

  const invalidate = vi.spyOn(Reconciler.prototype, 'invalidate');
  const visit = vi.spyOn(Tree.prototype, 'subfoldersOf');
  const rechecks = () => invalidate.mock.calls.filter(([, why]) => why === 'recheck').length;
  await service.setExpanded({ paths: ['top'], expanded: true });
  for (let pass = 0; pass < 10; pass++) await setImmediate();
  expect(rechecks()).toBe(0);
  expect(visit.mock.calls.length).toBeLessThan(5);

  skip(40);
  await eventually(rechecks).toBe(301);
});

test.runIf(isLinux)('watches are added a few hundred at a time, with no warning', async () => {
  fastClock();
  const { invalidate } = Reconciler.prototype;
  const sizes = { slice: 0, largest: 0, all: 0 };
  vi.spyOn(Reconciler.prototype, 'invalidate').mockImplementation(function (folder, why) {
    if (why === 'recheck') {
      sizes.slice = this.scheduler.isIdle ? 1 : sizes.slice + 1;
      sizes.largest = Math.max(sizes.largest, sizes.slice);
      sizes.all++;
    }
    invalidate.call(this, folder, why);
  });

  const { news } = await openLive(makeTree(folders(3000)));
  expect(sizes.all).toBeGreaterThanOrEqual(3000);
  expect(sizes.largest).toBeLessThanOrEqual(400);
  expect(news.filter(({ phase, asOf }) => phase === 'done' && asOf).length).toBeGreaterThan(0);
  expect(news.filter(({ cannotWatch }) => cannotWatch)).toEqual([]);
});

test.runIf(isLinux)('the status says so when folders cannot be watched', async () => {
  fastClock();
  const { status } = await openLive(makeTree(folders(3)), 'no watches left');
  await eventually(status).toMatchObject({ cannotWatch: true, asOf: expect.any(Number) });
});
