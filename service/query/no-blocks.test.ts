import { expect, test } from 'vitest';
import { ncduWith, read } from '../../test/stored';
import { nameOf } from '../index/tree/entries';
import { ROOT } from '../index/tree/ids';
import { breakDown } from './breakdown';
import { largest } from './largest';
import { reportsNoBlocks } from './no-blocks';
import { SortedChildren } from './rows/sorted-children';

const measure = 'allocated';

test('without blocks, everything is ranked by apparent size', async () => {
  const { tree } = await read(
    ncduWith(`[{"name":"a"},{"name":"a.aa","asize":1}],
      [{"name":"b"},[{"name":"inner"},{"name":"b.bb","asize":30}]],
      {"name":"c.cc","asize":20},{"name":"d.dd","asize":500}`),
  );
  const top = async (of, count) =>
    (await largest(tree, ROOT, { of, count, measure, goesWhole: () => false })).map(
      ({ name }) => name,
    );
  const sort = { column: 'size', descending: true };
  const children = new SortedChildren({ tree }, ROOT, { sort, measure, showHidden: true });
  const groups = await breakDown(tree, ROOT, { by: 'extension', measure });

  expect(reportsNoBlocks(tree)).toBe(true);
  expect(await top('files', 1)).toEqual(['d.dd']);
  expect(await top('folders', 5)).toEqual(['inner', 'a']);
  expect([0, 1, 2, 3].map((at) => nameOf(tree, children.refAt(at))).join()).toBe('d.dd,b,c.cc,a');
  expect(groups.map(({ label }) => label).join()).toBe('.dd,.bb,.cc,.aa,Folders and links');
});

test.each(['{"name":"a"}', '{"name":"a","asize":1,"dsize":512}'])(
  '%s does not lack blocks',
  async (file) => expect(reportsNoBlocks((await read(ncduWith(file))).tree)).toBe(false),
);
