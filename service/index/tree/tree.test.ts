import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Flag, Type } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import { entriesOf } from '../../../test/scanning';
import { testsAll } from '../../../test/truth';
import { State } from './folder-table';
import { ROOT } from './ids';
import { updateTotals } from './totals';
import { Tree } from './tree';

const folder = (name: string, flags = 0) => ({
  name: Buffer.from(name),
  type: Type.Directory,
  flags,
});
const listingOf = (entries) => ({ batch: buildBatch(entries), start: 0, end: entries.length });
const newTree = () => new Tree('/', listingOf([folder('root')]));

/** Files share a few inodes, and two names of one may disagree about its size. */
const randomListing = fc
  .record({
    folders: fc.subarray(['a', 'b', 'c']),
    mount: fc.constantFrom('a', '', '', ''),
    files: fc.array(fc.record({ inode: fc.nat(4), size: fc.nat(3) }), { maxLength: 4 }),
  })
  .map(({ folders, mount, files }) =>
    listingOf([
      ...folders.map((name) => folder(name, name === mount ? Flag.NotCounted : 0)),
      ...files.map(({ inode, size }, at) => ({
        name: Buffer.from(`f${at}`),
        type: Type.File,
        inode: BigInt(1 + inode * 3000),
        size: 10 ** inode * (size + 1),
      })),
    ]),
  );

function sizeByHand(tree, top): number {
  const largest = new Map();
  const folders = [top];
  for (const next of folders) {
    const { batch, start, end } = tree.listingOf(next);
    for (let at = start + tree.table.subfolderCount[next]; at < end; at++) {
      largest.set(
        batch.inodesLow[at],
        Math.max(largest.get(batch.inodesLow[at]) ?? 0, batch.sizes[at]),
      );
    }
    folders.push(...tree.subfoldersOf(next).filter((one) => !tree.has(one, State.NotCounted)));
  }
  return [...largest.values()].reduce((sum, size) => sum + size, 0);
}

test('each hard-linked file counts once in each total, however listings are replaced', () =>
  fc.assert(
    fc.property(
      fc.array(fc.tuple(fc.nat(), randomListing, fc.boolean()), { maxLength: 40, size: 'max' }),
      (steps) => {
        const tree = newTree();
        for (const [number, listing, isUpdated] of steps) {
          const folders = tree.subtree(ROOT);
          tree.setListing(folders[number % folders.length], listing);
          if (!isUpdated) continue;

          updateTotals(tree);
          const all = tree.subtree(ROOT);
          expect(all.map((one) => tree.table.size[one])).toEqual(
            all.map((one) => sizeByHand(tree, one)),
          );
        }
      },
    ),
  ));

async function memoryInUse(): Promise<number> {
  globalThis.gc();
  await new Promise((resolve) => setImmediate(resolve));
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

test.runIf(testsAll)('a folder that comes and goes among 5,000 leaves nothing behind', async () => {
  const lasting = Array.from({ length: 5000 }, (_, at) => folder(`d${at}`));
  const listings = [listingOf(lasting), listingOf([...lasting, folder('temporary')])];
  const tree = newTree();

  function churn(times: number) {
    for (let round = 0; round < times * 2; round++) {
      tree.setListing(ROOT, listings[round % 2]);
      if (round % 100 !== 0) continue;
      updateTotals(tree);
      tree.reclaim(() => false);
    }
  }

  churn(1200);
  const [bytes, ids] = [await memoryInUse(), tree.table.length];
  churn(2400);
  expect(tree.table.length).toBe(ids);
  expect((await memoryInUse()) - bytes).toBeLessThan(500_000);
  expect(tree.pathOf(tree.folderAt('temporary'))).toBe('temporary');
});

test('compaction frees batches that are tiny or mostly unused, and changes no entry', async () => {
  const tree = newTree();
  tree.setListing(ROOT, listingOf(Array.from({ length: 3000 }, (_, at) => folder(`d${at}`))));
  const files = Array.from({ length: 100 }, (_, at) => ({
    name: Buffer.from(`f${at}`),
    type: Type.File,
    size: at,
  }));
  for (const one of tree.subfoldersOf(ROOT)) {
    tree.setListing(one, { batch: buildBatch(files), start: one % 90, end: (one % 90) + 2 });
  }
  updateTotals(tree);

  const entries = entriesOf(tree);
  const before = await memoryInUse();
  while (tree.compact());
  expect(before - (await memoryInUse())).toBeGreaterThan(10e6);
  expect(entriesOf(tree)).toEqual(entries);
});
