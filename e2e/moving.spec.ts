/** Move to…, onto another volume and back. */
import fs from 'node:fs';
import { join } from 'node:path';
import { otherVolume } from '../test/mounts';
import { makeTree, shell } from '../test/trees';
import { isLinux } from '../test/truth';
import { expect, test } from './app';
import { answerOpenDialog } from './runtimes';

test.skip(!isLinux, 'needs a second volume');

const listing = (folder: string) =>
  shell(folder, 'find . -type f -printf "%p %m %T@ " -exec md5sum {} ";" | sort');

test('a folder goes to another drive, leaves a link, and comes back @desktop', async ({
  launch,
}) => {
  const root = makeTree({ films: { one: 3_000_000, extras: { two: 'second' } }, stays: 1 });
  const [drive, before] = [otherVolume(), listing(join(root, 'films'))];
  const app = await launch(root);
  await app.measured();

  await answerOpenDialog(app.runtime.electron, drive);
  await app.row('films').click({ button: 'right' });
  await app.page.getByRole('menuitem', { name: 'Move to…' }).click();
  await expect(app.dialog.getByLabel('Destination')).toContainText(/free, and this takes 3\.0 MB/);
  await app.dialog.getByLabel('Leave a link behind').check();
  await app.dialog.getByRole('button', { name: 'Move', exact: true }).click();

  await expect(app.page.getByText(/Moved 1 item to .*: 2 files/)).toBeVisible();
  expect(listing(join(drive, 'films'))).toBe(before);
  expect(fs.readlinkSync(join(root, 'films'))).toBe(join(drive, 'films'));

  await app.button('Undo').click();
  await expect(app.page.getByText('Put back films in')).toBeVisible();
  expect([listing(join(root, 'films')), fs.readdirSync(drive)]).toEqual([before, []]);
});
