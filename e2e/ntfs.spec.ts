/** NTFS's file table: in an image, and behind a whole drive on Windows. */
import fs from 'node:fs';
import { join } from 'node:path';
import { prepareWine, withDrive } from '../native/test/wine';
import { dirscopeUnderWine } from '../native/test/wine-command';
import { canMount } from '../test/mounts';
import { imageOfFeatures, newImage } from '../test/ntfs-features';
import { withNtfsMounted } from '../test/ntfs-image';
import { fill, hardLinkTo } from '../test/trees';
import { expect, test } from './app';

test.skip(!canMount, 'Filling an image takes a mount.');

test("an NTFS image opens read-only, with NTFS's own files marked @desktop", async ({ launch }) => {
  const image = await imageOfFeatures();
  const app = await launch(image);
  await expect(app.page.getByRole('note')).toContainText(/NTFS volume.*volume\.img · read-only/);
  await app.click('streams');
  await app.expectTotal('streams/file', 12_288);
  await expect(app.row('$Extend')).toContainText('NTFS metadata');

  await app.typePath(join(image, 'streams'));
  await app.expectRows(['file']);
});

test('a whole drive is read from its file table, and is then live @wine', async ({ launch }) => {
  const image = newImage(16);
  const deep = { large: 409_600, again: hardLinkTo('large'), resident: 100 };
  await withNtfsMounted(image, (point) => fill(point, { a: { deep }, b: { file: 8192 } }));

  const wine = await prepareWine();
  const topOf = (...args: string[]) =>
    JSON.parse(dirscopeUnderWine(wine, ['top', '--files', '--json', ...args]).stdout);
  const residentIn = ({ entries }) => entries.find(({ name }) => name === 'resident').allocated;

  const journey = async (point: string) => {
    // Only the table has the exact size of data within a record. Wine gives it a whole block.
    const [fromTable, walked] = [topOf('T:'), topOf('T:', '--walk')];
    expect(fromTable.root).toMatchObject({ path: 'T:\\', size: 417_892, files: 4, folders: 3 });
    expect(walked.root).toMatchObject({ size: 417_892, files: 4, folders: 3 });
    expect([residentIn(fromTable), residentIn(walked)]).toEqual([104, 512]);
    expect(topOf('\\\\.\\T:').entries.map(({ name }) => name)).toContain('$MFT');

    const app = await launch(point);
    await app.measured();
    await expect(app.status).toContainText('from the file table');
    await app.expectRows(['a', 'b']);
    await app.expectTotal('b', 8192);

    fs.writeFileSync(join(point, 'b/new'), Buffer.alloc(40_960));
    await app.expectTotal('b', 49_152);

    await app.press('Mod+,');
    await app.dialog.getByLabel('Read NTFS’s file table').uncheck();
    await app.press('Escape');
    await expect(app.status).toContainText('folder by folder');
    await app.expectTotal('b', 49_152);
    await app.runtime.close(); // The server holds the mount open.
  };
  await withNtfsMounted(image, (point) => withDrive(wine, 't:', point, image, journey));
});
