import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { engine } from '../../../native/backends/chosen';
import * as limits from '../../../native/backends/node/inotify-limits';
import { clock } from '../../../shared/clock';
import { fastClock, passTime } from '../../../test/clock';
import { eventually, openLive, withoutRechecksOfWatched } from '../../../test/live';
import { bindfs, canMount, mount, tmpfs } from '../../../test/mounts';
import { openSession, RULES } from '../../../test/session';
import { fill, makeTree, manyFiles, shell } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { openSource } from '../../formats/open-source';
import { VisitStore } from '../../history/visits/visit-store';
import { State } from '../tree/folder-table';
import { ROOT } from '../tree/ids';
import { LiveUpdates } from './live-updates';
import { Rechecks } from './rechecks';
import { TreeWatch } from './tree-watch';
import { watchBudget } from './watch-budget';

beforeEach(() => fastClock());
afterEach(() => vi.restoreAllMocks());

const MODES = ['watches', 'no watches left'];

describe.runIf(isLinux).each(MODES)('with %s', (mode) => {
  beforeEach(withoutRechecksOfWatched);

  test('a change in an open folder reaches the root', async () => {
    const root = makeTree({ open: { file: 1 }, shut: { inner: { file: 10 } } });
    const { expand, sizes, status } = await openLive(root, mode);
    await expand('open');
    await eventually(sizes).toEqual({ '': 11, open: 1, 'open/file': 1, shut: 10 });

    fill(root, { open: { file: 2, added: 300 } });
    await eventually(sizes).toEqual({
      '': 312,
      open: 302,
      'open/added': 300,
      'open/file': 2,
      shut: 10,
    });
    expect(typeof status().asOf).toBe(mode === 'watches' ? 'undefined' : 'number');
  });

  test('so does a file that grows six levels below a closed folder', async () => {
    const root = makeTree({ 'a/b/c/d/e/f/g': { file: 1 } });
    const { service, sizes } = await openLive(root, mode);

    fs.truncateSync(join(root, 'a/b/c/d/e/f/g/file'), 100e6);
    await eventually(sizes).toEqual({ '': 100e6, a: 100e6 });
    const scope = { root: '', measure: 'size' } as const;
    expect(await service.largest({ scope, of: 'files', count: 1 })).toMatchObject([
      { size: 100e6 },
    ]);
  });

  test('a folder that is made again is emptied, and followed again', async () => {
    const root = makeTree({ build: { obj: { large: 5e6 } } });
    const { expand, sizes } = await openLive(root, mode);
    await expand('build');
    await sizes();

    shell(root, 'rm -r build; mkdir -p build/obj');
    await eventually(sizes).toEqual({ '': 0, build: 0, 'build/obj': 0 });
    fill(root, { build: { new: 5, obj: { new: 20 } } });
    await eventually(sizes).toEqual({ '': 25, build: 25, 'build/obj': 20, 'build/new': 5 });
  });

  test('a new hard link counts once, also when it is written to', async () => {
    const root = makeTree({ store: { f: 1000 }, proj: {} });
    const { sizes } = await openLive(root, mode);

    shell(root, 'ln store/f proj/f');
    await eventually(sizes).toEqual({ '': 1000, proj: 1000, store: 1000 });
    shell(root, 'printf 1 >> proj/f');
    await eventually(sizes).toEqual({ '': 1001, proj: 1001, store: 1001 });
  });
});

test.runIf(isLinux)('a write that no event tells of is found by a re-check', async () => {
  const root = makeTree({ store: { f: 1000 }, proj: {} });
  const { sizes } = await openLive(root);
  shell(root, 'ln store/f proj/f; printf 1 >> proj/f; rm proj/f');
  await eventually(sizes).toEqual({ '': 1001, proj: 0, store: 1001 });
});

test.runIf(isLinux)(
  'after an overflow the totals say how old they are, until they are true',
  async () => {
    const { backend } = engine();
    const createWatcher = backend.createFolderWatcher;
    vi.spyOn(backend, 'createFolderWatcher').mockImplementation((wake) =>
      Object.defineProperty(createWatcher(wake), 'take', {
        value() {
          const { keys } = Object.getPrototypeOf(this).take.call(this);
          return { keys: [], hasOverflowed: keys.length > 0 };
        },
      }),
    );
    withoutRechecksOfWatched();
    const onOverflow = vi.spyOn(Rechecks.prototype, 'noteOverflow');

    const root = makeTree({ a: { b: { file: 1 } } });
    const { sizes, status } = await openLive(root);
    const asOf = new Promise((resolve) => {
      onOverflow.mockImplementationOnce(function () {
        resolve(status().asOf);
        this.noteOverflow();
      });
    });

    fill(root, { a: { b: { file: 2 } } });
    expect(await asOf).toBeLessThanOrEqual(Date.now());
    await eventually(sizes).toEqual({ '': 2, a: 2 });
    await eventually(() => status().asOf).toBeUndefined();
  },
);

function watchesHeld(): number {
  const infos = fs.readdirSync('/proc/self/fdinfo').map((one) => `/proc/self/fdinfo/${one}`);
  const text = infos
    .map((one) => (fs.existsSync(one) ? fs.readFileSync(one, 'latin1') : ''))
    .join('');
  return text.match(/^inotify wd:/gm)?.length ?? 0;
}

test.runIf(isLinux)('the setting turns watching off and on, and keeps the scan', async () => {
  const root = makeTree({ a: { b: { file: 1 } } });
  const { service, sizes, status, expand } = await openLive(root);
  const { sourceId } = status();
  expect(watchesHeld()).toBe(3);

  await service.open({ location: root, rules: RULES, watch: false });
  await eventually(watchesHeld).toBe(0);
  fill(root, { a: { b: { file: 20 } } });
  await passTime(5000);
  expect(await sizes()).toEqual({ '': 1, a: 1 });
  expect(status()).toMatchObject({ sourceId, asOf: expect.any(Number) });

  // What is being opened is still read again.
  await expand('a');
  await eventually(sizes).toEqual({ '': 20, a: 20, 'a/b': 20 });

  fill(root, { a: { b: { file: 300 } } });
  await service.open({ location: root, rules: RULES, watch: true });
  await eventually(sizes).toEqual({ '': 300, a: 300, 'a/b': 300 });
  await eventually(() => status().asOf).toBeUndefined();
});

test.runIf(isLinux)('half of the watches stay free, counting those of other programs', async () => {
  vi.spyOn(limits, 'systemWatchLimit').mockReturnValue(2 * (2 * watchBudget.reserve + 30));
  vi.spyOn(limits, 'watchesOfOtherProcesses').mockResolvedValue(10);
  const names = Array.from({ length: 100 }, (_, at) => [`d${at}`, {}]);
  const root = makeTree(Object.fromEntries(names));
  const { status, sizes } = await openSession(root);

  await eventually(watchesHeld).toBe(20);
  for (const [name] of names) fill(root, { [name]: { file: 1 } });
  await eventually(sizes).toMatchObject({ '': 100 });
  expect(watchesHeld()).toBeLessThanOrEqual(21);
  expect(status().asOf).toBeDefined();
});

test.runIf(isLinux)(
  'a new folder is watched even when the old ones have used up their share',
  async () => {
    const root = makeTree({ closed: {} });
    const { tree, sizes } = await openLive(root);
    watchBudget.limit = watchBudget.used;

    fill(root, { closed: { made: { file: 1 } } });
    await eventually(sizes).toEqual({ '': 1, closed: 1 });
    expect(tree().has(tree().folderAt('closed/made'), State.Watched)).toBe(true);
  },
);

test.runIf(isLinux)('saving the scan inside its own root does not keep the app busy', async () => {
  const root = makeTree({ file: 1 });
  const store = new VisitStore(join(root, 'data/scans'));
  const save = vi.spyOn(store, 'save');
  const { sizes, news } = await openLive(root, 'watches', { store }, { remember: true });

  await eventually(
    async () => (await sizes()).data === (await store.bytes()) && save.mock.settledResults[0]?.type,
  ).toBe('fulfilled');
  await passTime(5000);
  const { treeVersion } = news.at(-1);
  await passTime(30_000);
  expect(news.at(-1).treeVersion).toBe(treeVersion);
  expect(save).toHaveBeenCalledTimes(1);
});

test.runIf(canMount)('a FUSE mount is re-checked, and says as of when', async () => {
  const source = makeTree({ a: { b: { file: 1 } } });
  const root = bindfs(source, join(makeTree(), 'fuse'), '-o', 'attr_timeout=0');
  const { sizes, status } = await openSession(root);
  await eventually(sizes).toEqual({ '': 1, a: 1 });
  await eventually(() => status().cannotWatch).toBe(true);

  // As on a server, the change does not go through the mount, and so causes no event there.
  const changedAt = Date.now();
  fill(source, { a: { b: { file: 20 } } });
  await eventually(sizes).toEqual({ '': 20, a: 20 });
  await eventually(() => status().asOf).toBeGreaterThan(changedAt);
});

test.runIf(canMount)('a mount that comes and goes below a closed folder is followed', async () => {
  const root = makeTree({ a: { point: { covered: 5 } } });
  const rules = { ...RULES, crossMounts: true };
  const { sizes, status } = await openLive(root, 'watches', {}, { rules });

  const point = fill(tmpfs(join(root, 'a/point')), { inner: { file: 700 } });
  await eventually(sizes).toEqual({ '': 700, a: 700 });
  await eventually(() => status().asOf).toBeUndefined();
  execFileSync('umount', [point]);
  await eventually(sizes).toEqual({ '': 5, a: 5 });
});

test('one recursive watch, as on Windows and macOS, is enough', async () => {
  const root = makeTree({ a: { b: { file: 1 } } });
  const { scan, tree } = await openSource(root, RULES);
  const folders = [];
  let report = () => {};
  const watcher = { isReliable: true, take: () => ({ folders: folders.splice(0) }), close() {} };
  const live = new LiveUpdates(scan, (_, wake) => {
    report = wake;
    return new TreeWatch(tree, watcher, wake);
  });
  withoutRechecksOfWatched();
  onTestFinished(() => [scan.close(), live.close()]);

  live.setWatching(true);
  scan.start();
  await scan.whenIdle();
  await eventually(() => live.asOf).toBeUndefined();

  fill(root, { a: { b: { file: 2 }, new: { deep: { file: 30 } } } });
  folders.push('a/b', 'a/new/deep');
  report();
  await eventually(() => scan.whenIdle().then(() => tree.table.size[ROOT])).toBe(32);
});

test('a storm that fills a new folder ends with the right total, in few updates', async () => {
  const root = makeTree();
  const { sizes, news } = await openSession(root);
  await sizes();
  const started = clock.now();

  for (let round = 0; round < 40; round++) {
    fill(root, {
      modules: { [`package${round}`]: { lib: manyFiles(50, 'f', 1) } },
      ...manyFiles(20, `t${round}-`),
    });
    for (const name of Object.keys(manyFiles(20, `t${round}-`))) fs.rmSync(join(root, name));
    await passTime(20);
    await sizes();
  }
  await eventually(sizes).toEqual({ '': 2000, modules: 2000 });
  expect(news.length).toBeLessThan((clock.now() - started) / 100 + 3);
});

test.runIf(canMount)('a second view of a mount counts once the first is gone', async () => {
  const root = makeTree();
  const first = fill(tmpfs(join(root, 'p/first')), { file: 5000 });
  mount(join(root, 'q/second'), ['--bind', first]);
  const { sizes } = await openLive(root, 'watches', {}, { rules: { ...RULES, crossMounts: true } });
  expect(await sizes()).toEqual({ '': 5000, p: 5000, q: 0 });

  execFileSync('umount', [first]);
  await eventually(sizes).toEqual({ '': 5000, p: 0, q: 5000 });
});

test('a search in a folder that was gone works when it is back', async () => {
  const root = makeTree({ folder: { match: 1 } });
  const { rows, sizes } = await openSession(root);
  const found = async () => (await rows({ root: 'folder', search: 'match' })).length;

  await eventually(found).toBe(1);
  fs.rmSync(join(root, 'folder'), { recursive: true });
  await eventually(found).toBe(0);
  fill(root, { folder: { match: 2 } });
  await eventually(found).toBe(1);
  await eventually(sizes).toEqual({ '': 2, folder: 2 });
});
