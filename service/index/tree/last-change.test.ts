import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { eventually, openLive } from '../../../test/live';
import { canMount } from '../../../test/mounts';
import { newImage } from '../../../test/ntfs-features';
import { withNtfsMounted } from '../../../test/ntfs-image';
import { entriesOf, scanned } from '../../../test/scanning';
import { dated, hardLinkTo, makeTree, shell, symlinkTo } from '../../../test/trees';
import { isLinux, lastChangeByFind } from '../../../test/truth';
import { openSource } from '../../formats/open-source';

const sample = () =>
  makeTree({
    deep: { old: dated(1, '2001-01-01'), er: { est: { newest: dated(1, '2020-01-01') } } },
    'new folder inside': { old: dated(1, '2002-01-01'), empty: {} },
    'no files': { empty: {} },
    'with time 0': { a: dated(1, '2003-01-01'), b: dated(0, '1970-01-01') },
    links: { a: dated(1, '2010-01-01'), b: hardLinkTo('a'), plain: dated(1, '2004-01-01') },
    symlink: { old: dated(1, '2005-01-01'), link: symlinkTo('old') },
  });

const lastChanges = (tree) =>
  Object.fromEntries(
    entriesOf(tree)
      .filter(({ type }) => type === 'directory')
      .map(({ path, lastChange }) => [path, lastChange]),
  );

test.runIf(isLinux).each(['targets', 'folders'])(
  "each folder's last change is what find says, in a scan for %s",
  async (detail) => {
    const root = sample();
    const { tree } = await scanned(root, { detail });

    for (const [path, lastChange] of Object.entries(lastChanges(tree))) {
      expect(lastChange, path).toBe(lastChangeByFind(join(root, path)));
    }
  },
);

test.runIf(canMount)('an NTFS image gives what find says of its mount', async () => {
  const image = newImage(16);
  const names = fs.readdirSync(sample());
  const byFind = await withNtfsMounted(image, (point) => {
    shell(sample(), `cp -R --preserve=timestamps,links . '${point}'`);
    return Object.fromEntries(names.map((name) => [name, lastChangeByFind(join(point, name))]));
  });

  expect(lastChanges((await scanned(image)).tree)).toMatchObject(byFind);
});

test('a folder has no last change until it is measured', async () => {
  const { scan, tree } = await openSource(sample(), { exclude: [], crossMounts: false });
  expect(lastChanges(tree)).toEqual({ '': undefined });
  scan.close();
});

test('files without a time do not borrow that of their folder', async () => {
  const listing = [
    { name: '/data', mtime: 9 },
    [{ name: 'undated', mtime: 9 }, { name: 'a' }],
    [
      { name: 'dated', mtime: 9 },
      { name: 'b', mtime: 5 },
    ],
  ];
  const folder = makeTree({ 'ncdu.json': JSON.stringify([1, 2, {}, listing]) });
  const { tree } = await scanned(join(folder, 'ncdu.json'));

  expect(lastChanges(tree)).toEqual({ '': 5000, dated: 5000, undated: null });
});

test.runIf(isLinux)('it rises with a write, and falls when the newest file goes', async () => {
  const root = sample();
  const { tree, close } = await openLive(root);
  const newest = join(root, 'deep/er/est/newest');

  fs.appendFileSync(newest, 'more');
  await eventually(() => lastChanges(tree()).deep).toBe(lastChangeByFind(newest));
  fs.rmSync(newest);
  await eventually(() => lastChanges(tree()).deep).toBe(Date.parse('2001-01-01'));
  close();
});
