import fs from 'node:fs';
import { join, relative } from 'node:path';
import { makeTree } from '../test/trees';
import { du, find, isLinux } from '../test/truth';
import { expect, test } from './app';
import { answerSaveDialog } from './runtimes';

test('an export of /usr waits for the totals, and has each path that find prints @slow', async ({
  launch,
}) => {
  test.skip(!isLinux, 'needs GNU du and find');
  const app = await launch('/usr');
  const rows = await app.exportCsv();

  const exported = new Set(rows.map((row) => row.path.replaceAll('\\x5c', '\\')));
  const found = find('/usr');
  expect(found.filter((path) => !exported.has(path) && !path.includes('\ufffd'))).toEqual([]);
  expect(rows.length).toBe(found.length);
  expect(rows[0]).toMatchObject({ path: '/usr', allocated_bytes: `${du('/usr')}` });
});

test('the rows shown, the selected folder, or a depth', async ({ launch }) => {
  const root = makeTree({ a: { b: { c: 7 } }, d: { e: 1 } });
  const app = await launch(root);
  const paths = (rows) => rows.map((row) => relative(root, row.path).replaceAll('\\', '/'));
  await app.click('a');

  const shown = await app.exportCsv(() => app.dialog.getByLabel('The rows now shown').check());
  expect(paths(shown)).toEqual(['', 'a', 'a/b', 'd']);
  const selected = await app.exportCsv(() => app.dialog.getByLabel('The selected folder').check());
  expect(paths(selected)).toEqual(['a', 'a/b', 'a/b/c']);
  const shallow = await app.exportCsv(() => app.dialog.getByLabel('Depth').fill('1'));
  expect(paths(shallow)).toEqual(['', 'a', 'd']);
  expect(shallow[1]).toMatchObject({ size_bytes: '7', files: '1', folders: '1' });
});

test('a target that cannot be written is named, with the cause @desktop', async ({ launch }) => {
  const root = makeTree({ file: 'kept' });
  const app = await launch(root);
  await answerSaveDialog(app.runtime.electron, join(root, 'nowhere/out.csv'));

  await app.press('Mod+e');
  await app.dialog.getByRole('button', { name: 'Export' }).click();
  await expect(app.notices).toContainText(/Cannot write .*out\.csv: no such file or folder/);
  expect(fs.readdirSync(root)).toEqual(['file']);
});
