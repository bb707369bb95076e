/** From the start screen to a drive, and to a server. */
import fs from 'node:fs';
import { join } from 'node:path';
import { canMount, newVolume } from '../test/mounts';
import { hasSshd, makeServer, PASSWORD } from '../test/sshd';
import { fill, makeTree } from '../test/trees';
import { expect, test } from './app';

function ownHome(files = {}) {
  return { HOME: makeTree(files), XDG_CACHE_HOME: makeTree(), XDG_CONFIG_HOME: makeTree() };
}

test('a drive shows its growth, and opens by size until an order is chosen @desktop', async ({
  launch,
}) => {
  test.skip(!canMount, 'needs a drive of its own');
  const drive = newVolume('ext4');
  const free = () => fs.statfsSync(drive).bavail * fs.statfsSync(drive).bsize;
  fs.rmdirSync(join(drive, 'lost+found'));
  fill(drive, { a: 5000 });

  // As a release wrote it for a user who never chose an order.
  const released = { version: 1, sort: { column: 'name', descending: false } };
  const data = makeTree({ 'settings.json': JSON.stringify(released) });
  const app = await launch(undefined, { data, env: ownHome({ few: 1, many: 90_000 }) });
  const drives = app.page.getByRole('list', { name: 'Drives' });
  const line = drives.getByRole('button').filter({ hasText: drive });
  await expect(line).toContainText('free of');
  await expect(line).not.toContainText('since');
  await expect(drives.getByRole('button').last()).toContainText('All drives');

  const freeAtFirst = free();
  fs.writeFileSync(join(drive, 'b'), Buffer.alloc(freeAtFirst - 200_000), { flush: true });
  await line.click();
  await app.expectRows(['b', 'a']);

  await app.press('Mod+Shift+h');
  await expect(line.locator('.growth')).toHaveAttribute('data-bytes', `${freeAtFirst - free()}`);
  await expect(drives.getByText('Fullest')).toHaveCount(1);
  await app.button(/^Home/).click();
  await app.expectRows(['few', 'many']);

  await app.button(/^Sort by Name/).click();
  await app.expectRows(['many', 'few']);
  await app.button(/^Sort by Name/).click();
  await app.press('Mod+Shift+h');
  await line.click();
  await app.expectRows(['a', 'b']);
});

test('a new server is trusted, signed in to, browsed, lost and reconnected @desktop', async ({
  launch,
}) => {
  test.skip(!hasSshd, 'needs to start an sshd');
  const gate = join(makeTree({ gate: 0 }), 'gate');
  const server = makeServer({
    files: { work: { logs: { today: 3000 }, notes: 20 } },
    isFirstContact: true,
    prepare: `while [ -e ${gate} ]; do sleep 0.1; done`,
  });
  const home = ownHome({ '.ssh': { config: 'Host box\nHost *.example.com\n' } });
  const app = await launch(undefined, { env: { ...home, ...server.env } });

  const form = app.page.getByRole('dialog', { name: 'Connect to Server' });
  const hostKey = app.page.getByRole('dialog', { name: 'Go on connecting to box?' });
  const signIn = app.page.getByRole('dialog', { name: 'Sign in to box' });
  const answer = async (text: string) => {
    await expect(signIn.getByLabel('Answer')).toBeFocused();
    await app.page.keyboard.insertText(text);
    await app.press('Enter');
  };

  await test.step('a failure keeps what was typed', async () => {
    await app.button(/^Connect to Server/).click();
    await expect(form.getByRole('listitem')).toHaveText([/^box/]);
    await form.getByLabel('Folder').fill('work');
    await form.getByRole('textbox', { name: 'Server' }).fill('box:none');
    await app.press('Enter');
    await expect(form.getByRole('alert')).toContainText('"none" is not a port');
    await expect(form.getByLabel('Folder')).toHaveValue('work');
  });

  await test.step('a server that does not answer can be given up', async () => {
    await form.getByRole('textbox', { name: 'Server' }).fill('box');
    await app.press('Enter');
    await form.getByRole('button', { name: 'Stop' }).click();
    await expect(app.button('Connect')).toBeEnabled();
    fs.rmSync(gate);
  });

  await test.step('neither Enter nor Escape accepts a host key', async () => {
    for (const key of ['Enter', 'Escape']) {
      await app.button('Connect').click();
      await expect(hostKey).toContainText('SHA256:');
      await app.press(key);
      await expect(app.button('Connect')).toBeEnabled();
    }
    expect(server.knownHosts()).toBe('');
  });

  await test.step('the server opens, read-only', async () => {
    await app.button('Connect').click();
    await app.button('Yes, Connect').click();
    await answer(PASSWORD);
    await app.expectRows(['logs', 'notes']);
    await expect(app.dialog).toHaveCount(0);
    expect(server.knownHosts()).toContain('ssh-ed25519');

    await app.press('Mod+u');
    await app.click('logs');
    await app.expectTotal('logs/today', 3000);
    await expect(app.page.getByRole('note')).toHaveText('On box · read-only');
    await expect(app.status).toContainText('1 selected');
    await expect(app.status).not.toContainText('frees');
    await expect(app.button('Free Up')).toHaveCount(0);
    await expect(app.status.getByRole('button', { name: /used/ })).toHaveCount(0);
  });

  await test.step('a dropped link keeps the rows, and can be made again', async () => {
    server.drop();
    await expect(app.page.getByRole('alert')).toContainText('The link to box has dropped');
    await app.expectRows(['logs', 'today', 'notes']);

    fill(server.home, { work: { later: 7 } });
    await app.button('Reconnect').click();
    await answer(PASSWORD);
    await expect(app.page.getByRole('alert')).toHaveCount(0);
    await app.press('F5');
    await app.expectTotal('later', 7);
  });

  await app.press('Mod+Shift+h');
  await expect(app.button(/^work/)).toContainText(`${server.home}/work on box`);

  await test.step('ssh also asks for the path bar', async () => {
    await app.typePath(server.location);
    await answer(PASSWORD);
    await expect(app.row('work')).toBeVisible();
  });
});
