/** Actions on entries. */
import fs from 'node:fs';
import { join } from 'node:path';
import { makeTree, symlinkTo } from '../test/trees';
import { isLinux } from '../test/truth';
import { expect, test } from './app';

test("trash asks first, uses the system's trash, and follows no link @desktop", async ({
  launch,
}) => {
  test.skip(!isLinux, "needs a trash of the test's own");
  const home = makeTree();
  const root = makeTree({
    folder: { inner: 2000 },
    kept: { safe: 5 },
    '-rf': 1000,
    link: symlinkTo('kept'),
  });
  const app = await launch(root, {
    env: { HOME: home, XDG_DATA_HOME: home, ELECTRON_TRASH: 'gio' },
  });
  await app.press('Mod+u');
  await app.measured();

  await app.click('');
  await app.press('Delete');
  await expect(app.notices).toContainText('open folder itself');

  await app.click('folder');
  for (const path of ['-rf', 'link']) await app.row(path).click({ modifiers: ['Control'] });
  await app.press('Delete');
  await expect(app.dialog).toContainText(/3 items.*folder.*-rf.*link.*3\.0 kB in all/);
  await app.press('Enter');
  expect(fs.readdirSync(root)).toHaveLength(4);

  await app.row('link').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Move to Trash' }).click();
  await app.button('Move to Trash').click();
  await app.expectRows(['kept']);
  await app.expectTotal('', 5);
  expect(fs.readdirSync(join(home, 'Trash/files')).sort()).toEqual(['-rf', 'folder', 'link']);
});

test('a hostile name stays text in the page, and in what is launched @desktop', async ({
  launch,
}) => {
  test.skip(!isLinux, 'stands in for xdg-open');
  const name = '-rf $(touch run) <img src=x onerror=alert(1)>';
  const root = makeTree({ [name]: 1000 });
  const bin = makeTree({ 'xdg-open': '#!/bin/sh\nprintf "%s|" "$@" > "$0.log"\n' });
  fs.chmodSync(join(bin, 'xdg-open'), 0o755);
  const app = await launch(root, { env: { PATH: `${bin}:${process.env.PATH}` } });
  const launched = () =>
    fs.existsSync(`${bin}/xdg-open.log`) && fs.readFileSync(`${bin}/xdg-open.log`, 'utf8');

  await app.click(name);
  await app.press('Mod+i', 'Mod+c', 'Enter');
  await expect(app.panel.getByRole('heading')).toHaveText(name);
  await expect(app.page.locator('img')).toHaveCount(0);
  await expect.poll(launched).toBe(`${join(root, name)}|`);
  expect(await app.runtime.electron.evaluate(({ clipboard }) => clipboard.readText())).toBe(
    join(root, name),
  );

  await app.runtime.electron.evaluate(({ shell }) => {
    shell.showItemInFolder = (path) => Object.assign(globalThis, { shown: path });
  });
  await app.press('Mod+Shift+e');
  await expect
    .poll(() => app.runtime.electron.evaluate(() => globalThis.shown))
    .toBe(join(root, name));
  expect(fs.readdirSync(root)).toEqual([name]);
});

test('a served window offers nothing that changes a file @browser', async ({ launch }) => {
  const app = await launch(makeTree({ file: 1 }));
  await app.row('file').click({ button: 'right' });
  await expect(app.page.getByRole('menuitem')).toHaveText([
    /^Open as Root/,
    /^Copy Path/,
    /^Details/,
    /^Refresh Folder/,
  ]);
});
