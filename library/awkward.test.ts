import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as awkward from '../test/awkward';
import { asPlainUser, PROJECT } from '../test/command';
import { canMount, deadMount, tmpfs } from '../test/mounts';
import { collect } from '../test/scanning';
import { fill, makeTree } from '../test/trees';
import { isLinux } from '../test/truth';
import { scanDir, walk } from '.';

describe.runIf(isLinux)('awkward trees', () => {
  test('hard links', async () => {
    const linked = (await collect(walk(awkward.backups()))).filter(({ size }) => size === 100_000);
    expect(linked.map(({ links }) => links)).toEqual([3, 3, 3]);
    expect(new Set(linked.map(({ inode }) => inode)).size).toBe(1);
  });

  test('a sparse file', async () => {
    expect([...(await scanDir(awkward.sparse()))]).toMatchObject([
      { size: awkward.TERABYTE, allocated: 0 },
    ]);
  });

  test('links, a FIFO and a socket', async () => {
    expect(await collect(walk(awkward.specials(), { sorted: true }))).toMatchObject([
      { name: 'broken', type: 'symlink', target: 'nowhere' },
      { name: 'fifo', type: 'other' },
      { name: 'parent', type: 'symlink' },
      { name: 'socket', type: 'other' },
    ]);
  });

  test('odd names are distinct, and can be opened again', async () => {
    const entries = await collect(walk(awkward.oddNames()));
    expect(new Set(entries.map(({ path }) => path)).size).toBe(8);
    for (const entry of entries) expect(fs.lstatSync(entry.rawPath).size).toBe(entry.size);

    const latin = entries.find(({ name }) => name === 'caf\udce9');
    expect((await scanDir(latin.path)).at(0).name).toBe('na\udcefve');
  });

  test('nesting past PATH_MAX', async () => {
    const entries = await collect(walk(awkward.deep(), { sorted: true }));
    expect([entries.length, entries.at(-1).size]).toEqual([awkward.DEPTH + 1, 5]);
  });

  test('locked folders are errors, unless they are excluded', () => {
    const script = `
      const run = async (options) => {
        const walking = require('${PROJECT}/out/node').walk(process.argv[1], options);
        const sizes = await walking.map((file) => file.size);
        console.log(...sizes, ...walking.errors.map(({ code }) => code));
      };
      run().then(() => run({ excludeFolders: 'parent' }));`;
    const [command, ...args] = [...asPlainUser, process.execPath, '-e', script, awkward.locked()];
    expect(String(spawnSync(command, args).stdout)).toBe('100 EACCES EACCES\n100\n');
  });

  test('a folder that is swapped for a link does not lead out', async () => {
    const outside = makeTree({ inner: { secret: 1 } });
    const root = makeTree({ swapped: { inner: { file: 1 } } });
    const names = [];

    for await (const { name, path } of walk(root, { sorted: true, onError() {} })) {
      names.push(name);
      if (name !== 'inner') continue;
      fs.rmSync(join(path, '..'), { recursive: true });
      fs.symlinkSync(outside, join(root, 'swapped'));
    }
    expect(names).toEqual(['swapped', 'inner']);
  });
});

test('a process or a worker may end while reads are under way', () => {
  const busy = `for (let n = 0; n < 20; n++) require('${PROJECT.replaceAll('\\', '/')}/out/node').walk('.').map(() => {});`;
  const scripts = [
    `${busy} setTimeout(process.exit, 30)`,
    `const worker = new worker_threads.Worker(${JSON.stringify(busy)}, { eval: true }); setTimeout(() => worker.terminate(), 150)`,
  ];
  for (const script of [...scripts, ...scripts, ...scripts]) {
    const { status, stderr } = spawnSync(process.execPath, ['-e', script], { cwd: PROJECT });
    expect([status, String(stderr)]).toEqual([0, '']);
  }
});

describe.runIf(canMount)('mounts', () => {
  test.each([undefined, []])('are entered only when asked (attributes: %j)', async (attributes) => {
    const root = makeTree();
    fill(tmpfs(join(root, 'mount')), { file: 1 });
    expect(await collect(walk(root, { attributes }))).toHaveLength(1);
    expect(await collect(walk(root, { attributes, oneFileSystem: false }))).toHaveLength(2);
  });

  test('a dead one times out, and holds up no other folder', async () => {
    const root = makeTree({ fine: { file: 1 } });
    deadMount(join(root, 'dead'));

    const walking = walk(root, { oneFileSystem: false, threads: 1, stallTimeout: 1000 });
    expect(await walking.map(({ name }) => name)).toEqual(['file']);
    expect(walking.errors).toMatchObject([{ code: 'ETIMEDOUT', path: join(root, 'dead') }]);
    await expect(
      scanDir(join(root, 'dead'), { signal: AbortSignal.timeout(50) }),
    ).rejects.toMatchObject({ name: 'TimeoutError' });
  });
});
