import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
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
    const small = makeTree({ only: 1 });
    const { service, sizes, news } = await openSession(small);

    async function usage() {
      // Idle threads end by themselves.
      await setTimeout(1500);
      globalThis.gc();
      await setTimeout(100);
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
        await setTimeout(40);

        const { source } = await service.open({ location: small, rules: RULES });
        news.length = 0;
        await setTimeout(10);
        expect(Object.keys(await sizes())).toEqual(['', 'only']);
        expect(news.filter(({ sourceId }) => sourceId !== source.id)).toEqual([]);
      }
    }

    await switchRoots(5);
    const before = await usage();
    await switchRoots(50);
    const after = await usage();
    expect(after.threads).toBeLessThanOrEqual(before.threads);
    expect(after.descriptors).toBeLessThanOrEqual(before.descriptors);
    expect(after.bytes - before.bytes).toBeLessThan(3e6);
  },
);
