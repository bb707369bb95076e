/** Settings, the locale, small windows, and screen readers. */
import fs from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { dated, makeTree } from '../test/trees';
import { type App, boxOf, expect, test } from './app';

const sample = () =>
  makeTree({
    'תיקייה ארוכה 2024': { 'ملف.pdf': 40_000 },
    [`${'a very long name '.repeat(10)}.mp4`]: dated(1_572_864, '2020-03-15T12:00Z'),
  });

async function expectAccessible(app: App, state: string) {
  const violations = await app.page.evaluate(
    `${axe.source}; axe.run().then(({ violations }) =>
      violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => id + ': ' + html.slice(0, 150))))`,
  );
  expect.soft(violations, state).toEqual([]);
}

for (const theme of ['Light', 'Dark']) {
  test(`axe finds nothing wrong in the ${theme} theme @slow @both`, async ({ launch }) => {
    const app = await launch(sample());
    await app.press('Mod+,');
    await app.dialog.getByLabel(theme).check();
    await expectAccessible(app, 'settings');
    await app.press('Escape');
    await app.click('תיקייה ארוכה 2024');

    for (const panel of ['Largest', 'Types', 'Age', 'Changes', 'Details']) {
      await app.showPanel(panel);
      await expectAccessible(app, panel);
    }
    await app.rows.last().click({ button: 'right' });
    await expectAccessible(app, 'menu');
    await app.press('Escape');

    for (const key of ['Mod+e', 'Mod+/', ...(app.runtime.electron ? ['Delete'] : [])]) {
      await app.press(key);
      await expect(app.dialog).toBeVisible();
      await expectAccessible(app, key);
      await app.press('Escape');
    }
    await app.button('Free Up').click();
    await expect(app.page.locator('.free-up h1')).toHaveAttribute('data-final', 'true');
    await expectAccessible(app, 'Free Up');

    for (const query of ['pdf', 'size:']) {
      await app.search(query);
      await expect(app.results).toContainText(query === 'pdf' ? '1 match' : 'needs a value');
      await expectAccessible(app, query);
    }
    if (!app.runtime.electron) return;

    await app.press('Mod+Shift+h');
    await expect(app.page.getByText('Places')).toBeVisible();
    await expectAccessible(app, 'start screen');
  });
}

test("a screen reader gets a row's level, position, and each value with its column", async ({
  launch,
}) => {
  const app = await launch(sample());
  await app.press('Mod+u', 'End');
  const row = app.page.getByRole('treeitem', { selected: true });
  await expect(row).toHaveAccessibleName(
    /^file a very .* Apparent size: 1\.6 MB ?, Share: 98% ?, Modified: Mar 15, 2020$/,
  );
  for (const name of ['level', 'posinset', 'setsize'])
    await expect(row).toHaveAttribute(`aria-${name}`, '2');
  await expect(app.page.getByRole('tree')).toHaveAttribute(
    'aria-activedescendant',
    await row.getAttribute('id'),
  );
});

test('in a small window nothing overflows, and names keep their room', async ({ launch }) => {
  const app = await launch(sample());
  await app.runtime.resize(800, 500);
  await expect(app.button(/^Sort by Items/)).toBeHidden();
  for (const part of [app.button('Settings'), app.rows.last().locator('.total'), app.status]) {
    await expect(part).toBeInViewport({ ratio: 0.99 });
  }
  await expect.poll(async () => (await boxOf(app.names.last())).width).toBeGreaterThan(100);
});

test("settings and the window's size outlast a restart @desktop", async ({ launch }) => {
  const [root, data] = [sample(), makeTree()];
  const first = await launch(root, { data });
  await first.runtime.resize(1100, 600);
  await first.press('Mod+u', 'Mod+j', 'Mod+,');
  await first.dialog.getByLabel('Dark').check();
  await first.dialog.getByLabel('Binary (MiB)').check();
  await first.dialog.getByLabel('Modified').uncheck();
  await expect(first.button(/^Sort by Modified/)).toBeHidden();
  await first.runtime.close();

  const app = await launch(root, { data });
  await expect(app.rows.last()).toContainText('1.5 MiB');
  await expect(app.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(app.page.locator('.treemap, .cell.modified')).toHaveCount(0);
  await expect.poll(() => app.page.evaluate(() => window.innerWidth)).toBe(1100);
});

test('damaged settings give defaults and a notice, and are kept aside @desktop', async ({
  launch,
}) => {
  const data = makeTree({ 'settings.json': '{"theme": "da' });
  const app = await launch(sample(), { data });
  await expect(app.notices).toContainText('settings were damaged');
  expect(fs.readFileSync(join(data, 'settings.json.damaged'), 'utf8')).toBe('{"theme": "da');
});

test("numbers and dates follow the system's locale", async ({ launch }) => {
  const app = await launch(sample(), { locale: 'de-DE' });
  await expect(app.rows.last()).toContainText(/1,6 MB.*15\. März 2020/);
});

test('several folders are excluded at once, and the window says so while they are', async ({
  launch,
}) => {
  test.skip(process.platform === 'win32', 'a name there cannot end in a space');
  const app = await launch(makeTree({ 'ends ': { a: 100 }, other: { b: 20 }, stays: { c: 3 } }));
  async function chooseForBoth(item: string) {
    await app.click('ends ');
    await app.row('other').click({ modifiers: ['ControlOrMeta'] });
    await app.row('other').click({ button: 'right' });
    await app.page.getByRole('menuitem', { name: item }).click();
  }
  await app.press('Mod+u');
  await chooseForBoth('Exclude These Folders');
  await app.expectTotal('', 3);
  await expect(app.notices).toContainText('2 folders are no longer counted');
  const [notice, legend] = [await boxOf(app.notices), await boxOf(app.page.getByLabel('Legend'))];
  expect(notice.y + notice.height).toBeLessThan(legend.y);

  await app.button('2 excluded from the total').click();
  const field = app.dialog.getByLabel('Exclude');
  await field.fill(`${await field.inputValue()}\nc `);
  await app.press('Escape');
  await expect(app.status).toContainText('3 excluded');
  await app.expectTotal('', 0);

  await chooseForBoth('Count These Folders Again');
  await expect(app.notices).not.toContainText('no longer counted', { timeout: 1000 });
  await app.expectTotal('', 120);
  await expect(app.status).toContainText('1 excluded');
});

test('the notice of a failure goes once the user has got somewhere', async ({ launch }) => {
  const root = makeTree({ inner: { file: 1 } });
  const app = await launch(root);
  await app.typePath(join(root, 'missing'));
  await expect(app.notices.locator('.problem')).toBeVisible();
  await app.typePath(join(root, 'inner'));
  await app.expectRows(['file']);
  await expect(app.notices.locator('.problem')).toBeHidden();
});

test("the panel's tabs stay apart when the window is narrow and zoomed in @desktop", async ({
  launch,
}) => {
  const app = await launch(sample());
  await app.runtime.resize(640, 480);
  await app.runtime.electron.evaluate(({ BrowserWindow }) =>
    BrowserWindow.getAllWindows()[0].webContents.setZoomFactor(1.5),
  );
  await expect.poll(() => app.page.evaluate(() => window.innerWidth)).toBeLessThan(450);

  for (const tab of await app.page.getByRole('tab').all()) {
    await expect(tab).toBeInViewport({ ratio: 0.99 });
    const margin = await tab.evaluate((element) => {
      const text = document.createRange();
      text.selectNodeContents(element);
      return element.getBoundingClientRect().width - text.getBoundingClientRect().width;
    });
    expect(margin).toBeGreaterThan(8);
  }
});
