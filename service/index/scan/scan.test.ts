import fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { walk } from '../../../library';
import { failedRead, packReads } from '../../../native/backends/node/reader';
import { DEFAULT_READ_OPTIONS } from '../../../native/engine/reader';
import { errorNumber } from '../../../shared/errors';
import { nextFileTime } from '../../../test/clock';
import { bindfs, canMount } from '../../../test/mounts';
import { growTree, treePlan } from '../../../test/random-tree';
import { collect, entriesOf, scanned } from '../../../test/scanning';
import { fill, makeTree, manyFiles, symlinkTo } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { openSource } from '../../formats/open-source';
import { toEntry } from '../tree/entries';
import { ROOT } from '../tree/ids';

const RULES = { exclude: [], crossMounts: false };

/** Any exclusion has the walk ask for each folder and keep each entry. */
const plainlyScanned = (root: string) => scanned(root, { exclude: ['matches nothing'] });

const foldersOf = (tree) => tree.subtree(ROOT).map((folder) => toEntry(tree, tree.entryOf(folder)));

test.runIf(isLinux)('reading ahead and summing files change no total', () =>
  fc.assert(
    fc.asyncProperty(treePlan.map(growTree), async (root) => {
      const plain = await plainlyScanned(root);
      expect(entriesOf((await scanned(root)).tree)).toEqual(entriesOf(plain.tree));

      const summed = await scanned(root, { detail: 'folders' });
      expect(foldersOf(summed.tree)).toEqual(foldersOf(plain.tree));
      expect(summed.scan.reconciler.entriesRead).toBe(plain.scan.reconciler.entriesRead);
    }),
    { numRuns: 40 },
  ),
);

test.runIf(isLinux)('nor do clicks, stops and new priorities in the midst of a walk', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('read', 'stop', 'prefer', 'wait'), fc.nat()));

  return fc.assert(
    fc.asyncProperty(treePlan.map(growTree), steps, async (root, steps) => {
      const { scan, tree } = await openSource(root, RULES);
      const reads = [];
      for (const [step, number] of steps) {
        const folder = ROOT + (number % (tree.table.length - ROOT));
        scan.start();
        if (step === 'read') reads.push(scan.read(folder, 'opened'));
        if (step === 'stop') scan.stop();
        if (step === 'prefer') scan.reconciler.prefer([folder]);
        await setImmediate();
      }
      await Promise.all(reads);
      scan.start();
      await scan.whenIdle();
      scan.close();

      expect(entriesOf(tree)).toEqual(entriesOf((await plainlyScanned(root)).tree));
    }),
    { numRuns: 40 },
  );
});

test.runIf(isLinux)('a sum leaves out no file, however large', async () => {
  const root = makeTree({ ...manyFiles(3, 'small', 10), huge: 0 });
  fs.truncateSync(join(root, 'huge'), 2 ** 40);

  const { tree } = await scanned(root, { detail: 'folders' });
  expect(foldersOf(tree)).toMatchObject([{ files: 4, size: 2 ** 40 + 30 }]);
  expect(tree.table.count[ROOT]).toBe(2);
});

/** A scan whose requests are recorded, and whose finished reads pass through `hooks.take`. */
async function observedScan(root: string) {
  const { scan, tree } = await openSource(root, RULES);
  const { handle } = scan.root;
  const createReader = handle.createReader.bind(handle);
  const requested = [];
  const hooks = { take: (packed) => packed };

  vi.spyOn(handle, 'createReader').mockImplementation((...args) => {
    const reader = createReader(...args);
    hooks.wake = args[1];
    return {
      submit(requests) {
        requested.push(...requests.map(({ path }) => path));
        reader.submit(requests);
      },
      take: () => hooks.take(reader.take()),
      promote: (id) => reader.promote(id),
      findStalled: (...ticks) => reader.findStalled(...ticks),
      close: () => reader.close(),
    };
  });
  onTestFinished(() => scan.close());

  async function rootEntry() {
    await scan.whenIdle();
    return toEntry(tree, tree.entryOf(ROOT));
  }
  return { scan, tree, requested, hooks, rootEntry };
}

test.each(['before', 'after'])(
  'a folder that is clicked %s the scan starts is read once',
  async (when) => {
    const { scan, requested, rootEntry } = await observedScan(makeTree(manyFiles(5)));
    if (when === 'after') scan.start();
    const reading = scan.read(ROOT, 'opened');
    await Promise.resolve();
    scan.start();
    await reading;

    expect(await rootEntry()).toMatchObject({ files: 5, progress: 'final' });
    expect(requested).toEqual(['']);
  },
);

test('a scan reads each folder once, on request or ahead of one', async () => {
  const folders = (depth: number) =>
    depth === 0
      ? { file: 1 }
      : Object.fromEntries([...'abcd'].map((name) => [name, folders(depth - 1)]));
  const { scan, hooks, rootEntry } = await observedScan(makeTree(folders(4)));
  let reads = 0;
  hooks.take = (packed) => {
    reads += packed?.counts.length ?? 0;
    return packed;
  };
  scan.start();

  expect(await rootEntry()).toMatchObject({ folders: 340, files: 256 });
  expect(reads).toBe(341);
});

test('a click is answered although the scan is stopped meanwhile', async () => {
  const { scan, tree } = await observedScan(makeTree(manyFiles(5)));
  scan.start();
  const reading = scan.read(ROOT, 'opened');
  scan.stop();
  await reading;
  expect(tree.table.count[ROOT]).toBe(5);
});

test('a refresh does not accept a read that was in flight', async () => {
  const root = makeTree({ folder: { file: 1 } });
  const { scan, hooks, rootEntry } = await observedScan(root);

  // The first read has seen the old size, and has not been handed over yet.
  hooks.take = (packed) => {
    hooks.take = (later) => later;
    fill(root, { folder: { file: 500 } });
    scan.refresh(ROOT);
    return packed;
  };
  scan.start();
  expect(await rootEntry()).toMatchObject({ size: 500, progress: 'final' });
});

test('a read that was in flight does not clear the mark of a deferred change', async () => {
  const { scan, hooks, rootEntry } = await observedScan(makeTree({ file: 1 }));
  scan.start();
  await scan.whenIdle();

  hooks.take = (packed) => {
    hooks.take = (later) => later;
    scan.reconciler.invalidate(ROOT, 'deferred');
    return packed;
  };
  await scan.read(ROOT, 'changed');
  expect((await rootEntry()).progress).toBe('old');

  await scan.read(ROOT, 'changed');
  expect((await rootEntry()).progress).toBe('final');
});

test('a folder whose read returns after its timeout is measured after all', async () => {
  const { scan, hooks, rootEntry } = await observedScan(makeTree({ file: 5 }));
  const failed = (packed, code) =>
    packReads([failedRead(packed.requestIds[0], code)], DEFAULT_READ_OPTIONS);

  hooks.take = (packed) => {
    hooks.take = () => {
      hooks.take = (later) => later;
      return failed(packed, 'ECANCELED');
    };
    return failed(packed, 'ETIMEDOUT');
  };
  scan.start();
  expect(await rootEntry()).toMatchObject({ size: 0, error: { code: 'ETIMEDOUT' } });

  hooks.wake();
  expect(await rootEntry()).toMatchObject({ size: 5, progress: 'final' });
});

test.each([
  ['EIO', { size: 7, progress: 'old' }],
  ['ETIMEDOUT', { size: 7, progress: 'old' }],
  ['EACCES', { size: 0, progress: 'final' }],
])('after a read fails with %s, the folder is %o', async (code, expected) => {
  const { scan, hooks, rootEntry } = await observedScan(makeTree({ a: { b: { file: 7 } } }));
  scan.start();
  await scan.whenIdle();

  hooks.take = (packed) => ({ ...packed, counts: [0], errors: [errorNumber(code)] });
  await scan.read(ROOT, 'changed');
  expect(await rootEntry()).toMatchObject({ ...expected, error: { code } });

  hooks.take = (packed) => packed;
  await scan.read(ROOT, 'changed');
  const entry = await rootEntry();
  expect([entry.size, entry.progress, entry.error]).toEqual([7, 'final', undefined]);
});

test('a subfolder that differs in a new listing is read in turn, with no watch', async () => {
  const root = makeTree({
    build: { obj: { large: 5000 } },
    a: { deep: { x: 1 } },
    b: { deep: { x: 20 } },
  });
  const { scan, tree } = await observedScan(root);
  scan.start();
  await scan.whenIdle();

  await nextFileTime();
  fs.rmSync(join(root, 'build'), { recursive: true });
  fill(root, { build: { obj: {} } });
  for (const [from, to] of ['ac', 'ba', 'cb']) fs.renameSync(join(root, from), join(root, to));

  await scan.read(ROOT, 'changed');
  const seen = () => scan.whenIdle().then(() => entriesOf(tree));
  await expect.poll(seen).toEqual(entriesOf((await scanned(root)).tree));
});

test.runIf(canMount)('a FUSE folder that shows inside itself counts once', async () => {
  const source = makeTree({ file: 1000, inner: { up: symlinkTo('..'), own: 1 } });
  const root = bindfs(source, join(makeTree(), 'fuse'), '--resolve-symlinks');

  const entries = entriesOf((await scanned(root)).tree);
  expect(entries[0]).toMatchObject({ size: 1001, files: 2, progress: 'final' });
  expect(entries.find(({ name }) => name === 'up')).toMatchObject({ leftOut: 'repeat' });

  const walking = walk(root);
  expect(await collect(walking)).toHaveLength(4);
  expect(walking.errors).toMatchObject([{ code: 'ELOOP', path: join(root, 'inner/up') }]);
});
