/** The treemap in the full window, and its colourings. */
import { dated, makeTree } from '../test/trees';
import { expect, test } from './app';

const IN_LARGEST_TILE = { position: { x: 60, y: 120 } };

test('the treemap fills the window, colours by age and folder, and leads back', async ({
  launch,
}) => {
  const root = makeTree({
    films: { '2015': { 'holiday.mp4': dated(900_000, '2015-06-15T12:00Z') }, 'clip.mp4': 90_000 },
    photos: { 'beach.jpg': 200_000 },
  });
  const app = await launch(root);
  const treemap = app.page.getByRole('region', { name: 'Treemap' });
  const canvas = treemap.locator('canvas');
  const crumb = app.page.locator('.path-bar [aria-current]');
  await app.measured();
  await app.click('photos');

  await app.button('Full-Window Treemap').click();
  await expect(app.rows).toHaveCount(0);
  await treemap.getByLabel('Age', { exact: true }).check();
  await app.hoverTile(IN_LARGEST_TILE.position, /holiday\.mp4.*Over 5 years.*2015/);
  await app.press('Escape');
  await app.expectRows(['films', 'photos', 'beach.jpg']);
  await expect(app.selected).toHaveText('photos');
  await expect(app.page.getByRole('tree')).toBeFocused();

  // Escape takes back the search and the zoom that were made there, one at a time.
  await app.press('Mod+j', 'Mod+Shift+j');
  await treemap.getByLabel('Folder', { exact: true }).check();
  await app.hoverTile(IN_LARGEST_TILE.position, /holiday\.mp4.*In films/);
  await canvas.dblclick(IN_LARGEST_TILE);
  await expect(treemap.getByRole('listitem')).toHaveText(['2015', 'clip.mp4']);
  await app.search('*.mp4');
  await expect(treemap.getByRole('status')).toContainText('2 matches');
  await app.press('Escape');
  await expect(crumb).toHaveText('films');
  await app.press('Escape');
  await expect(treemap.getByRole('listitem')).toHaveText(['films', 'photos']);

  // A command acts on the selected tile, though the tree has no row for it.
  await canvas.click(IN_LARGEST_TILE);
  const rows = await app.exportCsv(() => app.dialog.getByLabel('The selected rows').check());
  expect(rows.map(({ name }) => name)).toEqual(['holiday.mp4']);
  await canvas.click({ ...IN_LARGEST_TILE, button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Show in Tree' }).click();
  await expect(app.selected).toHaveText('holiday.mp4');
  await expect(treemap).toBeHidden();

  await app.press('Mod+Shift+j', 'Mod+Shift+f');
  await expect(treemap).toBeHidden();
  await app.press('Escape', 'Mod+j');
  await expect(app.row('films')).toBeVisible();

  await app.page.reload();
  await expect(treemap.getByLabel('Folder', { exact: true })).toBeChecked();
});
