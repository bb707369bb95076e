import fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { makeTree } from '../test/trees';
import { expect, test } from './app';
import { answerOpenDialog } from './runtimes';

const twoFolders = () => makeTree({ 'one thing': { first: 1 }, two: { second: 2 } });

test('a typed path may be quoted or a URL; a wrong one changes nothing', async ({ launch }) => {
  const root = twoFolders();
  const app = await launch(root);

  await app.typePath(`"${join(root, 'one thing')}"`);
  await app.expectRows(['first']);
  await app.typePath(pathToFileURL(join(root, 'two')).href);
  await app.expectRows(['second']);

  await app.typePath(join(root, 'missing'));
  await expect(app.notices).toContainText('missing');
  await app.expectRows(['second']);
});

test('the start screen offers home, volumes and recent folders @desktop', async ({ launch }) => {
  const root = twoFolders();
  const caches = { XDG_CACHE_HOME: makeTree(), XDG_CONFIG_HOME: makeTree() };
  const app = await launch(undefined, { env: { HOME: root, USERPROFILE: root, ...caches } });
  await expect(app.page.getByText(/ free of /).first()).toBeVisible();

  await app.button(/^Home/).click();
  await app.expectRows(['one thing', 'two']);
  await app.typePath('~/two');
  await app.expectRows(['second']);
  await app.press('Mod+Shift+h');
  await app.button(/^dirscope-test/).click();
  await app.expectRows(['one thing', 'two']);
});

test('the application menu opens a folder through a dialog @desktop', async ({ launch }) => {
  const app = await launch();
  await answerOpenDialog(app.runtime.electron, join(twoFolders(), 'two'));
  await app.runtime.electron.evaluate(({ Menu }) =>
    Menu.getApplicationMenu().getMenuItemById('openFolder').click(),
  );
  await app.expectRows(['second']);

  await app.button('Up').click();
  await app.expectRows(['one thing', 'two']);
});

test('a dropped folder opens @desktop', async ({ launch }) => {
  const app = await launch();
  // A drop lands only on a page that has been painted.
  await app.button(/^Home/).hover();
  const devtools = await app.page.context().newCDPSession(app.page);
  const data = { items: [], files: [join(twoFolders(), 'two')], dragOperationsMask: 1 };

  for (const type of ['dragEnter', 'dragOver', 'drop'] as const) {
    await devtools.send('Input.dispatchDragEvent', { type, x: 300, y: 300, data });
  }
  await app.expectRows(['second']);
});

test('the page has no Node, and can neither navigate nor open windows @desktop', async ({
  launch,
}) => {
  const app = await launch(twoFolders());
  const home = app.page.url();

  const found = await app.page.evaluate(() => {
    window.location.href = 'dirscope://elsewhere/index.html';
    return [typeof require, typeof process, window.open('about:blank')];
  });
  expect(found).toEqual(['undefined', 'undefined', null]);

  const windows = await app.runtime.electron.evaluate(async ({ BrowserWindow }) => {
    await new Promise((done) => setTimeout(done, 300));
    return BrowserWindow.getAllWindows().map(({ webContents }) => ({
      url: webContents.getURL(),
      ...webContents.getLastWebPreferences(),
    }));
  });
  expect(windows).toMatchObject([{ url: home, sandbox: true, contextIsolation: true }]);
});

test('a served window cannot leave its folder @browser', async ({ launch }) => {
  const root = twoFolders();
  fs.symlinkSync(join(root, 'one thing'), join(root, 'two/way out'));
  const app = await launch(join(root, 'two'));
  await expect(app.button('Up')).toBeDisabled();

  for (const path of [root, '..', 'way out']) {
    await app.typePath(path);
    await expect(app.notices).toContainText('all that this server shows');
    await app.notices.getByRole('button').click();
  }
  await app.expectRows(['second', 'way out']);
});

test('without the addon, the window says that it is slow and why', async ({ launch }) => {
  const app = await launch(twoFolders(), { env: { DIRSCOPE_ADDON: join(makeTree(), 'no.node') } });
  await expect(app.page.locator('.banner')).toContainText(/slow path.*npm run build:addon/);
  await app.expectRows(['one thing', 'two']);
});
