import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scanned } from '../../test/scanning';
import { dated, makeTree, manyFiles, type Spec } from '../../test/trees';
import { isLinux } from '../../test/truth';
import { ROOT } from '../index/tree/ids';
import { treemapOf } from './treemap';

test('what is too small to see becomes one tile, and no byte is lost', async () => {
  const root = makeTree({
    'a.mp4': 500_000,
    crowd: { ...manyFiles(3000, 'f', 10), 'b.zip': 70_000 },
  });
  const { tree } = await scanned(root);

  expect(await treemapOf(tree, ROOT, { measure: 'size', area: 100_000 })).toMatchObject({
    bytes: 600_000,
    children: [
      { name: 'a.mp4', bytes: 500_000, kind: 'video' },
      {
        name: 'crowd',
        children: [
          { name: 'b.zip', kind: 'archive' },
          { name: '', count: 3000, bytes: 30_000 },
        ],
      },
    ],
  });
  expect((await treemapOf(tree, ROOT, { measure: 'size', area: 2000 })).children[1]).toMatchObject({
    kind: 'archive',
    children: undefined,
  });
});

test.runIf(isLinux)('a folder that takes only its own blocks is a closed tile', async () => {
  const root = makeTree({ crowd: manyFiles(1000) });
  const { tree } = await scanned(root);
  const bytes = fs.lstatSync(join(root, 'crowd')).blocks * 512;

  const { children } = await treemapOf(tree, ROOT, { measure: 'allocated', area: 100_000 });
  const expected = [{ name: 'crowd', bytes, children: undefined }];
  // On some file systems, a folder takes no blocks at all.
  expect(children).toMatchObject(bytes > 0 ? expected : []);
});

test('a closed tile tells one large file, however deep, from many', async () => {
  let chain: Spec = { 'film.mp4': 500_000 };
  for (let level = 0; level < 40; level++) chain = { d: chain, note: 1 };
  const { tree } = await scanned(makeTree({ chain, crowd: manyFiles(40, 'f', 10_000) }));

  const leafOf = (tile) => (tile.children ? leafOf(tile.children[0]) : tile);
  for (const area of [1000, 100_000]) {
    const { children } = await treemapOf(tree, ROOT, { measure: 'size', area });
    expect(leafOf(children[0])).toMatchObject({ isFolder: true, kind: 'video', isOneFile: true });
    expect(leafOf(children[1]).isOneFile).toBeUndefined();
  }
});

test('a folder and a tile of small entries are as new as their newest file', async () => {
  const [old, middle, recent] = ['2011', '2016', '2021'].map((year) => `${year}-06-15T12:00Z`);
  const root = makeTree({
    album: { film: dated(500_000, old), deep: { note: dated(1, recent) } },
    one: dated(20, old),
    few: { two: dated(10, middle) },
  });
  const { tree } = await scanned(root);

  const { children } = await treemapOf(tree, ROOT, { measure: 'size', area: 100_000 });
  expect(children).toMatchObject([
    {
      lastChange: Date.parse(recent),
      children: [{ lastChange: Date.parse(old) }, { name: '', lastChange: Date.parse(recent) }],
    },
    { name: '', count: 2, lastChange: Date.parse(middle) },
  ]);
});

test('more room gives more tiles', async () => {
  const { tree } = await scanned(makeTree({ large: 1_000_000, ...manyFiles(10, 'f', 100) }));
  const tilesIn = async (area: number) =>
    (await treemapOf(tree, ROOT, { measure: 'size', area })).children.length;

  expect([await tilesIn(500_000), await tilesIn(1_500_000)]).toEqual([2, 11]);
});
