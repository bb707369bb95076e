/** Free Up's one list: its headline, its three groups, and the duplicates among them. */
import fs from 'node:fs';
import { join } from 'node:path';
import { bindfs, canMount } from '../test/mounts';
import { dated, makeTree, manyFiles, shell } from '../test/trees';
import { isLinux, readCsv } from '../test/truth';
import { type App, expect, test } from './app';
import { answerOpenDialog } from './runtimes';

const clutter = () =>
  makeTree({
    2023: { photo: dated(1_400_000, '2023-01-01'), own: 1 },
    2024: { photo: dated(1_400_000, '2024-01-01') },
    small: { one: 900_000, two: 900_000 },
    web: { 'package.json': '{}', node_modules: { '.package-lock.json': 0, large: 2_000_000 } },
    'wedding.mp4': dated(60_000_000, '2020-01-01'),
  });

/** A home whose trash is empty, and so adds nothing to the figures. */
function ownHome() {
  const home = makeTree();
  return { env: { HOME: home, XDG_DATA_HOME: join(home, 'data') } };
}

const card = (app: App, name: string) => app.page.getByRole('region', { name, exact: true });
const headline = (app: App) => app.page.locator('.free-up h1');
const tick = (app: App, path: string) => app.page.getByLabel(`Put ${path} in the basket`);

test('Free Up lists what can go, ticks nothing, and exports it @both', async ({ launch }) => {
  const app = await launch(clutter(), ownHome());
  await app.click('web');
  await expect(app.row('web/node_modules')).toContainText('Rebuildable: Node packages');

  await app.button('Free Up').click();
  await expect(card(app, 'Safe')).toContainText(/2\.0 MB.*node_modules.*npm install/s);
  await expect(card(app, 'Move elsewhere')).toContainText(/60\.0 MB.*wedding\.mp4/s);

  await expect(app.page.getByLabel('Smallest size')).toHaveValue('1000000');
  if (!app.runtime.electron) {
    await expect(headline(app)).toHaveText('2.0 MB can go');
    await expect(app.page.getByRole('checkbox', { name: /basket/ })).toHaveCount(0);
    await expect(app.button(/Select All|Trash|Move to/)).toHaveCount(0);
    await app.button('Find Duplicates').click();
  }
  await expect(headline(app)).toHaveText('3.4 MB can go');
  await expect(card(app, 'Duplicates').locator('mark')).toHaveText(['2023', '2024']);
  await expect(app.page.getByRole('checkbox', { checked: true })).toHaveCount(0);

  const csv = readCsv(await app.saved(() => app.button('Export the duplicates to CSV').click()));
  expect(csv.map((row) => row.group)).toEqual(['1', '1']);
  const all = readCsv(await app.saved(() => app.button('Export the suggestions to CSV').click()));
  expect(all.map((row) => row.group)).toEqual(['safe', 'move']);
});

test('what is to be moved never goes to the trash, and the page says what came free @desktop', async ({
  launch,
}) => {
  test.skip(!isLinux, "needs a trash of the test's own");
  const [root, elsewhere] = [clutter(), makeTree()];
  const app = await launch(root, ownHome());
  const bar = card(app, 'Basket');
  await app.button('Free Up').click();
  await expect(headline(app)).toHaveText('3.4 MB can go');

  // The arrow keys go from the first group to the last.
  await app.page.getByRole('list', { name: 'What could go' }).focus();
  await app.press('End', 'Space');
  await expect(tick(app, 'wedding.mp4')).toBeChecked();
  await expect(bar.getByRole('button')).toHaveText(['Clear', 'Move to…']);

  for (const name of ['Safe', 'Check first'])
    await card(app, name).getByRole('button', { name: 'Select All', exact: true }).click();
  await expect(bar).toContainText(/3 selected, frees (up to )?63\.4 MB/);
  await app.press('Delete');
  await expect(app.dialog.locator('.placed-name')).toHaveText(['Node packages', 'photo']);
  await app.press('Escape');
  await app.button('Move 2 to Trash…').click();
  await app.dialog.getByRole('button', { name: 'Move to Trash' }).click();
  await expect(bar).toContainText(/the trash still holds (up to )?3\.4 MB.*1 selected/);
  await expect(headline(app)).toHaveText('3.4 MB can go');
  expect(fs.readdirSync(root)).toContain('wedding.mp4');

  await bar.getByRole('button', { name: 'Empty Trash…' }).click();
  await app.dialog.getByRole('button', { name: 'Delete for Good' }).click();
  await expect(bar).toContainText(/That freed|come free/);
  await expect(headline(app)).toHaveText('Found nothing to remove');

  await answerOpenDialog(app.runtime.electron, elsewhere);
  await app.button('Move to…').click();
  await app.dialog.getByRole('button', { name: 'Move', exact: true }).click();
  await expect(tick(app, 'wedding.mp4')).toBeHidden();
  expect(fs.readdirSync(elsewhere)).toEqual(['wedding.mp4']);
});

test('Select All takes an unpacked archive, and spares the installer that is kept @desktop', async ({
  launch,
}) => {
  const installer = dated(1_400_000, '2023-01-01');
  const root = makeTree({ fonts: {}, 'zoom.deb': installer, 'zoom (1).deb': installer });
  shell(root, 'head -c 600000 /dev/urandom > fonts/serif.ttf; tar -czf fonts.tar.gz fonts');
  const app = await launch(root, ownHome());
  await app.button('Free Up').click();
  await expect(card(app, 'Check first')).toContainText('leaves out 1 kept from duplicates');

  await card(app, 'Check first').getByRole('button', { name: 'Select All', exact: true }).click();
  await app.button('Move to Trash…').click();
  await expect(app.dialog.locator('.placed-name')).toHaveText(['zoom (1).deb', 'fonts.tar.gz']);
});

test('copies go through the basket, and the keeper stays @desktop', async ({ launch }) => {
  test.skip(!isLinux, 'names paths with slashes');
  const root = clutter();
  const app = await launch(root, ownHome());
  await app.button('Free Up').click();
  await app.button('Search Again').press('Enter');
  await expect(app.button('Search Again')).toBeVisible();
  await expect(card(app, 'Duplicates').and(app.page.locator(':focus-within'))).toBeVisible();

  await app.button('Select All Copies').click();
  await app.button('Move to Trash…').click();
  await app.dialog.getByRole('button', { name: 'Move to Trash' }).click();
  await expect(card(app, 'Duplicates')).toContainText('No duplicates');
  await expect(card(app, 'Basket')).toBeFocused();
  await app.button('Undo').click();
  await expect(card(app, 'Basket')).toBeFocused();
  await expect(card(app, 'Duplicates')).toContainText('Search again to include them');
  await expect(card(app, 'Duplicates')).not.toContainText('No duplicates');
  await app.button('Search Again').click();

  await app.button('Select All Copies').click();
  await expect(tick(app, '2023/photo')).toBeDisabled();
  await app.page.getByRole('radio', { name: 'Newest' }).check();
  await expect(tick(app, '2024/photo')).not.toBeChecked();

  await tick(app, '2023/photo').check();
  await app.button(/^Node packages/).click();
  await app.button('Delete for Good…').click();
  await expect(app.dialog).toContainText(`A copy of ${root}/2024/photo, which stays.`);
  await app.dialog.getByRole('button', { name: 'Delete for Good' }).click();

  await expect(card(app, 'Duplicates')).toContainText('No duplicates');
  await expect(card(app, 'Safe')).not.toContainText('node_modules');
  expect(['2023', '2024'].map((year) => fs.readdirSync(join(root, year)))).toEqual([
    ['own'],
    ['photo'],
  ]);
});

test('a mount that may be remote is searched for duplicates only on request @desktop', async ({
  launch,
}) => {
  test.skip(!canMount, 'needs a FUSE mount');
  const app = await launch(bindfs(clutter(), join(makeTree(), 'share')), ownHome());
  await app.button('Free Up').click();
  await expect(headline(app)).toHaveText('2.0 MB can go');

  await app.button('Find Duplicates').click();
  await expect(headline(app)).toHaveText('3.4 MB can go');
});

async function findAllDuplicates(app: App) {
  await app.button('Free Up').click();
  await expect(card(app, 'Duplicates')).toContainText('No duplicates of 1.0 MB or more');
  await app.page.getByLabel('Smallest size').selectOption('0');
  await app.button('Search Again').click();
  await expect(card(app, 'Duplicates')).toContainText('One of each is kept', { timeout: 30_000 });
  await expect(app.button('Search Again')).toBeVisible({ timeout: 30_000 });
}

test('Select All Copies takes the groups and the copies that are not shown @desktop', async ({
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
  await expect(card(app, 'Duplicates')).toContainText(/201 of 300 files.*3 of 31 groups/);

  await app.button('Select All Copies').click();
  await expect(card(app, 'Basket')).toContainText('329 selected');
  await card(app, 'Duplicates').getByRole('button', { name: 'Show More' }).last().click();
  await expect(card(app, 'Duplicates')).toContainText('12 of 31 groups');

  await app.page.getByRole('radio', { name: 'Newest' }).check();
  await expect(app.notices).toContainText('Deselected 19 copies in groups that are not shown');
  await expect(tick(app, 'newest')).toBeDisabled();
  await app.button('Select All Copies').click();
  await expect(card(app, 'Basket')).toContainText('329 selected');
  await app.button('Delete for Good…').click();
  await expect(app.dialog).toContainText('Delete 329 items for good?');
  await expect(app.dialog).toContainText('200 of 329 items');
  await app.dialog.getByRole('button', { name: 'Show More' }).click();
  await expect(app.dialog.getByLabel('Items').locator('> li')).toHaveCount(329);
  await expect(tick(app, 'newest')).not.toBeChecked();
});

test('Select All Copies says so when the basket cannot hold them all @desktop @slow', async ({
  launch,
}) => {
  const app = await launch(makeTree(manyFiles(10_050, 'same', 1)));
  await findAllDuplicates(app);
  await app.button('Select All Copies').click();
  await expect(app.notices).toContainText('Selected 10,000 items, and there are more');
  await card(app, 'Basket').getByRole('button', { name: 'Clear' }).click();
  await expect(app.notices).not.toContainText('Selected');
});
