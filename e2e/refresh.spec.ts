/** What each way to refresh measures again. Watching is off, so nothing else finds the changes. */
import fs from 'node:fs';
import { join } from 'node:path';
import { makeTree } from '../test/trees';
import { type App, expect, test } from './app';

/** Opens two folders' parent, and selects a file in the first. `resize` changes a file in each. */
async function launchUnwatched(launch: (root: string) => Promise<App>) {
  const root = makeTree({ near: { file: 0, deep: { data: 1 } }, far: { deep: { data: 1 } } });
  const app = await launch(root);
  await app.stopWatching();
  await app.press('Mod+u');
  await app.click('near', 'near/file');
  await app.expectTotal('', 2);

  function resize(bytes: number) {
    for (const folder of ['near', 'far']) fs.truncateSync(join(root, folder, 'deep/data'), bytes);
  }
  return { app, resize };
}

test('the Refresh button and keys measure the whole root, whatever is selected', async ({
  launch,
}) => {
  const { app, resize } = await launchUnwatched(launch);

  resize(100);
  await app.button('Refresh').click();
  await app.expectTotal('', 200);

  resize(300);
  await app.press('Mod+r');
  await app.expectTotal('', 600);
  await expect(app.selected).toHaveText('file');
});

test("the application menu's Refresh measures the whole root @desktop", async ({ launch }) => {
  const { app, resize } = await launchUnwatched(launch);

  resize(100);
  await app.runtime.electron.evaluate(({ Menu }) =>
    Menu.getApplicationMenu().getMenuItemById('refresh').click(),
  );
  await app.expectTotal('', 200);
});

test("the context menu's Refresh Folder measures only that folder", async ({ launch }) => {
  const { app, resize } = await launchUnwatched(launch);

  resize(100);
  await app.row('near').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Refresh Folder' }).click();
  await app.expectTotal('near', 100);
  await app.measured();
  await app.expectTotal('far', 1);
});
