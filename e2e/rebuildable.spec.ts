/** Rebuildable folders that have a caution, in Free Up. */
import { makeTree } from '../test/trees';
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
