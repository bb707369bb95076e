/** What Free Up suggests: duplicates, rebuildable folders and large old files. */
import fs from 'node:fs';
import { join } from 'node:path';
import { dated, makeTree, manyFiles } from '../test/trees';
import { isLinux, readCsv } from '../test/truth';
import { type App, expect, test } from './app';

const clutter = () =>
  makeTree({
    2023: { photo: dated(1_400_000, '2023-01-01'), own: 1 },
    2024: { photo: dated(1_400_000, '2024-01-01') },
    small: { one: 900_000, two: 900_000 },
    web: { 'package.json': '{}', node_modules: { '.package-lock.json': 0, large: 2_000_000 } },
    'old.iso': dated(60_000_000, '2020-01-01'),
  });

const card = (app: App, name: string) => app.page.getByRole('region', { name, exact: true });
const tick = (app: App, path: string) => app.page.getByLabel(`Put ${path} in the basket`);

test('Free Up lists what can go, ticks nothing, and exports it', async ({ launch }) => {
  const app = await launch(clutter());
  await app.click('web');
  await expect(app.row('web/node_modules')).toContainText('Rebuildable: Node packages');

  await app.button('Free Up').click();
  await expect(card(app, 'Rebuildable folders')).toContainText(
    /frees (up to )?2\.0 MB.*npm install/s,
  );
  await expect(card(app, 'Large old files')).toContainText('old.iso');

  await expect(app.page.getByLabel('Smallest size')).toHaveValue('1000000');
  await app.button('Find Duplicates').click();
  await expect(card(app, 'Duplicates').locator('mark')).toHaveText(['2023', '2024']);
  await expect(app.page.getByRole('checkbox', { checked: true })).toHaveCount(0);

  const csv = readCsv(await app.saved(() => app.button('Export the duplicates to CSV').click()));
  expect(csv.map((row) => row.group)).toEqual(['1', '1']);
});

test('copies go through the basket, and the keeper stays @desktop', async ({ launch }) => {
  test.skip(!isLinux, 'names paths with slashes');
  const root = clutter();
  const home = makeTree();
  const app = await launch(root, { env: { HOME: home, XDG_DATA_HOME: join(home, 'data') } });
  await app.button('Free Up').click();
  await app.button('Find Duplicates').press('Enter');
  await expect(app.button('Search Again')).toBeVisible();
  await expect(card(app, 'Duplicates').and(app.page.locator(':focus-within'))).toBeVisible();

  await app.button('Tick All Copies').click();
  await app.button('Move to Trash…').click();
  await app.dialog.getByRole('button', { name: 'Move to Trash' }).click();
  await expect(card(app, 'Duplicates')).toContainText('No duplicates');
  await expect(card(app, 'Basket')).toBeFocused();
  await app.button('Undo').click();
  await expect(card(app, 'Basket')).toBeFocused();
  await expect(card(app, 'Duplicates')).toContainText('Search again to include them');
  await expect(card(app, 'Duplicates')).not.toContainText('No duplicates');
  await app.button('Search Again').click();

  await app.button('Tick All Copies').click();
  await expect(tick(app, '2023/photo')).toBeDisabled();
  await app.page.getByRole('radio', { name: 'Newest' }).check();
  await expect(tick(app, '2024/photo')).not.toBeChecked();

  await tick(app, '2023/photo').check();
  await tick(app, 'web/node_modules').check();
  await app.button('Delete for Good…').click();
  await expect(app.dialog).toContainText(`A copy of ${root}/2024/photo, which stays.`);
  await app.dialog.getByRole('button', { name: 'Delete for Good' }).click();

  await expect(card(app, 'Duplicates')).toContainText('No duplicates');
  await expect(card(app, 'Rebuildable folders')).not.toContainText('node_modules');
  expect(['2023', '2024'].map((year) => fs.readdirSync(join(root, year)))).toEqual([
    ['own'],
    ['photo'],
  ]);
});

async function findAllDuplicates(app: App) {
  await app.button('Free Up').click();
  await app.page.getByLabel('Smallest size').selectOption('0');
  await app.button('Find Duplicates').click();
  await expect(app.button('Search Again')).toBeVisible({ timeout: 30_000 });
}

test('Tick All Copies takes the groups and the copies that are not shown @desktop', async ({
  launch,
}) => {
  const pairs = Array.from({ length: 60 }, (_, at) => [`pair${at}`, 1 + Math.floor(at / 2)]);
  const app = await launch(
    makeTree({
      ...manyFiles(299, 'same', 50),
      newest: dated(50, '2100-01-01'),
      ...Object.fromEntries(pairs),
    }),
  );
  await findAllDuplicates(app);
  await expect(card(app, 'Duplicates')).toContainText(/201 of 300 files.*25 of 31 groups/);

  await app.button('Tick All Copies').click();
  await expect(card(app, 'Basket')).toContainText('200 of 329 items');
  await card(app, 'Basket').getByRole('button', { name: 'Show More' }).click();
  await expect(card(app, 'Basket').getByRole('listitem')).toHaveCount(329);

  await app.page.getByRole('radio', { name: 'Newest' }).check();
  await expect(app.notices).toContainText('Unticked 6 copies in groups that are not shown');
  await expect(tick(app, 'newest')).toBeDisabled();
  await app.button('Tick All Copies').click();
  await expect(card(app, 'Basket')).toContainText('329 items');
  await app.button('Delete for Good…').click();
  await expect(app.dialog).toContainText('Delete 329 items for good?');
  await expect(app.dialog).toContainText('200 of 329 items');
  await app.dialog.getByRole('button', { name: 'Show More' }).click();
  await expect(app.dialog.getByLabel('Items').locator('> li')).toHaveCount(329);
  await expect(tick(app, 'newest')).not.toBeChecked();
});

test('Tick All Copies says so when the basket cannot hold them all @desktop @slow', async ({
  launch,
}) => {
  const app = await launch(makeTree(manyFiles(10_050, 'same', 1)));
  await findAllDuplicates(app);
  await app.button('Tick All Copies').click();
  await expect(app.notices).toContainText('Ticked 10,000 copies, and there are more');
  await card(app, 'Basket').getByRole('button', { name: 'Clear' }).click();
  await expect(app.notices).not.toContainText('Ticked');
});
