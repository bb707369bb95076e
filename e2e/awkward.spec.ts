import fs from 'node:fs';
import { join } from 'node:path';
import * as awkward from '../test/awkward';
import { asPlainUser } from '../test/command';
import { canMount, deadMount, tmpfs } from '../test/mounts';
import { fill, makeTree } from '../test/trees';
import { isLinux } from '../test/truth';
import { expect, test } from './app';

test.skip(!isLinux, 'the trees are made with GNU tools');

test('backup sets show their full size, and hard links are marked', async ({ launch }) => {
  const app = await launch(awkward.backups());
  await app.press('Mod+u');
  await app.click('day1');
  await app.expectTotal('day1', 100_010);
  await app.expectTotal('day2', 100_020);
  await app.expectTotal('', 100_030);
  await expect(app.row('day1/data')).toContainText('3 hard links');
});

test('a sparse file has two very different sizes', async ({ launch }) => {
  const app = await launch(awkward.sparse());
  await app.expectTotal('sparse', 0);
  await app.press('Mod+u');
  await expect(app.row('sparse')).toContainText('1.0 TB');
});

test('links show their target, and do not expand', async ({ launch }) => {
  const app = await launch(awkward.specials());
  await app.click('parent', 'fifo');
  await app.expectRows(['broken', 'fifo', 'parent', 'socket']);
  await expect(app.row('broken')).toContainText('→ nowhere');
});

test('odd names are visible, distinct and expandable', async ({ launch }) => {
  const app = await launch(awkward.oddNames());
  await app.click('caf\\xe9');
  await app.expectRows([
    ...['café', 'caf\\xe8', 'caf\\xe9', 'na\\xefve'],
    ...['\\x1b[31mred', 'line\\x0abreak', 'quo"te', '\\xef\\xbb\\xbf'],
  ]);
});

test('the bottom of a very deep tree can be reached @slow', async ({ launch }) => {
  const app = await launch(awkward.deep());
  await app.measured();
  await app.panel.getByRole('radio', { name: 'Files' }).check();
  await app.panel.getByRole('button', { name: /^end/ }).click();
  await expect(app.selected).toHaveText('end');
});

test('a file named app.asar is a file, on either backend @desktop', async ({ launch }) => {
  for (const DIRSCOPE_BACKEND of ['addon', 'node']) {
    const app = await launch(makeTree({ 'app.asar': 1234 }), { env: { DIRSCOPE_BACKEND } });
    await app.press('Mod+u');
    await app.expectTotal('app.asar', 1234);
    await app.click('app.asar');
    await expect(app.row('app.asar')).toHaveAccessibleName(/^file app\.asar/);
  }
});

test('an unreadable folder says so, and Retry reads it @browser', async ({ launch }) => {
  const root = awkward.locked();
  const app = await launch(root, { through: asPlainUser });
  await app.stopWatching();
  await app.click('parent');
  await expect(app.row('parent')).toContainText('≥');
  await app.button('2 unreadable').click();
  await app.dialog.getByRole('button', { name: /closed/ }).click();
  await expect(app.row('parent/closed')).toContainText('Permission denied');

  fs.chmodSync(join(root, 'parent/closed'), 0o755);
  await app.row('parent/closed').getByRole('button', { name: 'Retry' }).dispatchEvent('click');
  await expect(app.button('1 unreadable')).toBeVisible();
});

test('a mount can be opened, and counts once that is asked for', async ({ launch }) => {
  test.skip(!canMount, 'needs root');
  const root = makeTree({ file: 1 });
  fill(tmpfs(join(root, 'disk')), { inside: 50 });
  const app = await launch(root);
  await app.press('Mod+u');
  await app.click('disk');
  await app.expectRows(['disk', 'inside', 'file']);
  await app.expectTotal('', 1);

  await app.press('Mod+,');
  await app.dialog.getByLabel('Count mounts').check();
  await app.expectTotal('', 51);
});

test('a dead mount blocks neither other folders, nor Stop, nor quitting @both', async ({
  launch,
}) => {
  test.skip(!canMount, 'needs root');
  const root = makeTree({ fine: { file: 1 } });
  deadMount(join(root, 'dead'));
  const app = await launch(root, { args: ['--cross-mounts'] });

  await expect(app.row('dead')).toContainText('Not responding');
  await app.click('fine');
  await app.expectRows(['dead', 'fine', 'file']);
  await expect(app.row('')).toContainText('≥');
  await app.button('Stop').click();
  await app.button('Resume').click();
  await expect(app.status).toHaveAttribute('data-phase', 'measuring');

  // An export waits for the totals, so here it can only be cancelled.
  if (app.runtime.electron) await app.runtime.catchFile(async () => {});
  await app.press('Mod+e');
  await app.dialog.getByRole('button', { name: 'Export' }).click();
  await app.button('Cancel export').click();
  await expect(app.button('Cancel export')).toBeHidden();
});
