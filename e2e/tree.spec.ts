/** Toggling folders, and the ancestors that stay pinned while scrolling. */
import fs from 'node:fs';
import { join } from 'node:path';
import * as awkward from '../test/awkward';
import { fill, makeTree, manyFiles } from '../test/trees';
import { isLinux } from '../test/truth';
import { type App, boxOf, expect, test } from './app';

const ROW_HEIGHT = 24;

const pinned = (app: App) => app.page.locator('[data-pinned] .entry-name');

const scrollTo = (app: App, top: number) =>
  app.page.locator('.scroller').evaluate((list, top) => list.scrollTo(0, top), top);

/** How far a row is below the top of the list's viewport, in pixels. */
const offsetOf = async (app: App, path: string) =>
  (await boxOf(app.row(path))).y - (await boxOf(app.page.locator('.scroller'))).y;

async function expectCursorUncovered(app: App, name: string | RegExp) {
  await expect(app.selected).toHaveText(name);

  const isUncovered = (row: Element) => {
    const { left, top, bottom } = row.getBoundingClientRect();
    return [top + 1, bottom - 1].every((y) => row.contains(document.elementFromPoint(left + 2, y)));
  };
  const row = app.page.getByRole('treeitem', { selected: true });
  await expect.poll(() => row.evaluate(isUncovered), 'the cursor row is in full view').toBe(true);
}

/** Rows: the root, outer, inner, 300 files, then `later` at index 303 and its 300 files. */
async function launchScrolled(launch: (root: string) => Promise<App>) {
  const outer = { inner: { ...manyFiles(300), file7: 5000 }, later: manyFiles(300) };
  const app = await launch(makeTree({ outer, zebra: 1 }));
  await app.press('Mod+u');
  await app.click('outer', 'outer/later', 'outer/inner');
  await expect(app.row('outer/inner/file1')).toBeVisible();
  await expect(pinned(app)).toHaveCount(0);

  await scrollTo(app, 200 * ROW_HEIGHT);
  await expect(app.row('outer/inner/file205')).toBeInViewport();
  await expect(pinned(app)).toHaveText([/./, 'outer', 'inner']);
  return app;
}

test('the ancestors of the top row stay pinned, until their subtree ends', async ({ launch }) => {
  const app = await launchScrolled(launch);
  for (const [level, path] of ['', 'outer', 'outer/inner'].entries()) {
    await expect(app.row(path)).toHaveCount(1);
    await expect(app.row(path)).toHaveAttribute('aria-level', `${level + 1}`);
    await expect.poll(() => offsetOf(app, path)).toBe(level * ROW_HEIGHT);
  }
  await app.expectTotal('outer/inner', 5000);

  await scrollTo(app, 300 * ROW_HEIGHT + 10);
  await expect.poll(() => offsetOf(app, 'outer/inner')).toBe(2 * ROW_HEIGHT - 10);
  await expect.poll(() => offsetOf(app, 'outer')).toBe(ROW_HEIGHT);

  await scrollTo(app, 310 * ROW_HEIGHT);
  await expect(pinned(app)).toHaveText([/./, 'outer', 'later']);
});

test('a click on a pinned folder scrolls to it, and its twisty collapses it', async ({
  launch,
}) => {
  const app = await launchScrolled(launch);
  await app.row('outer').click({ button: 'right' });
  await expect(app.selected).toHaveText('outer');
  await app.page.getByRole('menuitem', { name: 'Details' }).click();
  await expect(app.panel.getByRole('heading')).toHaveText('outer');

  await app.click('outer/inner');
  await expect(app.row('outer/inner/file1')).toBeInViewport();
  await expectCursorUncovered(app, 'inner');

  await scrollTo(app, 500 * ROW_HEIGHT);
  await expect(pinned(app)).toHaveText([/./, 'outer', 'later']);
  await app.row('outer/later').locator('.twisty').click();
  await expect(app.row('outer/later')).toHaveAttribute('aria-expanded', 'false');
  await expect(app.row('zebra')).toBeInViewport();
  await expectCursorUncovered(app, 'later');
});

test('keys and reveal never leave the cursor under a pinned folder', async ({ launch }) => {
  const app = await launchScrolled(launch);
  await app.click('outer/inner/file205');
  await app.press(...Array(12).fill('ArrowUp'));
  await expectCursorUncovered(app, 'file193');
  await app.press('PageUp');
  await expectCursorUncovered(app, /^file1[678]\d$/);
  await app.press('End');
  await app.page.keyboard.type('file100');
  await expectCursorUncovered(app, 'file100');

  // The row of file7 has index 10, so this puts it under the pinned rows.
  await scrollTo(app, 9 * ROW_HEIGHT);
  await app.panel.getByRole('radio', { name: 'Files' }).check();
  await app.panel
    .getByRole('button', { name: /^file7/ })
    .first()
    .click();
  await expectCursorUncovered(app, 'file7');
});

test('a match far down a closed folder is shown in the tree', async ({ launch }) => {
  const app = await launch(makeTree({ a: { b: manyFiles(300) }, ...manyFiles(5, 'other') }));
  await app.measured();
  await app.search('file200');
  await expect(app.results).toContainText('1 match');
  await app.press('Enter');
  await expect(app.selected).toHaveText('file200');
  await app.press('Enter');

  await expect(pinned(app)).toHaveText([/./, 'a', 'b']);
  await expectCursorUncovered(app, 'file200');
});

test('in a very deep tree, pinned folders leave most of the list free @slow', async ({
  launch,
}) => {
  test.skip(!isLinux, 'the tree is made with GNU tools');
  const app = await launch(awkward.deep());
  await app.measured();
  await app.panel.getByRole('radio', { name: 'Files' }).check();
  await app.panel.getByRole('button', { name: /^end/ }).press('Enter');
  await expectCursorUncovered(app, 'end');

  const cursor = app.page.getByRole('treeitem', { selected: true });
  await expect(cursor).toHaveAttribute('aria-level', `${awkward.DEPTH + 2}`);
  const { height } = await boxOf(app.page.locator('.scroller'));
  await expect.poll(() => pinned(app).count()).toBeGreaterThan(2);
  expect((await pinned(app).count()) * ROW_HEIGHT).toBeLessThan(height / 2);
  expect(await app.rows.count()).toBeLessThan(80);

  await app.press('PageUp', 'PageUp', 'ArrowLeft');
  await expect(cursor).toHaveAttribute('aria-expanded', 'false');
  await expectCursorUncovered(app, 'ab');
});

test('quick toggles end in the state of the last one', async ({ launch }) => {
  const app = await launch(makeTree({ a: { inner: 1 }, b: { other: 1 } }));
  const clickQuickly = (times: number) =>
    app.row('a').evaluate((row: HTMLElement, times) => {
      for (let click = 0; click < times; click++) row.click();
    }, times);

  await clickQuickly(3);
  await app.expectRows(['a', 'inner', 'b']);
  await clickQuickly(2);
  await app.click('b');
  await app.expectRows(['a', 'inner', 'b', 'other']);
  await app.press('Space', 'Space', 'Space', 'Home', 'Space', 'ArrowDown', 'Enter');
  await app.expectRows(['a', 'b']);
});

test('one click toggles a folder after a reveal, a search and a new root', async ({ launch }) => {
  const app = await launch(makeTree({ a: { b: { needle: 9000 } }, z: 1 }));
  // Enter selects the first of the matches so far, and early in a scan there may be none.
  await app.measured();
  await app.search('needle');
  await app.press('Enter');
  await expect(app.selected).toHaveText('needle');
  await app.press('Enter');
  await app.expectRows(['a', 'b', 'needle', 'z']);
  await app.click('a/b');
  await app.expectRows(['a', 'b', 'z']);

  // A root is always open, but as a row of its parent it is closed again.
  await app.press('Mod+ArrowDown');
  await app.expectRows(['needle']);
  await app.button('Back').click();
  await app.expectRows(['a', 'b', 'z']);
  await expect(app.row('a/b')).toHaveAttribute('aria-expanded', 'false');
  await app.click('a/b');
  await app.expectRows(['a', 'b', 'needle', 'z']);
});

test('an open folder that is replaced on disk still toggles', async ({ launch }) => {
  const root = makeTree({ a: { old: 1 }, z: 1 });
  const app = await launch(root);
  await app.click('a');
  await app.expectRows(['a', 'old', 'z']);

  fs.rmSync(join(root, 'a'), { recursive: true });
  fill(root, { a: 5 });
  await app.expectRows(['a', 'z']);
  await expect(app.row('a')).not.toHaveAttribute('aria-expanded');

  fs.rmSync(join(root, 'a'));
  fill(root, { a: { new: 1 } });
  await app.expectRows(['a', 'new', 'z']);
  await app.click('a');
  await app.expectRows(['a', 'z']);
});

test('the arrow keys go on working after the header has been used', async ({ launch }) => {
  const app = await launch(makeTree({ a: 1, b: 1, c: 1, d: 1, e: 1 }));
  await app.click('e');
  await app.button(/^Sort by Name/).click();
  await app.press('Home', 'ArrowDown');
  await expect(app.selected).toHaveText(await app.names.nth(1).innerText());

  const uses = [
    () => app.page.getByLabel('Resize the Modified column').click(),
    () => app.button(/^Sort by Name/).focus(),
    async () => {
      await app.button(/^Sort by Name/).click({ button: 'right' });
      await app.page.getByRole('menuitem', { name: 'Reset Widths' }).click();
      await expect(app.page.getByRole('tree')).toBeFocused();
    },
  ];
  for (const [index, use] of uses.entries()) {
    await use();
    await app.press('ArrowDown');
    await expect(app.selected).toHaveText(await app.names.nth(index + 2).innerText());
  }
});
