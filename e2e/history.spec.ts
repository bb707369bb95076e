/** Visits: the baseline, the chart, moves, and the start screen. */
import fs from 'node:fs';
import { join } from 'node:path';
import { dirscope } from '../test/command';
import { fill, makeTree } from '../test/trees';
import { expect, test } from './app';

/** Remembers the folder as it is now, as of some days ago. */
function remember(root: string, data: string, days: number) {
  const scratch = makeTree();
  dirscope(['remember', root], { env: { DIRSCOPE_DATA: scratch } });
  fs.mkdirSync(join(data, 'scans'), { recursive: true });
  for (const name of fs.readdirSync(join(scratch, 'scans'))) {
    const dated = name.replace(/\.(\d+)\./, (_, time) => `.${time - days * 86_400_000}.`);
    fs.renameSync(join(scratch, 'scans', name), join(data, 'scans', dated));
  }
}

function grownRoot() {
  const [root, data] = [
    makeTree({ logs: { file: 100_000 }, photos: { one: 900_000 } }),
    makeTree(),
  ];
  remember(root, data, 8);
  remember(fill(root, { logs: { file: 300_000 } }), data, 2);
  fill(root, { logs: { file: 700_000 } });
  fs.renameSync(join(root, 'photos'), join(root, 'pictures'));
  return { root, data };
}

test('Changes compares with the visit that is chosen, in the list or on the chart', async ({
  launch,
}) => {
  const { root, data } = grownRoot();
  const app = await launch(root, { data });
  await app.press('Mod+u');
  await app.showPanel('Changes');
  await expect(app.panel.getByRole('listitem')).toHaveText([
    /^file\+400 kB/,
    /^pictures\/Moved.*photosto .*\/pictures$/,
  ]);

  const list = app.panel.getByLabel('Compare with');
  await list.selectOption({ label: 'A week ago' });
  await expect(app.panel).toContainText('+600 kB since');

  // The oldest date names the same visit as "A week ago".
  const oldest = list.locator('option').last();
  await list.selectOption({ label: await oldest.textContent() });
  await expect(oldest).toHaveJSProperty('selected', true);

  await app.click('logs');
  await app.panel.getByRole('button', { name: /^300 kB on/ }).click();
  await expect(app.panel).toContainText('+400 kB since');

  const caption = app.panel.locator('figcaption');
  await expect(caption).toHaveText('logs100 kB to 700 kB');
  fill(root, { logs: { file: 50_000 } });
  await expect(caption).toHaveText('logs100 kB to 50.0 kB');
  await app.click('pictures');
  await expect(caption).toHaveText('pictures0 B to 900 kB');
});

test('a renamed folder that has grown is one line, and a low window has room for the list', async ({
  launch,
}) => {
  const { root, data } = grownRoot();
  fill(root, { pictures: { two: 5_000_000 }, note: 10 });
  const app = await launch(root, { data });
  await app.press('Mod+u');
  await app.showPanel('Changes');
  await app.runtime.resize(640, 560);

  const lines = app.panel.getByRole('listitem');
  await expect(lines).toHaveText([
    /^pictures\/.*Moved, and \+5\.0 MB, from .*photos/,
    /^file/,
    /^note/,
  ]);
  await expect(lines.nth(1)).toBeInViewport({ ratio: 1 });

  const list = app.panel.getByLabel('Compare with');
  const missingWidth = await list.evaluate((select) => {
    const { offsetWidth } = select;
    select.style.cssText = 'flex: none; width: max-content; max-width: none';
    const missing = select.offsetWidth - offsetWidth;
    select.style.cssText = '';
    return missing;
  });
  expect(missingWidth).toBeLessThanOrEqual(0);
});

test('Changes says when its list is cut, and shows the rest', async ({ launch }) => {
  const folders = (size: number) =>
    Object.fromEntries(Array.from({ length: 130 }, (_, at) => [`d${at}`, { file: size }]));
  const [root, data] = [makeTree(folders(1)), makeTree()];
  remember(root, data, 2);
  const app = await launch(fill(root, folders(9000)), { data });
  await app.showPanel('Changes');

  await expect(app.panel).toContainText('The largest 100 of 130 changes.');
  await app.panel.getByRole('button', { name: 'Show More' }).click();
  await expect(app.panel.getByRole('listitem')).toHaveCount(130);
  await expect(app.panel).not.toContainText('The largest');
});

test('two selected folders are compared', async ({ launch }) => {
  const many = Object.fromEntries(Array.from({ length: 120 }, (_, at) => [`f${at}`, 1]));
  const root = makeTree({
    work: { same: 5, draft: 900_000, notes: { todo: 10 } },
    backup: { same: 5, notes: { todo: 20, ...many } },
  });
  const app = await launch(root);
  await app.press('Mod+u');
  await app.click('work');
  await app.row('backup').click({ modifiers: ['ControlOrMeta'] });
  await app.row('backup').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Compare Two Folders…' }).click();

  const group = (name: string) => app.dialog.getByRole('region', { name });
  await expect(app.dialog.getByRole('definition')).toHaveText([/work$/, /backup$/]);
  await expect(app.dialog).toContainText('Alike in both: 1 file.');
  await expect(group('Only in A').getByRole('listitem')).toHaveText(['draft900 kB']);
  await expect(group('Differs').getByRole('listitem')).toHaveText(['notes/todoA: 10 B · B: 20 B']);
  await expect(group('Only in B')).toContainText('The largest 100 of 120.');
  await group('Only in B').getByRole('button', { name: 'Show More' }).click();
  await expect(group('Only in B').getByRole('listitem')).toHaveCount(120);

  await group('Differs').getByRole('button').click();
  await expect(app.selected).toHaveText('todo');
});

test('the baseline outlives a look elsewhere, and the start screen has the growth @desktop', async ({
  launch,
}) => {
  const { root, data } = grownRoot();
  const app = await launch(root, { data });
  await app.press('Mod+u');
  await expect
    .poll(() => fs.readdirSync(join(data, 'scans')).filter((name) => name.endsWith('.dirscope')))
    .toHaveLength(3);

  await app.press('Mod+Shift+h');
  const recent = app.page.getByRole('button', { name: /1\.6 MB.*\+400 kB since/ });
  await recent.click();
  await expect(app.row('logs').locator('.growth')).toHaveText('+400 kB');
});
