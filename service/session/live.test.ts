import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { afterEach, expect, test, vi } from 'vitest';
import { canMount, deadMount, tmpfs } from '../../test/mounts';
import { scanned } from '../../test/scanning';
import { openSession, RULES } from '../../test/session';
import { fill, makeTree, manyFiles } from '../../test/trees';
import { isLinux } from '../../test/truth';
import { ScanStore } from '../stored/scan-store';

const eventually = (read) => expect.poll(read, { timeout: 20_000 });
afterEach(() => vi.restoreAllMocks());

test.each(['watches', 'no watches left'])('with %s, a change reaches the root', async (mode) => {
  const watch = vi.spyOn(fs, 'watch');
  if (mode !== 'watches') {
    watch.mockImplementation(() => {
      throw Object.assign(new Error('System limit for file watchers reached'), { code: 'ENOSPC' });
    });
  }

  const root = makeTree({ open: { file: 1 }, shut: { inner: { file: 10 } } });
  const { service, sizes } = await openSession(root);
  await service.setExpanded({ paths: ['open'], expanded: true });
  await eventually(sizes).toEqual({ '': 11, open: 1, 'open/file': 1, shut: 10 });
  await setTimeout(400);

  fill(root, { open: { file: 2, added: 300 } });
  await eventually(sizes).toEqual({
    '': 312,
    open: 302,
    'open/added': 300,
    'open/file': 2,
    shut: 10,
  });
  expect(new Set(watch.mock.calls.map(([path]) => path))).toEqual(
    new Set([root, join(root, 'open')]),
  );
});

test('a storm that fills a new folder ends with the right total, in few updates', async () => {
  const root = makeTree();
  const { sizes, news } = await openSession(root);
  await sizes();
  const started = performance.now();

  for (let round = 0; round < 40; round++) {
    fill(root, {
      modules: { [`package${round}`]: { lib: manyFiles(50, 'f', 1) } },
      ...manyFiles(20, `t${round}-`),
    });
    for (const name of Object.keys(manyFiles(20, `t${round}-`))) fs.rmSync(join(root, name));
    await setTimeout(20);
    await sizes();
  }
  await eventually(sizes).toEqual({ '': 2000, modules: 2000 });
  expect(news.length).toBeLessThan((performance.now() - started) / 100 + 3);
});

test('a root that is deleted says so, and comes back on a refresh', async () => {
  const root = makeTree({ a: { b: 1 } });
  const { service, sizes } = await openSession(root);
  await eventually(sizes).toEqual({ '': 1, a: 1 });

  fs.rmSync(root, { recursive: true });
  await eventually(sizes).toEqual({ '': 'ENOENT' });
  fill(root, { c: 5 });
  await service.refresh({ path: '' });
  await eventually(sizes).toEqual({ '': 5, c: 5 });
});

test.runIf(canMount)('an open root can be unmounted, and then says so', async () => {
  const root = fill(tmpfs(join(makeTree(), 'disk')), { a: { b: 1 } });
  const { sizes } = await openSession(root);
  await eventually(sizes).toEqual({ '': 1, a: 1 });
  await setTimeout(500);

  execFileSync('umount', [root]);
  await eventually(sizes).toEqual({ '': 'ENOTCONN' });
});

test.runIf(canMount)(
  "the last visit's totals stand in, marked as old, until the scan is done",
  async () => {
    const root = makeTree({ slow: { mount: { file: 700 } }, quick: { file: 1 } });
    const store = new ScanStore(join(makeTree(), 'scans'));
    await store.keep((await scanned(root)).tree);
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
