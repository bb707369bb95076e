import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scanned } from '../../../test/scanning';
import { openSession, VIEW } from '../../../test/session';
import { read } from '../../../test/stored';
import { dated, makeTree } from '../../../test/trees';
import { openSource } from '../../formats/open-source';
import { nameOf } from '../../index/tree/entries';
import { ROOT } from '../../index/tree/ids';
import { updateTotals } from '../../index/tree/totals';
import { parseSearch } from './expression';
import { parseQuery } from './query';
import { search } from './search';

const old = dated(1, '2015-06-01');
const root = makeTree({
  future: { thesis: 1, wrong: dated(1, '2100-01-01') },
  moved: { old },
  partly: { old, secret: 1 },
  still: { old },
  working: { old, thesis: 1 },
});
// Only `moved` has a recent date of its own.
for (const name of ['future', 'partly', 'still', 'working']) {
  fs.utimesSync(join(root, name), new Date('2016-06-01'), new Date('2016-06-01'));
}

async function folders(tree, text: string, folderDate?) {
  const found = await search(
    tree,
    ROOT,
    (folderDate === 'lastChange' ? parseSearch : parseQuery)(`type:folder ${text}`),
  );
  return Array.from({ length: found.count }, (_, at) => nameOf(tree, found.refAt(at))).join(' ');
}

describe('with a new file excluded', () => {
  const scanning = scanned(root, { exclude: ['secret'] });

  test.each([
    ['older:1y', 'future partly still working'],
    ['modified:2016', 'future partly still working'],
    ['newer:1y', 'moved'],
    ['untouched:1y', 'moved still'],
    ['untouched: 2 years', 'moved still'],
    ['untouched:2015', ''],
    ['not:untouched:1y', 'future partly working'],
  ])('the command reads %s', async (text, expected) => {
    expect(await folders((await scanning).tree, text)).toBe(expected);
  });

  test.each([
    ['older:1y', 'moved still'],
    ['modified:<2020', 'moved still'],
    ['modified:2015', 'moved still'],
    ['not:newer:1y', 'moved still'],
    ['not:modified:today', 'moved still'],
    ['not:modified:>2020', 'moved still'],
    ['not:any:newer:1y,moved', 'still'],
    ['not:not:older:1y', 'moved still'],
    ['any:older:1y,partly', 'moved partly still'],
    ['newer:1y', 'working'],
    ['not:older:1y', 'future partly working'],
  ])('the window reads %s', async (text, expected) => {
    expect(await folders((await scanning).tree, text, 'lastChange')).toBe(expected);
  });
});

test('a folder that is unreadable, undated or a mount anywhere within is not untouched', async () => {
  const folder = (name: string, ...entries: object[]) => [{ name, mtime: 5 }, ...entries];
  const file = { name: 'file', mtime: 5 };
  const listing = folder(
    '/top',
    folder('denied', file, [{ name: 'in', mtime: 5, read_error: true }]),
    folder('mounted', file, { name: 'in', mtime: 5, excluded: 'otherfs' }),
    folder('undated', file, { name: 'other' }),
    folder('whole', file),
  );
  const { tree } = await read(JSON.stringify([1, 2, {}, listing]));

  expect(await folders(tree, 'untouched:1y')).toBe('whole');
  expect(await folders(tree, 'not:newer:1y', 'lastChange')).toBe('whole');
});

test('a folder that is being measured again is not untouched', async () => {
  const { scan, tree } = await openSource(root, { exclude: [], crossMounts: false });
  scan.start();
  await scan.whenIdle();

  scan.stop();
  scan.reconciler.invalidate(tree.folderAt('still'), 'refresh');
  updateTotals(tree);
  expect(await folders(tree, 'untouched:1y')).toBe('moved');
  scan.close();
});

test("the window's rows are searched and sorted by their last change", async () => {
  const { service, status, close } = await openSession(root);
  await expect.poll(() => status().phase).toBe('done');

  async function names(search?: string) {
    const view = { ...VIEW, sort: { column: 'modified', descending: false }, search } as const;
    const { rows } = await service.rows({ view, start: 0, count: 10, holdOrder: false });
    return rows.filter(({ path }) => path !== '').map(({ name }) => name);
  }

  const byLastChange = ['moved', 'still', 'partly', 'working', 'future'];
  expect(await names()).toEqual(byLastChange);
  expect(await names('type:folder')).toEqual(byLastChange);
  expect(await names('type:folder older:1y')).toEqual(['moved', 'still']);
  close();
});
