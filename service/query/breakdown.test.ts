import fc from 'fast-check';
import { expect, test } from 'vitest';
import { BREAKDOWNS } from '../../shared/query-results';
import { growTree, treePlan } from '../../test/random-tree';
import { scanned } from '../../test/scanning';
import { ncduWith, read } from '../../test/stored';
import { hardLinkTo, makeTree } from '../../test/trees';
import { isLinux } from '../../test/truth';
import { State } from '../index/tree/folder-table';
import { ROOT } from '../index/tree/ids';
import { measuredTotalsOf } from '../index/tree/totals';
import { breakDown } from './breakdown';
import { countExcluded } from './excluded';
import { largest } from './largest';

test('a file dated over a day ahead has an age group of its own', async () => {
  const now = Math.floor(Date.now() / 1000);
  const files = [now - 60, now + 3600, Date.UTC(2500, 0) / 1000].map(
    (time) => `{"name":"${time}","mtime":${time}}`,
  );
  const { tree } = await read(ncduWith(files.join()));
  expect(await breakDown(tree, ROOT, { by: 'age', measure: 'size' })).toMatchObject([
    { label: 'In the future', query: 'type:file modified:>now', count: 1 },
    { label: 'Under a week', count: 2 },
  ]);
});

const ENDINGS = ['', '.mp4', '.txt', '.zip', '.skip'];

test.runIf(isLinux)(
  'every breakdown of every folder adds up to its total, in both measures',
  async () => {
    const addsUp = fc.asyncProperty(treePlan, async (plan) => {
      const named = plan.map((step) => ({
        ...step,
        name: Buffer.concat([step.name, Buffer.from(ENDINGS[step.number % ENDINGS.length])]),
      }));
      const { tree } = await scanned(growTree(named), { exclude: ['*.skip'] });

      for (const folder of tree.subtree(ROOT).filter((one) => tree.has(one, State.Listed))) {
        for (const by of BREAKDOWNS) {
          const groups = await breakDown(tree, folder, { by, measure: 'size' });
          const sumOf = (field) => groups.reduce((sum, group) => sum + (group[field] ?? 0), 0);
          expect({
            size: sumOf('size'),
            allocated: sumOf('allocated'),
            files: sumOf('count'),
            folders: sumOf('folders'),
          }).toEqual(measuredTotalsOf(tree, folder));
        }
      }
    });
    await fc.assert(addsUp, { seed: 22, numRuns: 40 });
  },
);

test('files without a date have an age group too', async () => {
  const { tree } = await read(ncduWith('{"name":"a","asize":7}'));
  expect(await breakDown(tree, ROOT, { by: 'age', measure: 'size' })).toMatchObject([
    { label: 'No date', size: 7 },
  ]);
});

test('a hard-linked file is counted in one group, and ranked once', async () => {
  const { tree } = await scanned(
    makeTree({
      'a.mp4': 900,
      'b.bak': hardLinkTo('a.mp4'),
      'c.mp4': hardLinkTo('a.mp4'),
      'd.bak': 5,
    }),
  );
  const groups = await breakDown(tree, ROOT, { by: 'extension', measure: 'size' });
  expect(groups.slice(0, 2)).toMatchObject([
    { label: '.mp4', count: 2, size: 900, countedElsewhere: 0 },
    { label: '.bak', count: 2, size: 5, countedElsewhere: 1 },
  ]);

  const names = async (options) =>
    (await largest(tree, ROOT, { of: 'files', count: 2, measure: 'size', ...options })).map(
      ({ name }) => name,
    );
  expect(await names({})).toEqual(['a.mp4', 'd.bak']);
  expect(await names({ listsEachName: true })).toEqual(['a.mp4', 'b.bak']);
  expect(await names({ filter: (ref) => tree.pathOfEntry(ref).endsWith('.bak') })).toEqual([
    'b.bak',
    'd.bak',
  ]);
});

test('exclusions are counted within the folder that is asked about', async () => {
  const spec = { a: { 'x.log': 1, cache: { 'y.log': 1 } }, b: { c: 1 }, 'z.log': 1 };
  const { tree } = await scanned(makeTree(spec), { exclude: ['*.log', 'cache'] });
  const counts = ['', 'a', 'b'].map((path) => countExcluded(tree, tree.folderAt(path)));
  expect(await Promise.all(counts)).toEqual([3, 2, 0]);
});
