/** The window follows the disk. */
import fs from 'node:fs';
import { join } from 'node:path';
import { fill, makeTree } from '../test/trees';
import { du, isLinux } from '../test/truth';
import { expect, test } from './app';

test('a change in an open folder shows, and the totals follow', async ({ launch }) => {
  const root = makeTree({ a: { old: 10 }, b: 1 });
  const app = await launch(root);
  await app.press('Mod+u');
  await app.click('a');
  await app.expectTotal('', 11);

  fill(root, { a: { added: 500 } });
  fs.rmSync(join(root, 'a/old'));
  await app.expectRows(['a', 'added', 'b']);
  await app.expectTotal('', 501);
  await expect(app.selected).toHaveText('a');
});

test('a root that has vanished says so, with a retry', async ({ launch }) => {
  const root = makeTree({ file: 1 });
  const app = await launch(root);
  fs.rmSync(root, { recursive: true });
  await expect(app.row('')).toContainText('No longer there');
  await expect(app.button('Retry')).toBeVisible();
});

test('a change deep in closed folders reaches the totals and the panel', async ({ launch }) => {
  const root = makeTree({ a: { b: { c: { d: { e: { f: {} } } } } }, other: { file: 1000 } });
  const app = await launch(root);
  await app.press('Mod+u');
  await app.measured();

  fs.writeFileSync(join(root, 'a/b/c/d/e/f/large'), Buffer.alloc(5_000_000));
  await app.expectTotal('a', 5_000_000);
  await app.expectRows(['a', 'other']);
  await expect(app.panel).toContainText('5.0 MB');
});

test('with watching off, the status bar says how old the totals are', async ({ launch }) => {
  const root = makeTree({ a: { file: 1 } });
  const app = await launch(root);
  await app.press('Mod+u');
  await app.stopWatching();
  await expect(app.status).toContainText(/as of .*\d:\d\d/);

  fs.truncateSync(join(root, 'a/file'), 700);
  await app.press('Mod+,');
  await app.dialog.getByLabel('Watch for changes').check();
  await app.press('Escape');
  await app.expectTotal('a', 700);
  if (process.platform === 'linux') await expect(app.status).not.toContainText('as of');
});

test('the cursor keeps its place when another program removes its file', async ({ launch }) => {
  const root = makeTree({ folder: { a: 1, b: 1, c: 1, d: 1 } });
  const app = await launch(root);
  await app.click('folder', 'folder/b');

  fs.rmSync(join(root, 'folder/b'));
  await expect(app.row('folder/c')).toHaveAttribute('data-cursor', 'true');
  await expect(app.selected).toHaveCount(0);
  await app.press('ArrowDown');
  await expect(app.selected).toHaveText('d');
});

test('a panel marks its figures as lower bounds until they are the last ones @desktop', async ({
  launch,
}) => {
  test.skip(!isLinux, 'needs a large folder that stays as it is');
  const app = await launch(makeTree());
  await app.showPanel('Types');
  const shownAsFinal = await app.panel.evaluateHandle((panel) => {
    const seen = new Set<string>();
    new MutationObserver(() => {
      const values = Array.from(panel.querySelectorAll('.ranking-value'), (one) => one.textContent);
      if (values.length > 0 && !values[0].includes('≥')) seen.add(values.join());
    }).observe(panel, { subtree: true, childList: true, characterData: true });
    return seen;
  });

  await app.typePath('/usr/share');
  await app.expectTotal('', du('/usr/share'));
  await expect(app.panel.locator('.ranking-value').first()).not.toContainText('≥');
  // Time for a later answer, which would show that the first was not final.
  await app.page.waitForTimeout(1000);
  expect(await shownAsFinal.evaluate((seen) => [...seen])).toHaveLength(1);
});
