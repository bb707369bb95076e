import { join } from 'node:path';
import { makeTree } from '../test/trees';
import { App, expect, test } from './app';

async function secondTab({ runtime, page }: App): Promise<App> {
  const app = new App({ ...runtime, page: await page.context().newPage() });
  await app.page.goto(page.url());
  await app.measured();
  return app;
}

test('two tabs share their settings, which outlast the server @browser', async ({ launch }) => {
  const [root, data] = [makeTree({ a: 1, b: 1, c: 1 }), makeTree()];
  const one = await launch(root, { data });
  const two = await secondTab(one);

  await one.press('Mod+,');
  await two.press('Mod+,');
  await one.dialog.getByLabel('Dark').check();
  await expect(two.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await two.dialog.getByLabel('Binary').check();
  await two.dialog.getByRole('textbox').fill('b');
  await two.press('Escape');

  // The first tab's dialog was open meanwhile, and must not put its old exclusions back.
  await expect(one.row('b')).toContainText(/excluded/i);
  await expect(one.dialog.getByLabel('Binary')).toBeChecked();
  await one.dialog.getByLabel('Show hidden files').uncheck();
  await one.dialog.getByRole('textbox').fill('c');
  await one.press('Escape');
  await expect(two.row('c')).toContainText(/excluded/i);
  await two.press('Mod+,');
  await expect(two.dialog.getByLabel('Show hidden files')).not.toBeChecked();
  await one.runtime.close();

  const next = await launch(root, { data });
  for (const path of ['b', 'c']) await expect(next.row(path)).toContainText(/excluded/i);
  await next.press('Mod+,');
  for (const label of ['Dark', 'Binary', 'Remember scans'])
    await expect(next.dialog.getByLabel(label)).toBeChecked();
});

test('settings in the browser’s local storage move to the server @browser', async ({ launch }) => {
  const app = await launch(makeTree({ a: 1 }));
  await app.page.evaluate(() =>
    localStorage.setItem('dirscope-settings', '{"version":1,"theme":"dark"}'),
  );
  await app.page.reload();
  await expect.poll(() => app.page.evaluate(() => localStorage.length)).toBe(0);
  await app.page.reload();
  await expect(app.page.locator('html')).toHaveAttribute('data-theme', 'dark');
});

test('a data folder that cannot be written gives one notice @browser', async ({ launch }) => {
  const app = await launch(makeTree({ a: 1 }), { data: join(makeTree({ file: 1 }), 'file/data') });
  await expect(app.notices.locator('.notice')).toHaveText([/cannot write to its data folder/]);
  await app.notices.getByRole('button', { name: 'Dismiss' }).click();

  const other = await secondTab(app);
  await app.press('Mod+,');
  await app.dialog.getByLabel('Dark').check();
  await expect(other.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(app.notices.locator('.notice')).toHaveCount(0);
});

test('the volume card says that the server does not look outside its folder @browser', async ({
  launch,
}) => {
  const app = await launch(makeTree({ a: 1 }));
  await app.status.getByRole('button', { name: /used,/ }).click();

  const card = app.page.getByRole('region', { name: 'Volume' });
  await expect(card).toContainText('does not look outside its folder');
  await expect(card).not.toContainText(/Likely causes|Open the top/);
});
