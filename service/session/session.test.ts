import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { fastClock, passTime } from '../../test/clock';
import { eventually } from '../../test/live';
import { canMount, deadMount } from '../../test/mounts';
import { scanned } from '../../test/scanning';
import { openSession, RULES, VIEW } from '../../test/session';
import { snapshotOf } from '../../test/stored';
import { fill, makeTree, manyFiles } from '../../test/trees';
import { isLinux } from '../../test/truth';
import { VisitStore } from '../history/visits/visit-store';

async function saved(root: string, file = join(makeTree(), 'snapshot')): Promise<string> {
  fs.writeFileSync(file, await snapshotOf((await scanned(root)).tree));
  return file;
}

test.each(['', 'inner'])(
  'with a snapshot open, the path of its folder "%s" opens the disk',
  async (path) => {
    const root = makeTree({ inner: { file: 1 } });
    const { service, sizes } = await openSession(await saved(root));
    fill(root, { inner: { file: 20 } });

    const { source } = await service.open({ location: join(root, path), rules: RULES });
    expect(source.stored).toBeUndefined();
    await eventually(sizes).toMatchObject({ '': 20 });
  },
);

test('a relative path, or one that the disk lacks, stays in the snapshot', async () => {
  const root = makeTree({ kept: {}, gone: {} });
  const { service } = await openSession(await saved(root));
  fs.rmdirSync(join(root, 'gone'));

  for (const [location, folder] of [
    ['kept', 'kept'],
    [join(root, 'gone'), 'gone'],
  ]) {
    const opened = await service.open({ location, rules: RULES });
    expect(opened).toMatchObject({ root: folder, source: { stored: { format: 'snapshot' } } });
  }
});

test('a snapshot that has been replaced is read again when it is opened again', async () => {
  const root = makeTree({ file: 1 });
  const location = await saved(root);
  const { service, sizes } = await openSession(location);

  await saved(fill(root, { file: 20 }), location);
  await service.open({ location, rules: RULES });
  expect(await sizes()).toEqual({ '': 20, file: 20 });
});

test.each(['second', undefined])(
  'a search is cancelled when the search becomes %s',
  async (search) => {
    const { rows, sizes } = await openSession(makeTree({ first: 1, second: 2 }));
    await eventually(sizes).toMatchObject({ '': 3 });

    const superseded = rows({ search: 'first' });
    const latest = rows({ search });
    await expect(superseded).rejects.toMatchObject({ code: 'ECANCELED' });
    expect((await latest).at(-1).name).toBe('second');
  },
);

test('while the order is held, a folder that is read again keeps it', async () => {
  const root = makeTree({ a: 30, b: 20, ...manyFiles(1, 'gone', 10) });
  const { service } = await openSession(root);
  const view = { ...VIEW, sort: { column: 'size', descending: true } } as const;
  async function shown(holdOrder: boolean) {
    const { rows, isOutOfOrder } = await service.rows({ view, start: 0, count: 10, holdOrder });
    return [
      rows
        .slice(1)
        .map(({ name }) => name)
        .join(' '),
      isOutOfOrder,
    ];
  }
  expect(await shown(true)).toEqual(['a b gone0', false]);

  fs.rmSync(join(root, 'gone0'));
  fill(root, { b: 40, c: 50 });
  await eventually(() => shown(true)).toEqual(['a b c', true]);
  await eventually(() => shown(false)).toEqual(['c b a', false]);
});

test.runIf(canMount)(
  "the last visit's totals stand in, marked as old, until the scan is done",
  async () => {
    const root = makeTree({ slow: { mount: { file: 700 } }, quick: { file: 1 } });
    const store = new VisitStore(join(makeTree(), 'scans'));
    await store.save((await scanned(root)).tree);
    fill(root, { quick: { file: 5 } });
    deadMount(join(root, 'slow/mount'));

    const request = { remember: true, rules: { ...RULES, crossMounts: true } };
    const { rows } = await openSession(root, { store }, request);
    await eventually(rows).toMatchObject([
      { size: 701, progress: 'old' },
      { name: 'quick', size: 5, progress: 'final', change: { size: 4 } },
      { name: 'slow', size: 700, progress: 'old', change: undefined },
    ]);
  },
);

test.runIf(isLinux)(
  'opening 50 roots in mid-scan leaves no rows, threads, descriptors or memory',
  async () => {
    fastClock();
    const small = makeTree({ only: 1 });
    const { service, sizes, news, status } = await openSession(small);

    function usage() {
      globalThis.gc();
      const { heapUsed, arrayBuffers } = process.memoryUsage();
      const [threads, descriptors] = ['task', 'fd'].map(
        (kind) => fs.readdirSync(`/proc/self/${kind}`).length,
      );
      return { threads, descriptors, bytes: heapUsed + arrayBuffers };
    }

    async function switchRoots(times: number) {
      for (let round = 0; round < times; round++) {
        expect((await service.open({ location: '/usr', rules: RULES })).status.phase).toBe(
          'measuring',
        );
        await sizes();
        const { items } = status();
        await vi.waitUntil(() => status().items > items, { interval: 1, timeout: 20_000 });

        const { source } = await service.open({ location: small, rules: RULES });
        news.length = 0;
        await passTime(200);
        expect(Object.keys(await sizes())).toEqual(['', 'only']);
        expect(news.filter(({ sourceId }) => sourceId !== source.id)).toEqual([]);
      }
    }

    // Idle threads end by themselves, and memory is given back a moment after a collection.
    await eventually(() => status().asOf).toBeUndefined();
    const before = usage();
    await switchRoots(5);
    await eventually(() => usage().threads).toBeLessThanOrEqual(before.threads);
    const { bytes } = usage();

    await switchRoots(50);
    await eventually(() => usage().threads).toBeLessThanOrEqual(before.threads);
    await eventually(() => usage().descriptors).toBeLessThanOrEqual(before.descriptors);
    await eventually(() => usage().bytes - bytes).toBeLessThan(3e6);
  },
);
