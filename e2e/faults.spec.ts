import { join } from 'node:path';
import { canMount, deadMount } from '../test/mounts';
import { makeTree } from '../test/trees';
import { App, expect, test } from './app';

const nested = () => makeTree({ a: { b: { c: 1 } }, d: { e: 2 } });

test('a service that is killed in mid-scan is restarted, with the open folders @desktop', async ({
  launch,
}) => {
  const root = nested();
  // A folder that never answers keeps the scan from ending first.
  if (canMount) deadMount(join(root, 'd/dead'));
  const app = await launch(root, { args: ['--cross-mounts'] });
  await app.click('a', 'a/b');
  await app.expectRows(['a', 'b', 'c', 'd']);

  await app.runtime.electron.evaluate(({ app }) => {
    const { pid } = app.getAppMetrics().find(({ name }) => name === 'Dirscope service');
    process.kill(pid, 'SIGKILL');
  });
  await expect(app.notices).toContainText('stopped unexpectedly, and has been restarted');
  await app.expectRows(['a', 'b', 'c', 'd']);
  await expect(app.selected).toHaveText('b');
  await app.click('a');
  await app.expectRows(['a', 'd']);
});

test('a dropped connection is told, and comes back @browser', async ({ launch }) => {
  const app = await launch(nested());
  let isDown = false;
  let drop: () => unknown;
  await app.page.routeWebSocket(/socket/, (socket) => {
    if (isDown) return socket.close({ code: 4000 });
    socket.connectToServer();
    drop = () => socket.close({ code: 4000 });
  });
  await app.page.reload();
  await app.click('a');
  await app.expectRows(['a', 'b', 'd']);

  isDown = true;
  await drop();
  await expect(app.page.getByRole('alert')).toContainText('Reconnecting');
  isDown = false;
  await expect(app.page.getByRole('alert')).toBeHidden();
  await app.click('d');
  await app.expectRows(['a', 'b', 'd', 'e']);
});

test('two tabs do not disturb each other @browser', async ({ launch }) => {
  const first = await launch(nested());
  const page = await first.page.context().newPage();
  await page.goto(first.page.url());
  const second = new App({ ...first.runtime, page });

  await first.click('a');
  await second.click('d');
  await second.press('Mod+ArrowDown');
  await second.expectRows(['e']);
  await page.close();
  await first.click('a/b');
  await first.expectRows(['a', 'b', 'c', 'd']);
});
