import fs from 'node:fs';
import { join } from 'node:path';
import { dirscope } from '../test/command';
import { fill, makeTree } from '../test/trees';
import { readCsv } from '../test/truth';
import { expect, test } from './app';
import { answerOpenDialog } from './runtimes';

const project = () =>
  makeTree({ logs: { deep: { 'app.log': 1000 } }, old: { gone: 300 }, same: 5 });

function change(root: string) {
  fill(root, { logs: { deep: { 'app.log': 91_000 } } });
  fs.rmSync(join(root, 'old'), { recursive: true });
}

const fileWith = (bytes: Buffer) => {
  const file = join(makeTree(), 'scan');
  fs.writeFileSync(file, bytes);
  return file;
};

test('a saved snapshot browses like its folder, is dated, and allows no actions', async ({
  launch,
}) => {
  const root = project();
  const live = await launch(root);
  const file = fileWith(await live.saved(() => live.press('Mod+s')));
  change(root);

  const app = await launch(file);
  await expect(app.page.getByRole('note')).toContainText(/Snapshot of .*\d{4}.*read-only/);
  await app.press('Mod+u');
  await app.click('old');
  await app.expectTotal('old/gone', 300);
  await expect(app.page.locator('.tile-selected')).toHaveAttribute('data-path', 'old');
  expect(await app.exportCsv()).toHaveLength(7);

  await app.search('*.log');
  await app.row('logs/deep/app.log').click({ button: 'right' });
  await expect(app.page.getByRole('menuitem')).toHaveText([
    /^Show in Tree/,
    /^Show Only This Folder/,
    /^Copy/,
    /^Details/,
  ]);
});

test('the export dialog writes what ncdu reads, and the app opens it', async ({ launch }) => {
  const live = await launch(project());
  await live.press('Mod+e');
  await live.dialog.getByLabel('ncdu').check();
  const file = fileWith(
    await live.saved(() => live.dialog.getByRole('button', { name: 'Export' }).click()),
  );

  const app = await launch(file);
  await expect(app.page.getByRole('note')).toContainText('ncdu export');
  await app.expectRows(['logs', 'old', 'same']);
});

test('the next visit shows what has changed, unless that is switched off @desktop', async ({
  launch,
}) => {
  const [root, data] = [project(), makeTree()];
  const scans = () =>
    fs.readdirSync(data, { recursive: true }).filter((name) => /\.dirscope$/.test(name));
  const first = await launch(root, { data });
  await first.press('Mod+u');
  await expect.poll(scans).toHaveLength(1);
  await first.runtime.close();
  change(root);

  const app = await launch(root, { data });
  await expect(app.row('logs').locator('.growth')).toHaveText('+90.0 kB');
  await app.showPanel('Changes');
  await expect(app.panel).toContainText(/\+89\.7 kB since \d/);
  await expect(app.panel.getByRole('listitem')).toHaveText([/app\.log.*Grew/, /old\/.*Vanished/]);
  const rows = readCsv(await app.saved(() => app.button('Export this list to CSV').click()));
  expect(rows.map((row) => row.size_change_bytes)).toEqual(['90000', '-300']);

  await app.panel.getByRole('listitem').first().click();
  await expect(app.selected).toHaveText('app.log');

  await app.press('Mod+,');
  await app.dialog.getByLabel('Remember scans').uncheck();
  await app.dialog.getByRole('button', { name: /^Clear/ }).click();
  await app.press('Escape', 'Mod+r');
  await app.measured();
  await expect.poll(scans).toEqual([]);
});

test('two snapshots compare, and a bad file leaves the view as it is @desktop', async ({
  launch,
}) => {
  const root = project();
  const [before, after] = ['before', 'after'].map((name) => join(makeTree(), name));
  dirscope(['save', root, '-o', before]);
  change(root);
  dirscope(['save', root, '-o', after]);

  const app = await launch(after);
  await app.press('Mod+u');
  await app.showPanel('Changes');
  await answerOpenDialog(app.runtime.electron, before);
  await app.button('Compare with a Snapshot…').click();
  await expect(app.panel).toContainText('+89.7 kB since before');
  await expect(app.panel.getByRole('note')).toHaveCount(0);

  await answerOpenDialog(app.runtime.electron, fileWith(fs.readFileSync(before).subarray(0, 99)));
  await app.press('Mod+Shift+o');
  await expect(app.notices).toContainText('it is truncated');
  await app.expectRows(['logs', 'same']);
});

test('Changes says when the baseline is newer than the open snapshot @desktop', async ({
  launch,
}) => {
  const root = project();
  const [before, after] = ['before', 'after'].map((name) => join(makeTree(), name));
  for (const file of [before, after]) dirscope(['save', root, '-o', file]);

  const app = await launch(before);
  await app.showPanel('Changes');
  await answerOpenDialog(app.runtime.electron, after);
  await app.button('Compare with a Snapshot…').click();
  await expect(app.panel.getByRole('note')).toContainText('The baseline is newer');
});
