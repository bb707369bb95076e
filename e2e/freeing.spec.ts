/** Removing, undoing, the basket, and the Free Up view. */
import fs from 'node:fs';
import { join } from 'node:path';
import { canMount, tmpfs } from '../test/mounts';
import { trashInfo } from '../test/trash-records';
import { dated, fill, makeTree, manyFiles, shell, symlinkTo } from '../test/trees';
import { isLinux } from '../test/truth';
import { type App, boxOf, expect, test } from './app';

test.skip(!isLinux, "needs a trash of the test's own");

const namesIn = (folder: string) => fs.readdirSync(folder).sort();
const buttonOf = (app: App, name: string) => app.dialog.getByRole('button', { name, exact: true });

async function launchWithHome(launch, root: string, home = makeTree()): Promise<App> {
  const app = await launch(root, {
    env: { HOME: home, XDG_DATA_HOME: join(home, '.local/share') },
  });
  await app.measured();
  return app;
}

test('an entry of the trash shows where it came from @desktop', async ({ launch }) => {
  const home = makeTree();
  const trash = join(home, '.local/share/Trash');
  const names = { 'a.txt': '/old/one/a.txt', 'a.2.txt': '/old/two/a.txt' };
  for (const [name, origin] of Object.entries(names))
    fill(trash, { files: { [name]: 1 }, info: { [`${name}.trashinfo`]: trashInfo(origin) } });
  const app = await launchWithHome(launch, join(trash, 'files'), home);

  await expect(app.row('a.txt').locator('.note')).toHaveText('from /old/one');
  await expect(app.row('a.2.txt').locator('.note')).toHaveText('was /old/two/a.txt');
  await app.click('a.txt');
  await app.showPanel('Details');
  await expect(app.panel).toContainText('Trashed from/old/one/a.txt');
});

test('trash asks first, moves to a neighbour, and can be undone @desktop', async ({ launch }) => {
  const home = makeTree();
  const root = makeTree({
    a: { lib: { inner: 8192 } },
    b: { lib: { x: 1 }, zed: 1 },
    link: symlinkTo('a'),
  });
  const app = await launchWithHome(launch, root, home);

  await app.click('');
  await app.press('Delete');
  await expect(app.notices).toContainText('open folder itself');

  await app.click('a', 'b', 'link');
  for (const path of ['a/lib', 'b/lib']) await app.row(path).click({ modifiers: ['Control'] });
  await app.press('Delete');
  await expect(app.dialog.getByRole('listitem')).toContainText([
    `${root}/a1 file: inner`,
    `${root}/b`,
    'A link',
  ]);
  await expect(app.dialog).toContainText('This frees 20.5 kB, once the trash is emptied');
  await app.press('Enter');
  await expect(app.dialog).toBeHidden();
  expect(namesIn(root)).toHaveLength(3);

  await app.press('Delete');
  await buttonOf(app, 'Move to Trash').click();
  await app.expectRows(['a', 'b', 'zed']);
  await expect(app.selected).toHaveText('zed');
  expect(namesIn(join(home, '.local/share/Trash/files'))).toEqual(['lib', 'lib.2', 'link']);

  await app.notices.getByRole('button', { name: 'Undo' }).click();
  await app.expectRows(['a', 'lib', 'b', 'lib', 'zed', 'link']);

  await app.click('b/zed');
  await app.press('Delete');
  await buttonOf(app, 'Move to Trash').click();
  await expect(app.notices).toContainText('Moved 1 item');
  fill(root, { b: { zed: 'new' } });
  await app.press('Mod+z');
  await expect(app.dialog).toContainText('Something else has that name now');
  expect(fs.readFileSync(join(root, 'b/zed'), 'utf8')).toBe('new');

  await app.press('Escape');
  fill(root, { a: { first: 900_000 }, b: { second: 800_000, third: 700_000 } });
  const ranked = (name: string) => app.panel.getByRole('button', { name: new RegExp(`^${name}`) });
  await app.panel.getByRole('radio', { name: 'Files' }).check();
  await expect(ranked('third')).toBeVisible();
  await ranked('first').click();
  await app.press('Delete');
  await buttonOf(app, 'Move to Trash').click();
  await expect(ranked('first')).toBeHidden();
  await expect(ranked('second')).toBeFocused();
  await expect(app.selected).toHaveText('second');

  await ranked('second').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Move to Trash' }).click();
  await buttonOf(app, 'Move to Trash').click();
  await expect(ranked('third')).toBeFocused();
});

test('deleting for good warns, and asks again after a change @desktop', async ({ launch }) => {
  const home = makeTree({ Documents: { letter: 1 }, keep: 1 });
  const app = await launchWithHome(launch, home, home);

  await app.click('Documents');
  await app.press('Shift+Delete');
  await expect(app.dialog).toContainText(/main folders of your home.*cannot be undone/);
  await expect(buttonOf(app, 'Cancel')).toBeFocused();
  await expect(buttonOf(app, 'Delete for Good')).toBeDisabled();

  fill(home, { Documents: { thesis: 9_000_000 } });
  for (const isFirst of [true, false]) {
    await app.dialog.getByRole('checkbox').check();
    await buttonOf(app, 'Delete for Good').click();
    if (isFirst) await expect(app.dialog).toContainText(/nothing was removed.*9\.0 MB.*thesis/);
  }
  await expect(app.notices).toContainText('Deleted 1 item for good');
  expect(namesIn(home)).not.toContain('Documents');
  expect(fs.existsSync(join(home, '.local/share/Trash'))).toBe(false);
});

test('commands act only on what shows @desktop', async ({ launch }) => {
  const root = makeTree({
    '.ssh': { key: 1 },
    many: { big: 30_000, ...manyFiles(3000, 'file', 1) },
    z: 1,
  });
  const app = await launchWithHome(launch, root);

  await app.click('z');
  await app.row('.ssh').click({ modifiers: ['Control'] });
  await app.press('Mod+h', 'Delete');
  await expect(app.dialog.locator('.placed-name')).toHaveText(['z']);
  await app.press('Escape', 'Mod+u');

  const canvas = app.page.locator('canvas');
  const { width, height } = await boxOf(canvas);
  const position = { x: width - 40, y: height / 2 };
  await app.hoverTile(position, '3,000 small items');
  await canvas.click({ button: 'right', position });
  await expect(app.page.getByRole('menu')).toHaveCount(0);
  await expect(app.selected).toHaveText('z');
});

test('the status bar says what a selection frees', async ({ launch }) => {
  const root = makeTree({ day1: { photo: 5_000_000 } });
  shell(root, 'cp -al day1 day2');
  const app = await launchWithHome(launch, root);

  await app.click('day2');
  await expect(app.status).toContainText(/1 selected: 5\.0 MB, ?frees (\d\.\d kB|0 B)/);
  await app.row('day1').click({ modifiers: ['Control'] });
  await expect(app.status).toContainText(/2 selected: 5\.0 MB, ?frees 5\.0 MB/);
  await expect(app.status).toContainText(/used, .* free/);
});

test('the basket collects from everywhere, and Free Up accounts for it @desktop', async ({
  launch,
}) => {
  test.skip(!canMount, 'needs a volume of its own');
  const drive = fill(tmpfs(join(makeTree(), 'drive'), '32m'), {
    root: { tree: 1e6, deep: { found: 2e6 }, ranked: { inner: 3e6 }, tile: 9e6, kept: 1 },
    elsewhere: 4e6,
  });
  const app = await launchWithHome(launch, join(drive, 'root'));
  const addThroughMenu = async (target, options = {}) => {
    await target.click({ button: 'right', ...options });
    await app.page.getByRole('menuitem', { name: 'Add to Basket' }).click();
  };

  await app.click('tree');
  await app.press('Mod+d');
  await addThroughMenu(app.panel.getByRole('button', { name: /^ranked/ }));
  await addThroughMenu(app.page.locator('canvas'), { position: { x: 30, y: 60 } });
  await app.search('found');
  await addThroughMenu(app.row('deep/found'));
  await expect(app.status).toContainText('4 in the basket, frees 15.0 MB');

  await app.status.getByRole('button', { name: /used,/ }).click();
  const part = (name: string) => app.page.locator('.space-part', { hasText: name });
  await expect(part('Elsewhere on the volume')).toContainText('4.0 MB');
  const region = (name: string) => app.page.getByRole('region', { name, exact: true });
  await expect(region('Added by you').locator('.line-name')).toHaveText([
    'tile',
    'ranked',
    'found',
    'tree',
  ]);
  await expect(app.page.locator('.volume-bars')).toHaveText(/Now14\.5 MB freeAfter29\.5 MB free/);

  await app.button('Move to Trash…').click();
  await buttonOf(app, 'Move to Trash').click();
  await expect(region('Volume')).toContainText('before your last change');
  await app.button('Measure Again').click();
  await expect(part('Trash')).toContainText('15.0 MB');
  await expect(app.status).not.toContainText('basket');

  await region('Trash').getByRole('button', { name: 'Empty Trash…' }).click();
  await buttonOf(app, 'Delete for Good').click();
  await expect(app.status).toContainText('4.0 MB used');
  expect(namesIn(join(drive, 'root'))).toEqual(['deep', 'kept']);
});

test('a served window accounts only for its own folder @browser', async ({ launch }) => {
  const root = makeTree({ file: 1e6 });
  const app = await launchWithHome(launch, root);
  await app.button('Free Up').click();
  await expect(app.page.locator('.free-up h1')).toHaveText('Found nothing to remove');
  await expect(app.page.locator('.space-part')).toHaveCount(0);

  await app.button('Measure the Volume').click();
  await expect(app.page.locator('.space-part', { hasText: 'Elsewhere' })).toContainText('unknown');
  await expect(app.page.getByRole('region', { name: /Basket|Trash/ })).toHaveCount(0);

  // The account is kept while the view is closed.
  const scanned = app.page.locator('.space-part', { hasText: root });
  await app.button('Back to the Tree').click();
  fill(root, { later: 2e6 });
  await expect(app.row('')).toContainText('3.0 MB');
  await app.button('Free Up').click();
  await expect(scanned).toContainText('1.0 MB');
  await app.button('Measure Again').click();
  await expect(scanned).toContainText('3.0 MB');
});

test('the review says what a folder from a search takes with it, and what became of a pick @desktop', async ({
  launch,
}) => {
  const root = makeTree({
    work: { old: dated(4096, '2015-01-01'), 'diary.txt': dated(10, '2016-01-01') },
    report: dated(10, '2015-01-01'),
  });
  const app = await launchWithHome(launch, root);
  await app.search('older:1y -diary');
  await app.results.getByText('Both').click();
  for (const path of ['work', 'report']) await app.row(path).click({ modifiers: ['Control'] });
  await app.press('Mod+d');
  await expect(app.status).toContainText('2 in the basket');

  shell(root, 'cp -p report new; mv new report');
  await app.press('Mod+Shift+f');
  await app.button('Delete for Good…').click();
  await expect(app.dialog).toContainText('1 file that your search does not match: diary.txt');
  await expect(app.dialog).toContainText('replaced since you picked it');

  await app.dialog.getByRole('checkbox').check();
  await buttonOf(app, 'Delete for Good').click();
  await expect(app.notices).toContainText('Deleted 1 item for good: 2 files (8.2 kB).');
  expect(namesIn(root)).toEqual(['report']);
});
