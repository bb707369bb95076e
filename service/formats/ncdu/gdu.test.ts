import { expect, test } from 'vitest';
import { entriesOf } from '../../../test/scanning';
import { read } from '../../../test/stored';

async function entriesIn(version: string, root: string) {
  return entriesOf((await read(`[1,2,{"progname":"gdu","progver":"${version}"},${root}]`)).tree);
}

test.each([
  ['5.22.0-1+b1', 10],
  ['v5.29.0', 10],
  ['v5.30.0', 20],
  ['v6.0.0', 20],
  ['development', 20],
])(
  'with gdu %s, a marked link and an unmarked file like it take %i bytes',
  async (version, size) => {
    const files = '{"name":"a","asize":10},{"name":"b","asize":10,"ino":5,"hlnkc":true}';
    expect((await entriesIn(version, `[{"name":"/top"},${files}]`))[0].size).toBe(size);
  },
);

test.each([',"items":40', ''])('--summarize keeps its totals (%#)', async (items) => {
  const [root] = await entriesIn('v5.37.0', `[{"name":"/top","asize":9000,"dsize":16384${items}}]`);
  expect(root).toMatchObject({ size: 9000, allocated: 16_384 });
});

test('--depth keeps the totals of the folders that it cuts off', async () => {
  const root = `[{"name":"/top","asize":17199,"dsize":20480,"items":9},
    [{"name":"cut","asize":9000,"dsize":16384,"items":6}],
    [{"name":"empty","asize":4096,"dsize":0,"items":1}],
    {"name":"file","asize":7,"dsize":4096}]`;
  expect(await entriesIn('v5.37.0', root)).toMatchObject([
    { name: 'top', size: 9007, allocated: 20_480 },
    { name: 'cut', size: 9000, allocated: 16_384 },
    { name: '(not listed in the export)', type: 'other' },
    { name: 'empty', size: 0 },
    { name: 'file' },
  ]);
});
