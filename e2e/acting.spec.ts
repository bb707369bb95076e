/** Actions on entries. */
import fs from 'node:fs';
import { join } from 'node:path';
import { makeTree } from '../test/trees';
import { isLinux } from '../test/truth';
import { expect, test } from './app';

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
  await expect
    .poll(() => app.runtime.electron.evaluate(({ clipboard }) => clipboard.readText()))
    .toBe(join(root, name));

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
    /^Show Only This Folder/,
    /^Copy Path/,
    /^Details/,
    /^Refresh Folder/,
    /^Expand/,
  ]);
});

test('several entries open, although Electron never says how it went @desktop', async ({
  launch,
}) => {
  const app = await launch(makeTree({ a: 1, b: 1, c: 1 }));
  await app.runtime.electron.evaluate(({ shell }) => {
    globalThis.opened = [];
    shell.openPath = (path) => new Promise(() => globalThis.opened.push(path));
  });

  await app.click('a');
  await app.press('Mod+a');
  await expect(app.selected).toHaveCount(3);
  await app.press('Mod+Enter');
  await expect.poll(() => app.runtime.electron.evaluate(() => globalThis.opened.length)).toBe(3);
});

test('letter shortcuts work on a Cyrillic keyboard', async ({ launch }) => {
  const app = await launch(makeTree({ file: 1 }));
  const modifier = process.platform === 'darwin' ? 'metaKey' : 'ctrlKey';

  await app.page
    .getByRole('tree')
    .dispatchEvent('keydown', { key: 'у', code: 'KeyE', [modifier]: true });
  await expect(app.dialog).toContainText('Export');
});
