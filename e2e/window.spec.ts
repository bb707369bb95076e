/** The window around the tree: lists, the status bar, the treemap's zoom, columns and menus. */
import fs from 'node:fs';
import { join } from 'node:path';
import { dirscope } from '../test/command';
import { makeTree } from '../test/trees';
import { isLinux } from '../test/truth';
import { type App, boxOf, expect, test } from './app';

const LONG = `${'a very long name '.repeat(12)}.mkv`;
const sample = () =>
  makeTree({
    media: { films: { old: { big: 5e6, other: 2e6 }, [LONG]: 3e6 }, cover: 1e6 },
    chain: { of: { single: { one: 2e6, two: 1.5e6 } } },
    empty: {},
  });
const menuItem = (app: App, name: string | RegExp) => app.page.getByRole('menuitem', { name });

test('Largest selects, totals and acts as the tree does', async ({ launch }) => {
  const app = await launch(sample());
  await app.press('Mod+u');
  await app.panel.getByRole('radio', { name: 'Files' }).check();
  await app.showPanel('Types');
  await app.showPanel('Largest');
  await app.panel.getByRole('button', { name: /^big/ }).click();
  await app.press('Shift+ArrowDown');
  await app.panel.getByRole('button', { name: /^one/ }).click({ modifiers: ['ControlOrMeta'] });
  await expect(app.status).toContainText('3 selected: 10.0 MB');
  await expect(app.page.locator('.tile-selected')).toHaveCount(3);

  const name = app.panel.locator('.ranking-name', { hasText: '.mkv' });
  expect(
    await name.evaluate((own) => own.scrollWidth <= own.clientWidth),
    'the extension shows',
  ).toBe(true);
  await expect(name.locator('span'), 'the dot is cut with the name').toHaveText(/\.$/);

  await app.press('Mod+c');
  await expect(app.notices).toContainText('Copied 3 paths');
  await app.press('Escape');
  await expect(app.status).not.toContainText('selected');

  await app.press('End', 'Enter');
  await expect(app.selected).toHaveText('cover');
});

test('the treemap has a tooltip, folds chains, and zooms a level at a time', async ({ launch }) => {
  const app = await launch(sample());
  await app.measured();
  const canvas = app.page.locator('canvas');
  const big = { position: { x: 40, y: 90 } };
  await app.hoverTile(big.position, /^big.*films\/old.*5\.0 MB/);

  await app.click('chain');
  await expect(app.page.locator('.tile-selected')).toHaveAttribute('data-path', 'chain/of/single');

  await canvas.dblclick(big);
  await expect(app.names.first()).toHaveText('media');
  await expect(app.status).toContainText('6 items');
  await app.press('Escape');
  await expect(app.row('chain')).toBeVisible();
});

test('the tree expands to a level, excludes a folder, and opens its menu at the row', async ({
  launch,
}) => {
  const app = await launch(sample());
  await app.measured();
  await app.press('Mod+u', 'Mod+2');
  await app.expectRows(['chain', 'of', 'empty', 'media', 'films', 'cover']);
  await expect(app.button('Retry')).toHaveCount(0);
  await app.press('Mod+1');
  await app.expectRows(['chain', 'empty', 'media']);

  await app.click('chain');
  await app.press('Shift+F10');
  await expect(async () => {
    const row = await boxOf(app.row('chain'));
    const menu = await boxOf(app.page.getByRole('menu'));
    expect(Math.abs(menu.y - row.y - row.height)).toBeLessThan(12);
  }).toPass();

  await menuItem(app, 'Exclude This Folder').click();
  await app.expectTotal('', 11e6);
  await app.button('Count It Again').click();
  await app.expectTotal('', 14.5e6);

  for (const [item, total] of [
    ['Exclude This Folder', 11e6],
    ['Count This Folder Again', 14.5e6],
  ] as const) {
    await app.row('chain').click({ button: 'right' });
    await menuItem(app, item).click();
    await app.expectTotal('', total);
  }
});

test('columns have a menu, fit on a double click, and suit the window @both', async ({
  launch,
}) => {
  const app = await launch(sample());
  const header = app.page.locator('.tree-header');
  await header.click({ button: 'right' });
  await app.page.getByRole('menuitemcheckbox', { name: 'Items' }).click();
  await expect(header).not.toContainText('Items');

  const edge = app.page.getByLabel('Resize the Modified column');
  await edge.dblclick();
  await expect.poll(async () => Number(await edge.getAttribute('aria-valuenow'))).toBeLessThan(100);

  await app.runtime.resize(640, 480);
  const pathBar = app.page.locator('.path-bar');
  await expect.poll(async () => (await boxOf(pathBar)).width).toBeGreaterThan(300);

  // 800 by 600 at a zoom of 150%.
  if (app.runtime.electron) {
    await app.runtime.resize(800, 600);
    await app.runtime.electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows()[0].webContents.setZoomFactor(1.5),
    );
  } else {
    await app.runtime.resize(533, 400);
  }
  await expect.poll(() => app.page.evaluate(() => window.innerWidth)).toBeLessThan(540);
  await app.press('Mod+3');
  const leftOf = async (path: string) => (await boxOf(app.row(path).locator('.entry-icon'))).x;
  for (const [outer, inner] of [
    ['', 'chain'],
    ['chain', 'chain/of'],
    ['chain/of', 'chain/of/single'],
  ])
    await expect.poll(async () => (await leftOf(inner)) - (await leftOf(outer))).toBeGreaterThan(5);
});

test('Delete in a snapshot says why nothing happens', async ({ launch }) => {
  const file = join(makeTree(), 'scan');
  dirscope(['save', sample(), '-o', file]);
  const app = await launch(file);
  await app.click('empty');
  await app.press('Delete');
  await expect(app.notices).toContainText('nothing can be removed here');
});

test('the menu has ticks, and a terminal opens in the folder @desktop', async ({ launch }) => {
  test.skip(!isLinux, 'uses a script as the terminal');
  const [root, tools] = [sample(), makeTree({ terminal: '#!/bin/sh\npwd > "$0.out"' })];
  fs.chmodSync(join(tools, 'terminal'), 0o755);
  const app = await launch(root, { env: { TERMINAL: join(tools, 'terminal') } });

  const isTicked = () =>
    app.runtime.electron.evaluate(
      ({ Menu }) => Menu.getApplicationMenu().getMenuItemById('togglePanel').checked,
    );
  await expect.poll(isTicked).toBe(true);
  await app.press('Mod+b');
  await expect.poll(isTicked).toBe(false);

  await app.row('media').click({ button: 'right' });
  await menuItem(app, 'Open Terminal Here').click();
  await expect(() =>
    expect(fs.readFileSync(join(tools, 'terminal.out'), 'utf8')).toBe(`${root}/media\n`),
  ).toPass();
});
