/** Tabs and windows: each keeps its own place, also through a restart. */
import fs from 'node:fs';
import { basename, join } from 'node:path';
import axe from 'axe-core';
import { joinLocations } from '../shared/several';
import { fill, makeTree } from '../test/trees';
import { App, expect, test } from './app';
import { answerOpenDialog } from './runtimes';

const tabsOf = ({ page }: App) =>
  page.getByRole('navigation', { name: 'Tabs' }).locator('.tab-name');
const scrollTopOf = ({ page }: App) => page.locator('.scroller').evaluate((list) => list.scrollTop);

const chooseInMenu = ({ runtime }: App, id: string) =>
  runtime.electron.evaluate(
    ({ Menu }, id) => Menu.getApplicationMenu().getMenuItemById(id).click(),
    id,
  );

test('tabs keep their places through switches, a lost service and a restart @desktop', async ({
  launch,
}) => {
  const many = Object.fromEntries(Array.from({ length: 200 }, (_, at) => [`file ${at}`, 1]));
  const [root, data] = [
    makeTree({ a: { inner: { big: 9000 }, skip: { me: 1 } }, many }),
    makeTree(),
  ];
  const app = await launch(root, { data });
  await expect(tabsOf(app)).toHaveCount(0);

  await app.click('many', 'a');
  await chooseInMenu(app, 'openInNewTab');
  await expect(tabsOf(app)).toHaveText([basename(root), 'a']);
  await app.expectRows(['inner', 'skip']);
  await app.click('inner', 'inner/big');
  await app.press('Mod+t');
  await app.typePath(join(root, 'many'));
  await expect(app.page).toHaveTitle('many – Dirscope');
  await app.search('"file 199"');
  await expect(app.names).toHaveText(['file 199']);
  const violations = `${axe.source}; axe.run().then(({ violations }) => violations.map(({ id }) => id))`;
  expect(await app.page.evaluate(violations)).toEqual([]);

  await app.press('Control+Tab');
  await expect(app.selected).toHaveText(['a']);
  await expect(app.button('Back')).toBeDisabled();
  await app.page.locator('.scroller').evaluate((list) => list.scrollTo({ top: 1200 }));
  await expect(app.row('many/file 60')).toBeVisible();

  fill(root, { a: { inner: { added: 1 } } });
  await app.press('Mod+PageDown');
  await app.expectRows(['inner', 'added', 'big', 'skip']);
  await expect(app.selected).toHaveText(['big']);
  await app.press('ArrowUp');
  await expect(app.selected).toHaveText(['added']);

  await app.runtime.electron.evaluate(({ app }) =>
    process.kill(app.getAppMetrics().find(({ name }) => name === 'Dirscope service').pid),
  );
  await expect(app.notices).toContainText('has been restarted');
  await app.click('skip');
  await chooseInMenu(app, 'excludeFolder');
  await expect(app.row('skip')).toContainText(/excluded/i);
  await app.press('Mod+PageUp');
  await expect(app.notices.locator('.notice')).toHaveCount(0);
  await expect.poll(() => scrollTopOf(app)).toBe(1200);
  await app.page.locator('.scroller').evaluate((list) => list.scrollTo({ top: 0 }));
  await expect(app.row('a/skip')).toContainText(/excluded/i);
  await app.page.locator('.scroller').evaluate((list) => list.scrollTo({ top: 1200 }));
  await expect(app.row('many/file 60')).toBeVisible();

  await tabsOf(app).nth(1).click({ button: 'middle' });
  await expect(tabsOf(app)).toHaveText([basename(root), 'many']);
  await app.press('Mod+Shift+t');
  await expect(app.row('inner/big')).toBeVisible();
  await app.typePath('inner');
  await app.expectRows(['added', 'big']);
  await app.runtime.close();

  const again = await launch(undefined, { data, resumes: true });
  await expect(tabsOf(again)).toHaveText([basename(root), 'inner', 'many']);
  await again.button('Back').click();
  await expect(again.row('skip')).toBeVisible();
  await again.press('Mod+w');
  await expect(again.names).toHaveText(['file 199']);
  await again.press('Mod+w');
  await expect(again.row('many/file 60')).toBeVisible();
  await expect.poll(() => scrollTopOf(again)).toBe(1200);
  await expect(tabsOf(again)).toHaveCount(0);
});

test('windows share settings, and a late reply waits for its own tab @desktop', async ({
  launch,
}) => {
  const [root, other] = [makeTree({ first: 1 }), makeTree({ second: 1 })];
  const lists = { shown: [], cursor: [], expanded: [], selected: [] };
  const data = makeTree({
    'place.json': JSON.stringify({ version: 1, location: root, root: '', ...lists }),
  });
  const read = (name: string) => JSON.parse(fs.readFileSync(join(data, name), 'utf8'));
  const app = await launch(undefined, { data, resumes: true });
  const { electron } = app.runtime;
  await app.expectRows(['first']);

  const [page] = await Promise.all([electron.waitForEvent('window'), app.press('Mod+n')]);
  const second = new App({ ...app.runtime, page });
  await expect(second.button('Back')).toBeVisible();
  await second.typePath(other);
  await second.expectRows(['second']);
  await Promise.all([app.press('Mod+u'), second.press('Mod+b')]);
  await expect(app.panel).toHaveCount(0);
  await expect
    .poll(() => read('settings.json'))
    .toMatchObject({ measure: 'size', showPanel: false, recent: [other, root] });

  // The save dialog is answered only once another tab is in front.
  const file = join(data, 'late.dirscope');
  const asker = electron.evaluate(
    ({ dialog }, filePath) =>
      new Promise((tell) => {
        dialog.showSaveDialog = (window) =>
          new Promise((answer) => {
            process.once('answer', () => answer({ canceled: false, filePath }));
            tell(window.getTitle());
          });
      }),
    file,
  );
  await electron.evaluate(() => {});
  await app.press('Mod+s');
  expect(await asker).toContain(basename(root));
  await app.press('Mod+t');
  await expect(tabsOf(app)).toHaveText([basename(root), 'Start']);
  await electron.evaluate(() => process.emit('answer'));
  await expect.poll(() => fs.existsSync(file)).toBe(true);
  await expect(app.notices.locator('.notice')).toHaveCount(0);
  await app.press('Mod+w');
  await expect(app.notices).toContainText('Saved a snapshot');

  await answerOpenDialog(electron, root, other);
  await electron.evaluate(({ BrowserWindow }) => BrowserWindow.fromId(2).emit('focus'));
  await chooseInMenu(app, 'openSeveral');
  await expect(page).toHaveTitle(`${basename(root)} and ${basename(other)} – Dirscope`);
  await expect(second.button('Up')).toBeDisabled();

  await app.runtime.close();
  const locations = read('place.json').windows.map(({ tabs }) =>
    tabs.map(({ place }) => place.location),
  );
  expect(locations).toEqual([[root], [joinLocations([root, other])]]);
});
