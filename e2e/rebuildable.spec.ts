/** What Free Up's Select All takes, and what it leaves: a caution, and a tool's own space. */
import { makeTree } from '../test/trees';
import { isLinux } from '../test/truth';
import { expect, test } from './app';

const project = (rank: number) => ({
  'package.json': '{}',
  node_modules: { '.package-lock.json': 100_000 * (10 - rank) },
});

test('Select All takes the lines that are not shown, and leaves out a caution @desktop', async ({
  launch,
}) => {
  const app = await launch(
    makeTree({
      ...Object.fromEntries(Array.from({ length: 10 }, (_, at) => [`web${at}`, project(at)])),
      photo: 2_000_000,
      'photo (1)': 2_000_000,
      chain: { 'Cargo.toml': 1, target: { debug: {}, deploy: { 'x-keypair.json': 9 } } },
    }),
  );
  await app.button('Free Up').click();
  const card = (name: string) => app.page.getByRole('region', { name, exact: true });
  const tick = (path: string) => app.page.getByLabel(`Put ${path} in the basket`);
  await expect(card('Check first')).toContainText('Caution: It holds what looks like a key');
  await expect(card('Check first')).toContainText('Select All leaves out 1 with a caution');
  await expect(card('Safe')).toContainText('6 of 10 suggestions');

  for (const name of ['Safe', 'Check first'])
    await card(name).getByRole('button', { name: 'Select All', exact: true }).click();
  await expect(card('Basket')).toContainText('11 selected');
  await expect(tick('chain/target')).not.toBeChecked();

  await card('Safe').getByRole('button', { name: 'Show More' }).click();
  await expect(tick('web9/node_modules')).toBeChecked();
  await card('Safe').getByRole('button', { name: 'Deselect All' }).click();
  await expect(card('Basket')).toContainText(/^1 selected/);
  await expect(tick('web0/node_modules')).not.toBeChecked();
});

test("a tool's space has its command to copy, and no tick @desktop", async ({ launch }) => {
  test.skip(!isLinux, 'needs a place that Docker has on Linux');
  const home = makeTree({ '.local': { share: { docker: { layer: 3_000_000 } } } });
  const app = await launch(home, { env: { HOME: home, XDG_DATA_HOME: `${home}/.local/share` } });
  await app.button('Free Up').click();

  const line = app.page.getByRole('listitem').filter({ hasText: `${home}/.local/share/docker` });
  await expect(line).toContainText('3.0 MB');
  await expect(line.getByRole('checkbox')).toHaveCount(0);
  await expect(app.page.locator('.free-up h1')).toHaveText('Found nothing to remove');

  await line.getByRole('button', { name: 'Copy the command for Docker' }).click();
  const copied = () => app.runtime.electron.evaluate(({ clipboard }) => clipboard.readText());
  await expect.poll(copied).toBe(await line.locator('code').textContent());
});
