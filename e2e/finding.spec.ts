/** The treemap, the panels and the search. */
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { dated, hardLinkTo, makeTree, symlinkTo } from '../test/trees';
import { isLinux, readCsv } from '../test/truth';
import { type App, expect, test } from './app';

const media = () =>
  makeTree({
    films: { '2020': { 'holiday.mp4': dated(900_000, '2020-06-15T12:00Z') }, 'clip.mp4': 90_000 },
    photos: { 'beach.jpg': 200_000, 'Holiday.jpg': 100_000 },
    [`${'a'.repeat(50)}!`]: 0,
  });

/** Its first tile, at the top left, is the largest entry's. */
const canvasOf = (app: App) => app.page.locator('.treemap canvas');
const IN_LARGEST_TILE = { position: { x: 60, y: 120 } };

test('the treemap names, selects and zooms, and follows the tree', async ({ launch }) => {
  const app = await launch(media());
  await app.measured();
  await app.click('photos');
  await expect(app.page.locator('.tile-selected')).toHaveAttribute('data-path', 'photos');

  await app.hoverTile(IN_LARGEST_TILE.position, /holiday\.mp4.*films\/2020.*Video/);
  await canvasOf(app).click(IN_LARGEST_TILE);
  await expect(app.selected).toHaveText('holiday.mp4');

  const painted = await canvasOf(app).evaluate((canvas: HTMLCanvasElement) =>
    canvas.getContext('2d').getImageData(60, 120, 1, 1).data.slice(0, 3).join(', '),
  );
  await canvasOf(app).dblclick(IN_LARGEST_TILE);
  await app.expectRows(['2020', 'holiday.mp4', 'clip.mp4']); // One level in: films is the root.
  await app.status.hover();
  await expect(app.button('Video').locator('.swatch')).toHaveCSS(
    'background-color',
    `rgb(${painted})`,
  );
});

test('a search counts its matches, and each can be shown in the tree', async ({ launch }) => {
  const app = await launch(media());
  await app.press('Mod+u');
  await app.search('HOLIDAY');
  await expect(app.results).toContainText('2 matches · 1.0 MB');
  await expect(app.names).toHaveText(['holiday.mp4', 'Holiday.jpg']);

  await app.search('holiday size:>500kB');
  await expect(app.names).toHaveCount(1);
  await app.press('ArrowDown');
  await expect(app.selected).toHaveText('holiday.mp4');
  await app.press('Enter');
  await expect(app.row('films/2020/holiday.mp4')).toHaveAttribute('aria-level', '4');
  await expect(app.selected).toHaveText('holiday.mp4');
  await expect(app.results).toBeHidden();
});

test('a folder is as new as its newest file, in the tree and in a search', async ({ launch }) => {
  const root = makeTree({
    archive: { letter: dated(1, '2015-06-15T12:00Z') },
    studies: { final: { thesis: 1 } },
  });
  const ownDate = new Date('2018-06-15T12:00Z');
  for (const name of ['archive', 'studies']) fs.utimesSync(join(root, name), ownDate, ownDate);
  const app = await launch(root);
  await app.measured();

  await expect(app.row('archive').locator('.modified')).toContainText('2015');
  await app.click('archive');
  await app.press('Mod+i');
  await expect(app.panel).toContainText(/Last change.*2015.*Folder modified.*2018/);

  await app.search('older:1y -thesis');
  await expect(app.names).toHaveText(['letter']);
  await app.results.getByLabel('Folders').check();
  await expect(app.names).toHaveText(['archive']);
});

test('a bad or runaway query says what is wrong, and the window goes on', async ({ launch }) => {
  const app = await launch(media());
  await app.search('size:huge');
  await expect(app.results).toContainText('“huge” is not a size');
  await app.search('/(a+)+$/');
  await expect(app.results).toContainText('takes too long');
  await app.press('Escape');
  await expect(app.row('films')).toBeVisible();
});

test('a click on a type or an age filters by it, below the current root', async ({ launch }) => {
  const app = await launch(media());
  await app.showPanel('Types');
  await app.panel.getByRole('button', { name: /^Images/ }).click();
  await expect(app.names).toHaveText(['beach.jpg', 'Holiday.jpg']);

  await app.showPanel('Age');
  await app.panel.getByRole('button', { name: /^Over 5 years/ }).click();
  await expect(app.names).toHaveText(['holiday.mp4']);

  await app.button('Clear').click();
  await app.click('photos');
  await app.press('Mod+ArrowDown');
  await expect(app.panel.locator('.ranking-name')).toContainText(['Under a week']);
  await expect(app.panel).not.toContainText('Over 5 years');
});

test('each view exports to CSV @both', async ({ launch }) => {
  const root = media();
  const app = await launch(root);
  const exported = async (what) =>
    readCsv(await app.saved(() => app.button(`Export ${what} to CSV`).click()));
  const names = (rows) => rows.map((row) => row.name);

  await app.panel.getByRole('radio', { name: 'Files' }).check();
  expect(names(await exported('this list')).slice(0, 2)).toEqual(['holiday.mp4', 'beach.jpg']);
  expect((await exported('the treemap')).map((row) => relative(root, row.path))).toContain(
    'photos',
  );
  await app.showPanel('Types');
  expect((await exported('this list'))[0]).toMatchObject({
    group: 'Video',
    size_bytes: '990000',
    files: '2',
  });
  await app.search('*.jpg');
  expect(names(await exported('the matches'))).toEqual(['beach.jpg', 'Holiday.jpg']);
});

test('details give exact bytes, times, permissions and links', async ({ launch }) => {
  test.skip(!isLinux, 'expects POSIX modes');
  const app = await launch(
    makeTree({
      file: dated(1234, '2020-06-15T12:00Z'),
      link: symlinkTo('file'),
      twin: hardLinkTo('file'),
    }),
  );
  await app.click('file');
  await app.press('Mod+i');
  await expect(app.panel).toContainText(/1,234 bytes.*Jun 1\d, 2020.*rw-.*Hard links2/);
  await app.press('ArrowDown');
  await expect(app.panel).toContainText('Targetfile');
  await app.press('Shift+End', 'Shift+Home', 'ArrowDown', 'Shift+End');
  await expect(app.panel).toContainText(/3 items selected.*1,238 bytes/);
});

test('the panels count a hard link once, and offer what they have cut', async ({ launch }) => {
  test.skip(!isLinux, 'expects link counts, and folders that take blocks');
  const others = Array.from({ length: 120 }, (_, at) => [`file.e${at}`, 1000]);
  const app = await launch(
    makeTree({ 'a.mp4': 900_000, 'b.bak': hardLinkTo('a.mp4'), more: Object.fromEntries(others) }),
  );
  const items = app.panel.locator('.ranking-item');
  await app.measured();

  await app.panel.getByRole('radio', { name: 'Files' }).check();
  await expect(items.first()).toContainText(/a\.mp4.*2 hard links/);
  await expect(app.panel).toContainText('The 50 largest');
  await app.button('Show More').click();
  await expect(items).toHaveCount(121);
  await expect(app.button('Show More')).toBeHidden();

  await app.showPanel('Types');
  await app.panel.getByRole('radio', { name: 'Extensions' }).check();
  await expect(app.panel).toContainText('100 of 123 rows. The rest take');
  await app.button('Show More').click();
  await expect(items.last()).toContainText(/\.bak0 B.*1 hard link counted in another row/);
  await items.filter({ hasText: 'Folders and links' }).click();
  await expect(app.names).toHaveText(['more']);
});
