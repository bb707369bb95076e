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
  const selected = await app.exportCsv(() => app.dialog.getByLabel('The selected rows').check());
  expect(paths(selected)).toEqual(['a', 'a/b', 'a/b/c']);
  const shallow = await app.exportCsv(async () => {
    await app.dialog.getByLabel('Everything').check();
    await app.dialog.getByLabel('Depth').fill('1');
  });
  expect(paths(shallow)).toEqual(['', 'a', 'd']);
  expect(shallow[1]).toMatchObject({ size_bytes: '7', files: '1', folders: '1' });
});

test('the selected rows, from the tree, a search or a list', async ({ launch }) => {
  const root = makeTree({ a: { one: 1e5 }, b: { two: 2e5 }, c: { three: 3e5 }, d: 1, e: 1 });
  const app = await launch(root);
  const exported = async (choose?: () => Promise<unknown>) =>
    (await app.exportCsv(choose)).map((row) => relative(root, row.path).replaceAll('\\', '/'));
  const toggle = async (...targets) => {
    for (const target of targets) await target.click({ modifiers: ['ControlOrMeta'] });
  };
  const contents = app.dialog.getByLabel('Include what is inside the selected folders');

  // The cursor ends on a row that has been deselected.
  await toggle(...['d', 'b', 'a', 'c', 'c'].map((path) => app.row(path)));
  const whole = await exported(() => app.dialog.getByLabel('The selected rows').check());
  expect(whole).toEqual(['a', 'a/one', 'b', 'b/two', 'd']);
  expect(await exported(() => contents.uncheck())).toEqual(['a', 'b', 'd']);

  await app.panel.getByRole('button', { name: /^c\b/ }).click();
  await toggle(app.panel.getByRole('button', { name: /^a\b/ }));
  expect(await exported()).toEqual(['a', 'c']);

  await app.search('*e');
  await toggle(app.row('c/three'), app.row('e'));
  expect(await exported()).toEqual(['c/three', 'e']);
});

test('the dialog has the same choices after a restart', async ({ launch }) => {
  const root = makeTree({ a: { b: { c: 7 } }, d: 1 });
  const data = makeTree({ 'settings.json': '{"version":1,"theme":"dark"}' });
  const first = await launch(root, { data });
  const chosen = await first.exportCsv(async () => {
    for (const label of ['Folders', 'Largest first', 'Level'])
      await first.dialog.getByLabel(label, { exact: true }).check();
    await first.dialog.getByLabel('Depth').fill('1');
  });
  expect(chosen.map((row) => row.level)).toEqual(['0', '1']);
  await first.runtime.close();

  expect(await (await launch(root, { data })).exportCsv()).toEqual(chosen);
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
