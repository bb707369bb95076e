/** What `dirscope serve` keeps in the data folder, as its tabs see it. */
import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocket } from 'ws';
import { connectRpc } from '../../shared/rpc';
import { dirscope, startServing } from '../../test/command';
import { RULES } from '../../test/session';
import { fill, makeTree } from '../../test/trees';

const PATIENCE = { timeout: 15_000 };

async function serve(root: string, data: string, ...flags: string[]) {
  const server = await startServing(['serve', root, '--no-open', ...flags], {
    DIRSCOPE_DATA: data,
  });
  onTestFinished(server.stop);

  async function openTab() {
    const socket = new WebSocket(
      `${server.url.replace('http', 'ws')}socket/${crypto.randomUUID()}`,
    );
    await once(socket, 'open');
    const heard = { settings: [], notices: [] };
    const service = connectRpc(
      {
        send: (message) => socket.send(message),
        onMessage: (listener) => socket.on('message', (message) => listener(String(message))),
      },
      {
        changed() {},
        notice: (message) => heard.notices.push(message),
        settingsChanged: ({ settings }) => heard.settings.push(settings),
      },
    );
    await service.open({ location: root, rules: RULES, remember: true });

    return {
      service,
      heard,
      served: async () => (await service.greet()).servedSettings,
      change: (after, before = {}) => service.changeSettings({ before, after }),
      visits: async () => (await service.sizeHistory({ path: '' })).visits,
    };
  }
  return { ...server, openTab };
}

const filesIn = (folder: string) => fs.readdirSync(folder, { recursive: true }).sort();

test('settings and the visit outlast the server, and the served folder is untouched', async () => {
  const [root, data] = [makeTree({ file: 1 }), join(makeTree(), 'new')];
  const first = await serve(root, data);
  const tab = await first.openTab();
  await tab.change({ theme: 'dark', exclude: ['*.iso'] });
  await expect.poll(tab.visits, PATIENCE).toHaveLength(1);
  const [visit] = await tab.visits();
  await first.stop();

  const next = await (await serve(root, data)).openTab();
  expect((await next.served()).settings).toMatchObject({ theme: 'dark', exclude: ['*.iso'] });
  expect(await next.visits()).toContainEqual(visit);
  expect(filesIn(root)).toEqual(['file']);
  expect(first.errors()).toBe('');
});

test('--no-remember writes nothing, and the tabs still share their settings', async () => {
  const [root, data] = [makeTree({ file: 1 }), makeTree()];
  const server = await serve(root, data, '--no-remember');
  await (await server.openTab()).change({ theme: 'dark' });
  expect(await (await server.openTab()).served()).toMatchObject({
    settings: { theme: 'dark' },
    isKept: false,
  });

  // A server that starts later has had the time to remember its visit.
  const control = await (await serve(root, makeTree())).openTab();
  await expect.poll(control.visits, PATIENCE).toHaveLength(1);
  expect(filesIn(data)).toEqual([]);
});

test('tabs and servers add to each other’s changes, and the other tabs are told', async () => {
  const [root, data] = [makeTree(), makeTree()];
  const server = await serve(root, data);
  const [one, two] = [await server.openTab(), await server.openTab()];
  const three = await (await serve(root, data)).openTab();
  const before = { exclude: [], columnWidths: {} };

  await one.change({ theme: 'dark', exclude: ['a'], columnWidths: { size: 90 } }, before);
  await expect.poll(() => two.heard.settings).toMatchObject([{ theme: 'dark' }]);
  await three.change({ units: 'binary', exclude: ['b'], columnWidths: { items: 70 } }, before);
  await two.change({ exclude: ['c'] }, { exclude: ['a'] });

  expect((await one.served()).settings).toMatchObject({
    theme: 'dark',
    units: 'binary',
    exclude: ['c', 'b'],
    columnWidths: { size: 90, items: 70 },
  });
});

test('a browser neither sees nor changes what is kept for other folders, or for the desktop app', async () => {
  const desktop = '{"version":1,"units":"binary","recent":["/private"],"exclude":["/private/x"]}';
  const [root, other, data] = [makeTree(), makeTree(), makeTree({ 'settings.json': desktop })];
  dirscope(['remember', other], { env: { DIRSCOPE_DATA: data } });
  const visitFiles = filesIn(join(data, 'scans'));
  const otherTab = await (await serve(other, data)).openTab();
  await otherTab.change({ exclude: [join(other, 'diary')], theme: 'dark' });

  const tab = await (await serve(root, data)).openTab();
  await tab.change({ exclude: ['*'], rememberScans: false, recent: [other], theme: 7 });
  await tab.service.forgetScans();

  const { settings } = await tab.served();
  expect(settings).toMatchObject({ theme: 'dark', units: 'decimal', exclude: ['*'] });
  expect(JSON.stringify(settings)).not.toMatch(/private|dirscope-test/);
  expect(await tab.service.rootSummaries({ locations: [other] })).toEqual([null]);
  expect(await tab.service.rememberedSize()).toBe(0);

  expect((await otherTab.served()).settings).toMatchObject({
    exclude: [join(other, 'diary')],
    rememberScans: true,
  });
  expect(filesIn(join(data, 'scans'))).toEqual(expect.arrayContaining(visitFiles));
  expect(fs.readFileSync(join(data, 'settings.json'), 'utf8')).toBe(desktop);
});

test('a visit to the folder above tells nothing of where a file came from or went', async () => {
  const outer = makeTree({ private: { arrives: 2e6 }, served: { leaves: 3e6 } });
  const data = makeTree();
  dirscope(['remember', outer], { env: { DIRSCOPE_DATA: data } });
  fs.renameSync(join(outer, 'private/arrives'), join(outer, 'served/arrives'));
  fs.renameSync(join(outer, 'served/leaves'), join(outer, 'private/leaves'));

  const tab = await (await serve(join(outer, 'served'), data)).openTab();
  const scope = { root: '', measure: 'size' };
  const changes = async () =>
    JSON.stringify(await tab.service.changes({ scope, count: 100, isNet: true }));
  await expect.poll(changes, PATIENCE).toMatch(/leaves.*arrives|arrives.*leaves/);
  expect(await changes()).not.toContain('private');
});

test.each([
  ['the data folder', () => join(makeTree({ file: 1 }), 'file/data')],
  ['its folder of visits', () => makeTree({ scans: 1 })],
])('when %s cannot be written, that is said once and all else works', async (_, makeData) => {
  const data = makeData();
  const server = await serve(makeTree({ file: 1 }), data);
  const tab = await server.openTab();
  await expect.poll(server.errors, PATIENCE).toContain(data);
  await tab.change({ theme: 'dark' });
  await tab.change({ exclude: ['a'] });

  const { settings, problem } = await (await server.openTab()).served();
  expect(settings).toMatchObject({ theme: 'dark', exclude: ['a'] });
  expect(problem).toContain('cannot write to its data folder');
  expect(problem).not.toContain(data);
  expect(server.errors().trim().split('\n')).toHaveLength(1);
  expect(tab.heard.notices).toEqual([]);
});

test('damaged settings give the defaults, and are kept aside', async () => {
  const data = fill(makeTree(), { serve: { 'settings.json': '{"theme": "da' } });
  const server = await serve(makeTree(), data);
  const { settings } = await (await server.openTab()).change({ units: 'binary' });

  expect(settings).toMatchObject({ theme: 'system', units: 'binary' });
  expect(fs.readFileSync(join(data, 'serve/settings.json.damaged'), 'utf8')).toBe('{"theme": "da');
  await expect.poll(server.errors).toContain('is damaged');
});

test('settings cannot grow without limit', async () => {
  const tab = await (await serve(makeTree(), makeTree())).openTab();
  const exclude = Array.from({ length: 300 }, (_, at) => `${at}`.padEnd(4000, 'x'));
  await expect(tab.change({ exclude })).rejects.toMatchObject({ code: 'EINVAL' });
  expect((await tab.served()).settings.exclude).toEqual([]);
});
