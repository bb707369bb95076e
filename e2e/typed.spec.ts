/** Searches, paths and exclusions as people type them, and a report in one dialog. */
import { join } from 'node:path';
import { dirscope } from '../test/command';
import { makeTree } from '../test/trees';
import { expect, test } from './app';

const sample = () =>
  makeTree({
    photos: { 'a.jpg': 3_000_000, 'b.png': 1000, old: { 'c.jpg': 2000 } },
    project: { node_modules: { 'd.jpg': 10 }, 'notes.txt': 1_000_000 },
  });

test('a search is read as it was meant, and says so', async ({ launch }) => {
  const app = await launch(sample());
  const field = app.page.getByRole('searchbox');
  await app.measured();

  await app.search('*.jpg;*.png -node_modules');
  await expect(app.names).toHaveText(['a.jpg', 'b.png', 'c.jpg']);
  await expect(app.results).toContainText('Read as (*.jpg OR *.png) AND NOT node_modules');

  await field.fill('NOT ( *.jpg OR *.txt ) OR (a size:>2MB)');
  await expect(app.names).toHaveText(['a.jpg', 'b.png']);
  await field.fill('jpg or png');
  await expect(app.results).toContainText('For the operator, write OR');
  await field.fill('(jpg OR png');
  await expect(app.results).toContainText('A “(” has no “)” after it');

  await field.fill('> 2 mb');
  await expect(app.names).toHaveText(['a.jpg']);
  await app.results.getByLabel('Folders').check();
  await expect(app.names).toHaveText(['photos']);

  await field.fill('');
  await field.fill('notes ki');
  await app.press('Tab');
  await app.page.getByRole('option', { name: 'kind:video' }).click();
  await expect(field).toHaveValue('notes kind:video ');
  await expect(app.results).toContainText('Nothing here matches “kind:video”');
});

test('the path field completes folders, and shows a file in its folder @both', async ({
  launch,
}) => {
  const root = sample();
  const app = await launch(root);
  const field = app.page.getByRole('textbox', { name: 'Path' });

  await app.press('Mod+l');
  await field.fill(join(root, 'P'));
  await expect(app.page.getByRole('option')).toHaveText(['photos', 'project']);
  await app.press('ArrowDown', 'ArrowDown', 'Enter');
  await expect(field).toHaveValue(join(root, 'project/'));

  await field.fill(join(root, 'photos/old/c.jpg'));
  await app.press('Enter');
  await expect(app.selected).toHaveText('c.jpg');
  if (!app.runtime.electron) return;

  await app.typePath(join(makeTree({ empty: 0 }), 'empty'));
  await expect(app.selected).toHaveText('empty');
});

test('exclusions reach a stored scan, and Settings names one that is idle', async ({ launch }) => {
  const file = join(makeTree(), 'scan.dirscope');
  dirscope(['save', sample(), '-o', file]);
  const app = await launch(file);

  await app.press('Mod+u', 'Mod+,');
  await app.dialog.getByRole('textbox').fill('*.jpg\nnothing');
  await app.press('Escape');
  await app.expectTotal('', 1_001_000);
  await app.press('Mod+,');
  await expect(app.dialog).toContainText('Matched nothing in the open folder: nothing');
});

test('a report of folders, largest first, has a preview', async ({ launch }) => {
  const app = await launch(sample());
  await app.press('Mod+u');

  const rows = await app.exportCsv(async () => {
    for (const label of ['Folders', 'Largest first', 'Readable size'])
      await app.dialog.getByLabel(label, { exact: true }).check();
    await app.dialog.getByLabel('Depth').fill('1');
    await expect(app.dialog.locator('td:last-child')).toHaveText(['4.0 MB', '3.0 MB', '1.0 MB']);
  });
  expect(rows.slice(1)).toMatchObject([
    { name: 'photos', size_readable: '3.0 MB' },
    { name: 'project' },
  ]);
});

test('where no blocks are reported, the window offers apparent size', async ({ launch }) => {
  const file = join(
    makeTree({ 'phone.json': '[1,2,{},[{"name":"/phone"},{"name":"a","asize":5000}]]' }),
    'phone.json',
  );
  const app = await launch(file);

  await app.button('Show Apparent Size').click();
  await app.expectTotal('', 5000);
});
