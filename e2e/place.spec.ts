/** The user keeps their place: through changes on the disk, a reload and a restart. */
import fs from 'node:fs';
import { join } from 'node:path';
import { dirscope } from '../test/command';
import { canMount, tmpfs } from '../test/mounts';
import { fill, makeTree } from '../test/trees';
import { type App, expect, test } from './app';

const sample = () =>
  makeTree({ a: { inner: { big: 90_000, small: 20_000 } }, b: { other: 9000 }, log: 1 });

const move = (root: string, from: string, to: string) =>
  fs.renameSync(join(root, from), join(root, to));

const expectSelected = (app: App, path: string) =>
  expect(app.page.getByRole('treeitem', { selected: true })).toHaveAttribute('data-path', path);

test('the selection, the cursor and open rows follow renames and moves', async ({ launch }) => {
  const root = sample();
  const app = await launch(root);
  await app.click('a', 'a/inner', 'a/inner/small');

  move(root, 'a', 'z');
  await expectSelected(app, 'z/inner/small');
  await app.expectRows(['b', 'z', 'inner', 'big', 'small', 'log']);

  move(root, 'z/inner/small', 'b/moved');
  fill(root, { z: { inner: { small: 5 } } });
  await expectSelected(app, 'b/moved');
  await expect(app.row('b/moved')).toHaveAttribute('data-cursor', 'true');
});

test('a file stays selected as it grows, and a new one of its name is not', async ({ launch }) => {
  const root = sample();
  const app = await launch(root);
  await app.press('Mod+u');
  await app.click('log');

  fs.appendFileSync(join(root, 'log'), 'more');
  await app.expectTotal('log', 5);
  await expectSelected(app, 'log');

  fs.rmSync(join(root, 'log'));
  fill(root, { log: 77 });
  await app.expectTotal('log', 77);
  await expect(app.selected).toHaveCount(0);
});

test('the shown folder is followed, and when it goes the nearest is shown', async ({ launch }) => {
  const root = sample();
  const app = await launch(root);
  await app.typePath(join(root, 'a/inner'));
  await app.expectRows(['big', 'small']);
  await app.click('a/inner/big');

  move(root, 'a/inner', 'b/there');
  await expect(app.notices).toContainText('has moved to');
  await expectSelected(app, 'b/there/big');

  fs.rmSync(join(root, 'b/there'), { recursive: true });
  await expect(app.notices).toContainText('there is no longer there');
  await app.expectRows(['other']);
});

test('a reload keeps the folder, the open rows and the selection', async ({ launch }) => {
  const root = sample();
  const app = await launch(root);
  await app.typePath(join(root, 'a'));
  await app.expectRows(['inner']);
  await app.click('a/inner', 'a/inner/small');
  await expectSelected(app, 'a/inner/small');

  await app.page.reload();
  await app.expectRows(['inner', 'big', 'small']);
  await expectSelected(app, 'a/inner/small');
});

test('a restart keeps the place, unless another folder is named @desktop', async ({ launch }) => {
  const [root, data] = [sample(), makeTree()];
  const first = await launch(root, { data });
  await first.typePath(join(root, 'a'));
  await first.expectRows(['inner']);
  await first.click('a/inner', 'a/inner/small');
  await first.press('Shift+ArrowUp');
  await expect(first.selected).toHaveText(['big', 'small']);
  await first.runtime.close();

  fs.rmSync(join(root, 'a/inner/small'));
  fill(root, { a: { inner: { small: 20_000 } } });
  const second = await launch(undefined, { data, resumes: true });
  await second.expectRows(['inner', 'big', 'small']);
  await expect(second.selected).toHaveText(['big']);
  await second.runtime.close();

  const third = await launch(root, { data });
  await expect(third.row('b')).toBeVisible();
});

test('the files of a released version open, beside a damaged place @desktop', async ({
  launch,
}) => {
  const bounds = { x: 10, y: 10, width: 900, height: 600 };
  const data = makeTree({
    'window.json': JSON.stringify({ bounds, isMaximized: false }),
    'settings.json': JSON.stringify({ version: 1, theme: 'dark' }),
    'place.json': '{"version":1,"location":',
  });
  const app = await launch(undefined, { data });
  await expect(app.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(app.notices.locator('.notice')).toHaveCount(0);
  expect(
    await app.runtime.electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].getBounds(),
    ),
  ).toMatchObject({ width: 900, height: 600 });
});

test('the URL holds the folder, Back works, and no URL leads outside @browser', async ({
  launch,
}) => {
  const app = await launch(sample());
  const home = app.page.url();
  await app.typePath('a');
  await app.expectRows(['inner']);
  await app.typePath('inner');
  await expect(app.page).toHaveURL(`${home}#/a/inner`);

  await app.page.goBack();
  await app.expectRows(['inner']);
  await app.button('Back').click();
  await app.expectRows(['a', 'b', 'log']);
  await app.page.goForward();
  await app.expectRows(['inner']);

  await app.page.goto(`${home}#/%2e%2e`);
  await app.expectRows(['a', 'b', 'log']);
  await app.page.goto('about:blank');
  await app.page.goto(`${home}#/b`);
  await app.expectRows(['other']);
});

test('a relative path starts from the folder that is shown', async ({ launch }) => {
  const app = await launch(sample());
  await app.typePath('a/inner');
  await app.expectRows(['big', 'small']);
  await app.typePath('..');
  await app.expectRows(['inner']);
  await app.typePath('../b');
  await app.expectRows(['other']);
});

test('Back to a folder within the open one is no loss to tell of @desktop', async ({ launch }) => {
  const app = await launch(join(sample(), 'a'));
  await app.typePath('..');
  await app.expectRows(['a', 'b', 'log']);
  await app.button('Back').click();
  await app.expectRows(['inner']);
  await expect(app.notices.locator('.notice')).toHaveCount(0);
});

test('the path field keeps what is typed while an earlier path opens', async ({ launch }) => {
  const app = await launch(sample());
  const field = app.page.getByRole('textbox', { name: 'Path' });
  await app.press('Mod+l');
  await field.fill('b');

  // In one task, so that the typing comes before the service's reply.
  await field.evaluate((input: HTMLInputElement) => {
    input.form.requestSubmit();
    document.execCommand('insertText', false, 'ig');
  });
  await app.expectRows(['other']);
  await expect(field).toHaveValue('big');
  await expect(field).toBeFocused();
});

test('a mount that is typed shows its own volume, and `top` names it', async ({ launch }) => {
  test.skip(!canMount, 'needs to mount');
  const root = makeTree();
  fill(tmpfs(join(root, 'drive')), { file: 1000 });
  expect(dirscope(['top', root]).stderr).toContain(`leave out 1 mount: ${join(root, 'drive')}.`);

  const app = await launch(root);
  await app.typePath(join(root, 'drive'));
  await app.expectRows(['file']);
  await expect(app.status).toContainText('8.4 MB');
  await expect(app.rows.first()).not.toContainText('not counted');
});
