import fs from 'node:fs';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { growTree, treePlan } from '../../test/random-tree';
import { entriesOf, scanned } from '../../test/scanning';
import { makeTree, manyFiles } from '../../test/trees';
import { isLinux } from '../../test/truth';
import { toEntry } from '../query/entries';
import { openSource } from '../source';
import { ROOT } from '../tree/tree';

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
      expect(summed.scan.entriesRead).toBe(plain.scan.entriesRead);
    }),
    { numRuns: 40 },
  ),
);

test.runIf(isLinux)('nor do single reads, stops and new priorities in the midst of a walk', () => {
  const steps = fc.array(fc.tuple(fc.constantFrom('read', 'stop', 'prefer', 'wait'), fc.nat()));

  return fc.assert(
    fc.asyncProperty(treePlan.map(growTree), steps, async (root, steps) => {
      const { scan, tree } = await openSource(root, RULES);
      const reads = [];
      for (const [step, number] of steps) {
        const folder = ROOT + (number % (tree.table.length - ROOT));
        scan.start();
        if (step === 'read') reads.push(scan.read(folder));
        if (step === 'stop') scan.stop();
        if (step === 'prefer') scan.prefer([folder]);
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

describe('opening a folder that the walk is in the midst of', () => {
  /** The walk's reader is the first. It is held up, with the root in hand, until `release`. */
  async function heldUpScan() {
    const { scan, tree } = await openSource(makeTree(manyFiles(5)), RULES);
    const { handle } = scan.root;
    const createReader = handle.createReader.bind(handle);
    const held = [];

    const readers = vi.spyOn(handle, 'createReader').mockImplementationOnce((...args) => {
      const reader = createReader(...args);
      return {
        ...reader,
        submit: (requests) => held.push(() => reader.submit(requests)),
        isReading: (folder) => folder === ROOT,
      };
    });
    scan.start();
    return { scan, tree, readers, release: held[0] };
  }

  test('takes the walk’s answer, and does not read it twice', async () => {
    const { scan, tree, readers, release } = await heldUpScan();
    const reading = scan.read(ROOT);
    release();
    await reading;
    scan.close();

    expect(tree.table.count[ROOT]).toBe(5);
    expect(readers).toHaveBeenCalledTimes(1);
  });

  test.for(['never answers', 'is stopped'])('reads it anyway if the walk %s', async (fate) => {
    const { scan, tree } = await heldUpScan();
    const reading = scan.read(ROOT);
    if (fate === 'is stopped') scan.stop();
    await reading;
    scan.close();

    expect(tree.table.count[ROOT]).toBe(5);
  });
});

test('the walk leaves a folder to a single read that has begun, and waits for it', async () => {
  const { scan, tree } = await openSource(makeTree(manyFiles(5)), RULES);
  const readers = vi.spyOn(scan.root.handle, 'createReader');

  void scan.read(ROOT);
  await Promise.resolve();
  const singleReaders = readers.mock.calls.length;
  scan.start();
  await scan.whenIdle();
  scan.close();

  expect(tree.table.files[ROOT]).toBe(5);
  expect(readers).toHaveBeenCalledTimes(singleReaders);
});
