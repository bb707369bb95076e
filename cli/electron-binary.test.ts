/** With a made-up package in the place of Electron's, so that nothing is downloaded. */
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { fill, makeTree } from '../test/trees';
import { findElectronBinary } from './electron-binary';

const INSTALLER = `
  const fs = require('fs');
  fs.mkdirSync(__dirname + '/dist', { recursive: true });
  fs.writeFileSync(__dirname + '/dist/program', require('downloader') + process.env.ELECTRON_GET_USE_PROXY);
  fs.writeFileSync(__dirname + '/path.txt', 'program');`;

function packageWith(installer: string): string {
  const electron = { 'package.json': '{"version":"1.2.3"}', 'install.js': installer };
  const modules = makeTree({
    node_modules: { electron, 'downloader.js': 'module.exports = "proxy: "' },
  });
  return join(modules, 'node_modules/electron');
}

let notices: string[];
beforeEach(() => {
  notices = [];
  vi.stubEnv('ELECTRON_OVERRIDE_DIST_PATH', undefined);
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => notices.push(String(text)) > 0);
});
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

test('the first start says that it downloads, through the proxy, and the second does not', async () => {
  vi.stubEnv('HTTPS_PROXY', 'http://proxy.invalid');
  const folder = packageWith(INSTALLER);

  for (const _ of [1, 2])
    expect(fs.readFileSync(await findElectronBinary(folder), 'utf8')).toBe('proxy: 1');
  expect(notices).toEqual([expect.stringContaining('Downloading Electron 1.2.3')]);
});

test("a package that is another user's downloads into the cache", async () => {
  const [folder, cache] = [packageWith(INSTALLER), makeTree()];
  vi.spyOn(fs, 'mkdtempSync').mockImplementation(() => {
    throw new Error('EACCES');
  });

  expect(await findElectronBinary(folder, () => cache)).toBe(
    join(cache, 'electron-1.2.3/dist/program'),
  );
  expect(fs.readdirSync(folder).sort()).toEqual(['install.js', 'package.json']);
});

test('a failed download gives its cause', async () => {
  await expect(findElectronBinary(packageWith('throw new Error("no route")'))).rejects.toThrow(
    'Error: no route',
  );
});

test('a network error names the host and the cause', async () => {
  const server = net
    .createServer((socket) => socket.on('data', () => socket.end('junk\r\n\r\n')))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  const host = `127.0.0.1:${server.address().port}`;
  const installer = `fetch('http://${host}/').catch((error) => {
    console.error(error.stack);
    process.exit(1);
  })`;

  const finding = findElectronBinary(packageWith(installer)).finally(() => server.close());
  await expect(finding).rejects.toThrow(new RegExp(`${host}: .*HTTP`));
});

test('half a download is downloaded again', async () => {
  const folder = fill(packageWith(INSTALLER), { dist: { electron: 'half' } });
  expect(await findElectronBinary(folder)).toBe(join(folder, 'dist/program'));
});
