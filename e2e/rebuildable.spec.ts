/** Rebuildable folders that have a caution, in Free Up. */
import { makeTree } from '../test/trees';
import { expect, test } from './app';

test('a caution is shown, and Tick These leaves its folder out @desktop', async ({ launch }) => {
  const app = await launch(
    makeTree({
      web: { 'package.json': '{}', node_modules: { '.package-lock.json': 5000 } },
      chain: { 'Cargo.toml': 1, target: { debug: {}, deploy: { 'x-keypair.json': 9 } } },
    }),
  );
  await app.button('Free Up').click();
  const card = app.page.getByRole('region', { name: 'Rebuildable folders', exact: true });
  await expect(card).toContainText('Caution: It holds what looks like a key');

  await card.getByRole('button', { name: 'Tick These, Except 1 with a Caution' }).click();
  await expect(card.getByLabel('Put web/node_modules in the basket')).toBeChecked();
  await expect(card.getByLabel('Put chain/target in the basket')).not.toBeChecked();
});
