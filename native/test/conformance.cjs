/**
 * What every backend must do, through the built library. It needs nothing but Node, so that it
 * also runs on Windows Node under Wine.
 */
const assert = require('node:assert/strict');
const childProcess = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { after, test } = require('node:test');

/** The programs that the library has started. */
const children = [];
const { spawn } = childProcess;
childProcess.spawn = (file, ...rest) => children.push(file) && spawn(file, ...rest);

const { openRoot, scanDir, scanDirSync, walk } = require('../../out/node/index.js');

const isWindows = process.platform === 'win32';
const base = fs.realpathSync.native(fs.mkdtempSync(path.join(os.tmpdir(), 'dirscope-test-')));
after(() => fs.rmSync(base, { recursive: true, force: true }));

/** Takes paths, each with its size. One that ends in a slash is a folder. */
function tree(entries) {
  const root = fs.mkdtempSync(path.join(base, 't'));
  for (const [name, size] of Object.entries(entries)) {
    const isFolder = name.endsWith('/');
    fs.mkdirSync(path.join(root, isFolder ? name : path.dirname(name)), { recursive: true });
    if (!isFolder) fs.writeFileSync(path.join(root, name), Buffer.alloc(size, 1));
  }
  return root;
}

const namesOf = (listing) => Array.from(listing, (entry) => entry.name);

async function pathsOf(entries, root) {
  const paths = [];
  for await (const entry of entries) paths.push(entry.relativeTo(root).replaceAll(path.sep, '/'));
  return paths;
}

/** Wine pretends to make links, and Windows allows them only to some users. */
function canLink() {
  try {
    const link = path.join(tree({}), 'link');
    fs.symlinkSync(base, link, 'junction');
    return fs.lstatSync(link).isSymbolicLink();
  } catch {
    return false;
  }
}

test('the expected backend is in use', async () => {
  await scanDir(base);
  const addon = Object.values(require.cache).find(({ id }) => id.endsWith('dirscope.node'));
  const isAgent = children.some((file) => /dirscope-agent/.test(file));
  const name = addon ? `native (${addon.exports.name})` : isAgent ? 'agent' : 'node:fs';
  assert.match(name, new RegExp(process.env.EXPECTED_BACKEND ?? ''));
});

test('entries come in tree order', async () => {
  const order = ['y', 'Z', '.dot', 'a2', 'A10', 'b', 'Éa', 'éb', '日本', '😀'];
  const root = tree(Object.fromEntries(order.map((name, at) => [at < 2 ? `${name}/` : name, 0])));
  assert.deepEqual(namesOf(await scanDir(root)), order);
  assert.deepEqual(namesOf(scanDirSync(root)), order);
  assert.deepEqual(namesOf(await scanDir(root, { sorted: false })).sort(), order.sort());
});

test('attributes agree with lstat', async () => {
  const root = tree({ empty: 0, large: 70_001, 'folder/': 0 });
  fs.utimesSync(path.join(root, 'large'), 0, new Date('2001-02-03T04:05:06.500Z'));

  for (const entry of await scanDir(root)) {
    const stats = fs.lstatSync(entry.path, { bigint: true });
    assert.equal(entry.type, stats.isDirectory() ? 'directory' : 'file');
    assert.equal(entry.inode, stats.ino);
    assert.deepEqual(entry.modified, fs.lstatSync(entry.path).mtime);
    if (entry.windowsAttributes === undefined) assert.equal(entry.mode, Number(stats.mode));
    else assert.equal((entry.windowsAttributes & 0x10) !== 0, stats.isDirectory());
    if (entry.type !== 'file') continue;

    assert.equal(entry.size, Number(stats.size));
    assert.equal(Math.floor(entry.allocated / 512), Number(stats.blocks));
  }
});

test('hard links share an inode', async () => {
  const root = tree({ one: 5 });
  fs.linkSync(path.join(root, 'one'), path.join(root, 'two'));
  const [one, two] = await scanDir(root);
  assert.equal(one.inode, two.inode);
  assert.equal(one.links ?? (isWindows && 2), 2);
});

test('names and types alone', async () => {
  const listing = await scanDir(tree({ 'a/': 0, b: 1 }), { attributes: [] });
  const seen = Array.from(listing, ({ name, type, size }) => [name, type, size]);
  assert.deepEqual(seen, [
    ['a', 'directory', undefined],
    ['b', 'file', undefined],
  ]);
});

test('a folder larger than the buffer is whole, and an empty one is empty', async () => {
  const names = Array.from({ length: 700 }, (_, at) => `a rather long name ${at}`);
  const root = tree(Object.fromEntries(names.map((name) => [name, 0])));
  assert.deepEqual(namesOf(await scanDir(root, { bufferSize: 1024 })), names);
  assert.equal((await scanDir(tree({}))).length, 0);
});

test('a failure has a code and a path', async () => {
  const root = tree({ file: 1 });
  const [missing, file] = [path.join(root, 'missing'), path.join(root, 'file')];
  await assert.rejects(scanDir(missing), { code: 'ENOENT', path: missing });
  await assert.rejects(scanDir(file), { code: 'ENOTDIR', path: file });
  assert.throws(() => scanDirSync(missing), { code: 'ENOENT' });
});

test('a path past 260 characters', async () => {
  const deep = `${'a long name for a folder/'.repeat(14)}file`;
  const root = tree({ [deep]: 3 });
  assert.equal((await pathsOf(walk(root, { sorted: true }), root)).at(-1), deep);
  assert.equal((await scanDir(path.join(root, deep, '..'))).at(0).size, 3);
});

test('a walk is in tree order, or has the same entries in any', async () => {
  const root = tree({ 'a/b/c': 1, 'a/d': 1, 'e/': 0, f: 1 });
  const all = ['a', 'a/b', 'a/b/c', 'a/d', 'e', 'f'];
  assert.deepEqual(await pathsOf(walk(root, { sorted: true }), root), all);
  assert.deepEqual((await pathsOf(walk(root), root)).sort(), all);
});

test('a link to a folder is listed, and followed only when asked', {
  skip: !canLink(),
}, async () => {
  const [root, other] = [tree({}), tree({ file: 1 })];
  fs.symlinkSync(other, path.join(root, 'link'), 'junction');

  const [link] = await scanDir(root);
  assert.deepEqual([link.type, path.resolve(link.target)], ['symlink', other]);
  assert.deepEqual(await pathsOf(walk(root), root), ['link']);
  assert.deepEqual(await pathsOf(walk(root, { symlinks: 'follow' }), root), ['link', 'link/file']);

  const held = await openRoot(root);
  await assert.rejects(held.scanDir('link'), { code: 'EOUTSIDE' });
  held.close();
});

test('a root describes, reads and writes, but only inside', async () => {
  const root = await openRoot(tree({ 'a/file': 4 }));
  assert.equal((await root.stat('a/../a/file')).size, 4);
  assert.equal((await root.stat()).type, 'directory');

  const file = await root.open('a/new', 'w');
  await file.writeFile('text');
  await file.close();
  assert.deepEqual(namesOf(await root.scanDir('a')), ['file', 'new']);
  await assert.rejects(root.scanDir('a/../..'), { code: 'EOUTSIDE' });
  await assert.rejects(root.stat('a/none'), { code: 'ENOENT' });
  root.close();
});

test('a signal ends a read', async () => {
  const controller = new AbortController();
  const reading = scanDir(base, { signal: controller.signal });
  controller.abort();
  await assert.rejects(reading, { name: 'AbortError' });
});
