import fs from 'node:fs';
import { join } from 'node:path';
import { dated, makeTree, manyFiles } from '../test/trees';
import { du, isLinux } from '../test/truth';
import { boxOf, expect, test } from './app';

const project = () =>
  makeTree({
    docs: { 'a2.txt': 10, 'A10.txt': 20, deep: { 'note.md': 5000 } },
    empty: {},
    video: { 'film.mp4': 900_000, 'clip.mp4': 200_000 },
    'old.log': dated(300_000, '2001-02-03T12:00Z'),
    '.hidden': 40_000,
  });

const TOP_LEVEL = ['docs', 'empty', 'video', '.hidden', 'old.log'];

test('a click expands a folder, and another collapses it', async ({ launch }) => {
  const app = await launch(project());
  await app.expectRows(TOP_LEVEL);

  await app.click('docs');
  await app.expectRows(['docs', 'deep', 'a2.txt', 'A10.txt', ...TOP_LEVEL.slice(1)]);
  await app.click('empty', 'docs');
  await app.expectRows(TOP_LEVEL);
  await expect(app.row('empty')).toContainText('Empty');
});

test('on /usr the totals equal du, and the largest folder is a click away', async ({ launch }) => {
  test.skip(!isLinux, 'needs GNU du');
  const app = await launch('/usr');
  await app.click('share');
  await app.measured();
  await app.click('share');
  for (const path of ['', 'bin', 'lib', 'share'])
    await app.expectTotal(path, du(join('/usr', path)));

  const largest = app.panel.getByRole('listitem').nth(2);
  await largest.click();
  await expect(app.selected).toHaveText(await largest.locator('.ranking-name').innerText());
  const path = await app.page.getByRole('treeitem', { selected: true }).getAttribute('data-path');
  await app.expectTotal(path, du(join('/usr', path)));
});

test('each column sorts, both ways, and can be resized', async ({ launch }) => {
  const app = await launch(project());
  await app.measured();

  await app.button(/^Sort by Size/).click();
  await app.expectRows(['video', 'old.log', '.hidden', 'docs', 'empty']);
  await app.button(/^Sort by Size/).click();
  await app.expectRows(['empty', 'docs', '.hidden', 'old.log', 'video']);
  await app.button(/^Sort by Items/).click();
  await app.expectRows(['docs', 'video', 'empty', '.hidden', 'old.log']);
  await app.button(/^Sort by Modified/).click({ clickCount: 2 });
  await expect(app.names.nth(1)).toHaveText('old.log');

  const grip = app.page.getByRole('separator', { name: 'Resize the Items column' });
  const { x, y } = await boxOf(grip);
  await app.page.mouse.move(x + 4, y + 10);
  await app.page.mouse.down();
  await app.page.mouse.move(x - 46, y + 10);
  await app.page.mouse.up();
  await expect(app.row('docs').locator('.items')).toHaveCSS('width', '138px');
});

test('the keyboard moves, expands, and jumps to a name', async ({ launch }) => {
  const app = await launch(project());

  await app.press('ArrowDown', 'ArrowDown', 'ArrowRight', 'ArrowRight', 'Enter', 'ArrowDown');
  await expect(app.selected).toHaveText('note.md');
  await app.press('ArrowLeft', 'ArrowLeft', 'ArrowLeft', 'ArrowLeft');
  await app.expectRows(TOP_LEVEL);
  await app.press('End');
  await expect(app.selected).toHaveText('old.log');
  await app.press('Home', 'v', 'i');
  await expect(app.selected).toHaveText('video');
  await app.press('Shift+ArrowUp');
  await expect(app.selected).toHaveText(['empty', 'video']);
});

test('a huge folder is one list, for keys, scrollbar and sorting alike', async ({ launch }) => {
  const app = await launch(makeTree({ ...manyFiles(20_000), file12345: 9000, zebra: 0 }));

  await app.press('End');
  await expect(app.selected).toHaveText('zebra');
  await app.press('Home', 'PageDown');
  await expect(app.selected).toHaveText(/^file\d\d?$/);
  await app.page.keyboard.type('file17000');
  await expect(app.selected).toHaveText('file17000');
  expect(await app.rows.count()).toBeLessThan(80);

  await app.page.locator('.scroller').evaluate((list) => list.scrollTo(0, list.scrollHeight / 2));
  await expect(app.row('file10005')).toBeInViewport();
  await app.press('Escape');
  await app.button(/^Sort by Size/).click();
  await expect(app.names.nth(1)).toHaveText('file12345');
});

test('one folder only, up, back and the breadcrumb', async ({ launch }) => {
  const app = await launch(project());

  await app.click('docs', 'docs/deep');
  await app.press('Mod+ArrowDown');
  await app.expectRows(['note.md']);
  await app.button('Up').click();
  await expect(app.names.first()).toHaveText('docs');
  await expect(app.selected).toHaveText('deep');
  await app.button('Back').click();
  await app.expectRows(['note.md']);
  await app.page
    .getByRole('navigation')
    .getByRole('button', { name: /^dirscope-test/ })
    .click();
  await expect(app.row('video')).toBeVisible();
});

test('hidden files can be put out of sight, and stay in the total', async ({ launch }) => {
  const app = await launch(project());
  await app.measured();
  const total = await app.row('').locator('.total').getAttribute('data-bytes');

  await app.press('Mod+,');
  await app.dialog.getByLabel('Show hidden files').uncheck();
  await app.press('Escape');
  await app.expectRows(['docs', 'empty', 'video', 'old.log']);
  await app.expectTotal('', Number(total));
});

test('an excluded folder is marked and leaves the total', async ({ launch }) => {
  const app = await launch(project());
  await app.press('Mod+u', 'Mod+,');
  await app.dialog.getByLabel('Exclude').fill('video\n*.log');
  await app.press('Escape');

  await expect(app.row('video')).toContainText('Excluded');
  await app.expectTotal('', 45_030);
});

test('Refresh measures again, and keeps what is open and selected', async ({ launch }) => {
  const root = project();
  const app = await launch(root);
  await app.stopWatching();
  await app.press('Mod+u');
  await app.click('docs');
  await app.expectTotal('docs', 5030);

  fs.writeFileSync(join(root, 'docs/deep/note.md'), 'short');
  await app.press('Mod+r');
  await app.expectTotal('docs', 35);
  await expect(app.selected).toHaveText('docs');
  await expect(app.row('docs/a2.txt')).toBeVisible();
});
