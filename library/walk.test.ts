import { once } from 'node:events';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { collect } from '../test/scanning';
import { makeTree, symlinkTo } from '../test/trees';
import { find, isLinux } from '../test/truth';
import { scanDir, walk } from '.';

const root = makeTree({
  '.git': { head: 1 },
  docs: { 'a.md': 1, 'b.md': 2 },
  src: { lib: { 'x.ts': 3, 'y.js': 4 }, 'main.ts': 5 },
  link: symlinkTo('docs'),
});

async function paths(options, from = root) {
  const entries = await collect(walk(from, { sorted: true, ...options }));
  return entries.map((entry) => entry.relativeTo(from).replaceAll('\\', '/')).join(' ');
}

test.each([
  [{ depth: 0 }, ''],
  [{ depth: 1 }, '.git docs src link'],
  [{ depth: 1, hidden: false, symlinks: 'skip' }, 'docs src'],
  [{ includeFiles: '*.ts', hidden: false }, 'docs src src/lib src/lib/x.ts src/main.ts'],
  [{ excludeFolders: ['.git', /^src$/g], excludeFiles: 'docs/a.*' }, 'docs docs/b.md link'],
  [{ includeFolders: 'lib' }, 'src/lib src/lib/x.ts src/lib/y.js'],
  [{ includeFolders: 'link', symlinks: 'follow' }, 'link link/a.md link/b.md'],
  [{ onePerLeaf: true }, '.git/head docs/a.md src/lib/x.ts'],
])('%o', async (options, expected) => {
  expect(await paths(options)).toBe(expected);
});

test.each([
  { depth: -1 },
  { threads: 0 },
  { symlinks: 'yes' },
  { attributes: ['colour'] },
  { bufferSize: 1 },
  { includeFiles: 7 },
])('%o is refused', (options) => {
  expect(() => walk(root, options)).toThrow(expect.objectContaining({ code: 'EINVAL' }));
});

test.runIf(isLinux).each([true, false])('finds what find does (sorted: %s)', async (sorted) => {
  const entries = await collect(walk('/usr/include', { sorted, attributes: [] }));
  expect(entries.map(({ path }) => path).sort()).toEqual(find('/usr/include').slice(1).sort());
});

test('is lazy, and reads anew each time', async () => {
  const folder = join(makeTree(), 'later');
  const walking = walk(folder);
  await expect(collect(walking)).rejects.toMatchObject({ code: 'ENOENT', path: folder });

  fs.mkdirSync(join(folder, 'one'), { recursive: true });
  expect(await collect(walking)).toHaveLength(1);
});

test.each([true, false])('reads little ahead of a slow consumer (sorted: %s)', async (sorted) => {
  const names = Array.from({ length: 300 }, (_, at) => `d${at}`);
  const wide = makeTree(Object.fromEntries(names.map((name) => [name, { early: 0 }])));
  let late: number | undefined;

  for await (const { name } of walk(wide, { sorted })) {
    if (name === 'early' && late === undefined) {
      await setTimeout(100);
      for (const folder of names) fs.writeFileSync(join(wide, folder, 'late'), '');
      late = 0;
    }
    if (name === 'late') late++;
  }
  expect(late).toBeGreaterThan(200);
});

test('a signal ends it, with its reason', async () => {
  const controller = new AbortController();
  const entries = walk(root, { signal: controller.signal })[Symbol.asyncIterator]();
  await entries.next();
  controller.abort(new Error('enough'));
  await expect(entries.next()).rejects.toThrow('enough');
});

test.runIf(isLinux)('leaves nothing open, also after a break', async () => {
  const descriptors = () => fs.readdirSync('/proc/self/fd').length;
  const before = descriptors();
  for await (const _ of walk('/usr')) break;
  await scanDir(root);
  await expect.poll(descriptors).toBeLessThanOrEqual(before);
});

describe('errors', () => {
  const looped = makeTree({ a: { up: symlinkTo('..'), broken: symlinkTo('none') }, z: 1 });
  const follow = { symlinks: 'follow' } as const;

  test('are collected, and the walk goes on', async () => {
    const walking = walk(looped, follow);
    expect(await collect(walking)).toHaveLength(4);
    expect(walking.errors).toMatchObject([{ code: 'ELOOP', path: join(looped, 'a/up') }]);
  });

  test('become a warning if nobody looks', async () => {
    await collect(walk(looped, follow));
    expect((await once(process, 'warning'))[0].message).toContain(join(looped, 'a/up'));
  });
});

test('map keeps order and concurrency, and collects what throws', async () => {
  const walking = walk(root, { sorted: true, hidden: false });
  let [running, most] = [0, 0];

  const sizes = await walking.map(
    async ({ size }) => {
      most = Math.max(most, ++running);
      await setTimeout(60 - size * 10);
      running--;
      if (size === 4) throw new Error('four');
      return size;
    },
    { concurrency: 2 },
  );
  expect({ sizes, most }).toEqual({ sizes: [1, 2, 3, 5], most: 2 });
  expect(walking.errors).toMatchObject([{ message: 'four', path: join(root, 'src/lib/y.js') }]);
});

test.runIf(isLinux).each([false, true])(
  'a dropped iterator lets go of its folder, and a kept one goes on (sorted: %s)',
  async (sorted) => {
    const [dropped, kept] = [makeTree({ a: { b: 1 }, c: 1 }), makeTree({ a: { b: 1 }, c: 1 })];
    const isOpen = (folder: string) =>
      fs.readdirSync('/proc/self/fd').some((descriptor) => {
        const target = fs.statSync(`/proc/self/fd/${descriptor}`, { throwIfNoEntry: false });
        return target?.isDirectory() && target.ino === fs.statSync(folder).ino;
      });

    const iterator = walk(kept, { sorted })[Symbol.asyncIterator]();
    await iterator.next();
    await walk(dropped, { sorted })[Symbol.asyncIterator]().next();
    expect(isOpen(kept)).toBe(true);

    for (let round = 0; round < 50 && isOpen(dropped); round++) {
      globalThis.gc();
      await setTimeout(10);
    }
    expect(isOpen(dropped)).toBe(false);
    expect(await collect({ [Symbol.asyncIterator]: () => iterator })).toHaveLength(2);
  },
);
