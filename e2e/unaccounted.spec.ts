/** The used space of a whole volume that the scan could not see. */
import fs from 'node:fs';
import { join } from 'node:path';
import { asPlainUser } from '../test/command';
import { canMount, newVolume } from '../test/mounts';
import { hasSshd, makeServer } from '../test/sshd';
import { fill } from '../test/trees';
import { df, du } from '../test/truth';
import { expect, test } from './app';

const MIB = 2 ** 20;
const IN_LARGEST_TILE = { x: 60, y: 60 };

test('what a user may not read has a row and a tile, which are no entries @browser', async ({
  launch,
}) => {
  test.skip(!canMount, 'It needs a volume of its own.');
  const volume = fill(newVolume('ext4'), {
    database: { 'tables.db': 30 * MIB },
    films: { 'holiday.mp4': 7 * MIB },
    'notes.pdf': 3 * MIB,
  });
  const { used } = df(volume);
  const hidden = used - du(volume) + du(join(volume, 'database/tables.db'));
  fs.chmodSync(join(volume, 'database'), 0);

  const app = await launch(volume, { through: asPlainUser });
  const isDesktop = app.runtime.electron !== undefined;
  const row = app.page.getByRole('region', { name: 'Not accounted for' });
  await expect(row.locator('.total.final')).toHaveAttribute('data-bytes', `${hidden}`);
  await expect(row).toContainText(`${Math.round((hidden / used) * 100)}%`);
  await expect(row).toContainText('Probably what is in 1 unreadable item');
  await expect(app.row('films')).toContainText(`${Math.round(((7 * MIB) / used) * 100)}%`);
  for (const place of [row, app.row('database')]) {
    const button = place.getByRole('button', { name: 'Scan as Administrator' });
    await expect(button).toHaveCount(isDesktop ? 1 : 0);
  }

  await app.click('notes.pdf');
  await app.hoverTile(IN_LARGEST_TILE, /Not accounted for.*unreadable/);
  await app.page.locator('canvas').click({ position: IN_LARGEST_TILE, button: 'right' });
  await expect(app.selected).toHaveCount(0);
  await expect(app.page.getByRole('menuitem')).toHaveText([
    ...(isDesktop ? ['Scan as Administrator'] : []),
    'See Where It Has Gone',
  ]);
  await app.press('Escape');

  await app.search('accounted');
  await expect(app.results).toContainText('0 matches');
  await expect(row).toBeHidden();
  await app.press('Escape');

  await app.status.getByText('Apparent size').click();
  await expect(row).toContainText('on disk');
  await expect(row).not.toContainText('%');

  await row.getByRole('button', { name: 'See Where It Has Gone' }).click();
  await expect(app.page.getByRole('region', { name: 'Volume' })).toContainText('Unreadable: 1');
  await app.press('Escape');

  fs.chmodSync(join(volume, 'database'), 0o755);
  await expect(app.row('database')).not.toContainText('Permission denied');
  await expect(row).toBeHidden();
});

test('a volume on a server has the row, and one on this machine offers an administrator @desktop', async ({
  launch,
}) => {
  test.skip(!hasSshd, 'It needs a server and a volume of its own.');
  const volume = fill(newVolume('ext4'), {
    database: { 'tables.db': 20 * MIB },
    films: { 'holiday.mp4': 7 * MIB },
  });
  const { used } = df(volume);
  const hidden = used - du(volume) + du(join(volume, 'database/tables.db'));
  fs.chmodSync(join(volume, 'database'), 0o700);

  const { env } = makeServer();
  const app = await launch(`ssh://box${volume}`, { env });
  const row = app.page.getByRole('region', { name: 'Not accounted for' });
  const total = row.locator('.total.final');
  await expect(total).toHaveAttribute('data-bytes', `${hidden}`);
  await expect(app.row('database')).toContainText('Permission denied');
  await expect(app.button('Scan as Administrator')).toHaveCount(0);

  const items = app.page.getByRole('menuitem');
  await app.row('films').click({ button: 'right' });
  await expect(items.filter({ hasText: 'Refresh Folder' })).toBeEnabled();
  await expect(
    items.filter({ hasText: /Trash|Delete|Move|Basket|Terminal|File Manager/ }),
  ).toHaveCount(0);
  await items.filter({ hasText: 'Exclude This Folder' }).click();
  await expect(total).toHaveAttribute('data-bytes', `${hidden + du(join(volume, 'films'))}`);
  await expect(row).toContainText('1 excluded item');

  const held = fs.openSync(join(volume, 'database/tables.db'), 'r');
  try {
    fs.unlinkSync(join(volume, 'database/tables.db'));
    await app.typePath(volume);
    await expect(row.getByRole('button', { name: 'Scan as Administrator' })).toBeVisible();
    await expect(total).toHaveAttribute('data-bytes', `${used - du(volume)}`);
  } finally {
    fs.closeSync(held);
  }

  await app.row('database').click({ button: 'right' });
  await items.filter({ hasText: 'Open in New Tab' }).click();
  await expect(app.page.locator('.tab-name')).toHaveText(['ext4', 'database']);
});
