import fs from 'node:fs';
import { join } from 'node:path';
import { canMount, deadMount } from '../test/mounts';
import { makeTree } from '../test/trees';
import { App, expect, test } from './app';

const nested = () => makeTree({ a: { b: { c: 1 } }, d: { e: 2 } });

const servicePid = (app: App) =>
  app.runtime.electron.evaluate(
    ({ app }) => app.getAppMetrics().find(({ name }) => name === 'Dirscope service')?.pid,
  );

test('a service that is killed in mid-scan is restarted, with the open folders @desktop', async ({
  launch,
}) => {
  const root = nested();
  // A folder that never answers keeps the scan from ending first.
  if (canMount) deadMount(join(root, 'd/dead'));
  const app = await launch(root, { args: ['--cross-mounts'] });
  await app.click('a', 'a/b');
  await app.expectRows(['a', 'b', 'c', 'd']);

  process.kill(await servicePid(app), 'SIGKILL');
  await expect(app.notices).toContainText('stopped unexpectedly, and has been restarted');
  await app.expectRows(['a', 'b', 'c', 'd']);
  await expect(app.selected).toHaveText('b');
  await app.click('a');
  await app.expectRows(['a', 'd']);
});

/** Runs the service where an unhandled rejection only warns, and rejects once a file appears. */
const FAULTY_SERVICE = `
  const fs = require('node:fs');
  const trigger = __filename + '.reject';
  process.on('unhandledRejection', (reason) => console.warn(reason));
  setInterval(() => {
    if (!fs.existsSync(trigger)) return;
    fs.rmSync(trigger);
    Promise.reject(new Error('A fault that the test has made.'));
  }, 20);
  require(process.argv[3]);`;

test('an unhandled rejection restarts the service @desktop', async ({ launch }) => {
  const script = join(makeTree(), 'service.cjs');
  fs.writeFileSync(script, FAULTY_SERVICE);
  const app = await launch(nested());
  await app.expectRows(['a', 'd']);

  async function expectRestart(cause: (pid: number) => unknown) {
    const pid = await servicePid(app);
    cause(pid);
    await expect.poll(async () => (await servicePid(app)) ?? pid).not.toBe(pid);
    await expect(app.page.getByText('Restarting it')).toBeHidden();
  }

  await app.runtime.electron.evaluate(({ utilityProcess }, script) => {
    const { fork } = utilityProcess;
    utilityProcess.fork = (service, args, options) => fork(script, [...args, service], options);
  }, script);
  await expectRestart((pid) => process.kill(pid, 'SIGKILL'));
  await app.click('a');
  await app.expectRows(['a', 'b', 'd']);

  await expectRestart(() => fs.writeFileSync(`${script}.reject`, ''));
  await app.click('d');
  await app.expectRows(['a', 'b', 'd', 'e']);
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
