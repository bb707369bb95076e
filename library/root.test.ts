import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { collect } from '../test/scanning';
import { makeTree, symlinkTo } from '../test/trees';
import { isLinux } from '../test/truth';
import { openRoot, type Root } from '.';

let outer: string;
let root: Root;

beforeEach(async () => {
  outer = makeTree({
    secret: { key: 'secret' },
    root: {
      a: { b: { 'deep.txt': 'deep' }, 'one.txt': 'one' },
      inside: symlinkTo('a/b'),
      absolute: (path) => fs.symlinkSync(join(path, '../a'), path),
      out: symlinkTo('../secret'),
      dangling: symlinkTo('../secret/new'),
      loop: symlinkTo('loop'),
    },
  });
  root = await openRoot(join(outer, 'root'));
});
afterEach(() => root.close());

async function read(path) {
  const file = await root.open(path);
  return file.readFile('utf8').finally(() => file.close());
}

const relative = (entries) => entries.map((one) => one.relativeTo(root.path).replaceAll('\\', '/'));

test('links and ".." work inside it', async () => {
  expect(await read('inside/deep.txt')).toBe('deep');
  expect(await read('inside/../one.txt')).toBe('one');
  expect(await read('absolute/one.txt')).toBe('one');
  expect((await root.stat('inside')).type).toBe('symlink');
  expect((await root.stat('inside', { follow: true })).type).toBe('directory');
  await expect(read('loop')).rejects.toMatchObject({ code: 'ELOOP' });
});

test.each(['..', 'a/../../secret', 'out', 'out/key', 'dangling', '/'])(
  '%s does not lead out',
  async (path) => {
    const attempts = [
      () => root.scanDir(path),
      () => root.stat(path, { follow: true }),
      () => root.open(path, 'w'),
      () => collect(root.walk(path)),
    ];
    for (const attempt of attempts) {
      await expect(attempt()).rejects.toMatchObject({ code: 'EOUTSIDE' });
    }
    expect(fs.readdirSync(join(outer, 'secret'))).toEqual(['key']);
  },
);

test('a walk follows only the links that stay inside', async () => {
  const walking = root.walk('', { symlinks: 'follow' });
  const found = relative(await collect(walking));
  expect(found).toContain('inside/deep.txt');
  expect(found).not.toContain('out/key');
  expect(walking.errors.map(({ code }) => code).sort()).toEqual(['ELOOP', 'EOUTSIDE', 'EOUTSIDE']);
});

test.each([
  ['**/*.txt', ['a/b/deep.txt', 'a/one.txt']],
  ['a/*', ['a/b', 'a/one.txt']],
  ['./a/{b,c}/deep.txt', ['a/b/deep.txt']],
  ['out/*', []],
])('glob %s', async (pattern, expected) => {
  expect(relative(await collect(root.glob(pattern, { sorted: true })))).toEqual(expected);
});

test('a glob cannot name the outside', () => {
  expect(() => root.glob('../secret/*')).toThrow('leads out of');
});

test.runIf(isLinux)('stays the same folder when a link takes its place', async () => {
  fs.renameSync(root.path, join(outer, 'moved'));
  fs.symlinkSync('secret', root.path);
  expect(await read('a/one.txt')).toBe('one');
  expect((await root.scanDir()).at(0).name).toBe('a');
});

test('is of no use once closed', async () => {
  root.close();
  await expect(root.scanDir()).rejects.toMatchObject({ code: 'ECLOSED' });
});
