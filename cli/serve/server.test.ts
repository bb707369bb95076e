import { once } from 'node:events';
import fs from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { connectRpc } from '../../shared/rpc';
import { dirscope, startServing } from '../../test/command';
import { makeTree, symlinkTo } from '../../test/trees';
import { readPageFiles } from './page-files';

const outer = makeTree({ secret: { key: 1 }, served: { file: 1, out: symlinkTo('../secret') } });
const root = join(outer, 'served');
const rules = { exclude: [], crossMounts: false };

let server: Awaited<ReturnType<typeof startServing>>;
let url: URL;

beforeAll(async () => {
  server = await startServing(['serve', root, '--no-open']);
  url = new URL(server.url);
});
afterAll(() => server.stop());

function statusOf(path: string, headers = {}): Promise<number> {
  return new Promise((resolve, reject) => {
    get({ host: url.hostname, port: url.port, path, headers }, (response) =>
      resolve(response.resume().statusCode),
    ).on('error', reject);
  });
}

async function connect(path = `${url.pathname}socket/${crypto.randomUUID()}`, headers = {}) {
  const socket = new WebSocket(`ws://${url.host}${path}`, { headers });
  await once(socket, 'open');
  const channel = {
    send: (message) => socket.send(message),
    onMessage: (listener) => socket.on('message', (data) => listener(String(data))),
  };
  return { socket, service: connectRpc(channel, { changed() {}, notice() {} }) };
}

// Whatever a test has tried, the server goes on serving.
afterEach(async () => {
  const { socket, service } = await connect();
  expect((await service.open({ location: root, rules })).source.rootPath).toBe(root);
  socket.close(1000);
});

test('listens on loopback, and serves the page with a content security policy', async () => {
  expect(url.hostname).toBe('127.0.0.1');
  expect((await fetch(url)).headers.get('content-security-policy')).toContain("default-src 'none'");
});

test('refuses a missing or wrong token', async () => {
  const wrong = `/${'0'.repeat(48)}/`;
  expect([await statusOf('/'), await statusOf(wrong)]).toEqual([403, 403]);
  await expect(connect(`${wrong}socket/a`)).rejects.toThrow('403');
});

test.each([
  { Host: 'dirscope.example' },
  { Origin: 'http://dirscope.example' },
  { Origin: 'null' },
])('refuses %j', async (headers) => {
  expect(await statusOf(url.pathname, headers)).toBe(403);
  await expect(connect(undefined, headers)).rejects.toThrow('403');
});

test('accepts the other port of an SSH tunnel', async () => {
  expect(await statusOf(url.pathname, { Host: 'localhost:9000' })).toBe(200);
});

test('serves no file but those of the page', async () => {
  for (const path of ['../node/cli.js', '%2e%2e/node/cli.js', '%', 'download/none']) {
    expect(await statusOf(url.pathname + path), path).toBe(404);
  }
});

test.each(['bytes=9-2', 'bytes=-', 'bytes=99999999-', 'x'])('ignores Range: %s', async (range) => {
  expect(await statusOf(url.pathname, { Range: range })).toBe(200);
});

test('still has a file of the page that has vanished', () => {
  const page = makeTree({ assets: { 'page.js': 5 } });
  const files = readPageFiles(page);
  fs.rmSync(join(page, 'assets'), { recursive: true });
  expect(files.get('/assets/page.js').body).toHaveLength(5);
});

test('opens nothing outside its root', async () => {
  const { socket, service } = await connect();
  await service.open({ location: root, rules });

  for (const location of [outer, join(root, '../secret'), join(root, 'out')]) {
    await expect(service.open({ location, rules })).rejects.toMatchObject({ code: 'EOUTSIDE' });
  }
  await expect(service.refresh({ path: '../secret' })).rejects.toMatchObject({ code: 'EINVAL' });
  await expect(service.refresh({ path: 'out/key' })).rejects.toMatchObject({ code: 'ENOENT' });
  socket.close(1000);
});

test('answers a malformed request with its fault', async () => {
  const { socket, service } = await connect();
  await expect(service.rows({ start: -1 })).rejects.toMatchObject({ code: 'EINVAL' });
  await expect(service.$call('constructor')).rejects.toBeDefined();
  socket.close(1000);
});

test.each([
  ['not JSON', 1007],
  ['null', 1007],
  ['x'.repeat(17 * 2 ** 20), 1009],
])('hangs up on a bad message (%#)', async (message, code) => {
  const { socket } = await connect();
  socket.on('error', () => {}).send(message);
  expect(await new Promise((resolve) => socket.on('close', resolve))).toBe(code);
});

test('says when its port is taken', () => {
  const { status, stderr } = dirscope(['serve', root, '--port', url.port], {
    env: { DIRSCOPE_DATA: makeTree() },
  });
  expect(status).toBe(2);
  expect(stderr).toContain('is in use');
});
