import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as awkward from '../test/awkward';
import { asPlainUser, dirscope, dirscopeJson, end } from '../test/command';
import { btrfs, canMount, deadMount, mount, tmpfs } from '../test/mounts';
import { fill, makeTree, manyFiles, shell } from '../test/trees';
import { du, isLinux, readCsv, testsAll } from '../test/truth';

describe.runIf(isLinux).each(['addon', 'node'])('through %s', (backend) => {
  const env = { DIRSCOPE_BACKEND: backend };
  const json = (args: string[], options = {}) => dirscopeJson(args, { env, ...options });

  test('each backup set has its full size, and their parent counts the data once', () => {
    const root = awkward.backups();
    for (const threads of ['1', '8']) {
      const { root: top, byName } = json(['list', root, '--threads', threads]);
      expect([byName.day1.size, byName.day2.size, top.size]).toEqual([100_010, 100_020, 100_030]);
      expect([byName.day2.allocated, top.allocated]).toEqual([du(join(root, 'day2')), du(root)]);
    }
  });

  test('a sparse file', () => {
    const root = awkward.sparse();
    expect(json(['list', root]).root).toMatchObject({
      size: awkward.TERABYTE,
      allocated: du(root),
    });
  });

  test('links, a FIFO and a socket are listed, and never followed or opened', () => {
    const { entries, status } = json(['export', awkward.specials()]);
    expect(entries.map(({ type }) => type)).toEqual(['symlink', 'other', 'symlink', 'other']);
    expect(status).toBe(0);
  });

  test('odd names are exported whole, and are harmless in a terminal', () => {
    const root = awkward.oddNames();
    const names = readCsv(dirscope(['export', root], { env }).stdout).map((row) => row.name);
    expect(names.slice(1).sort()).toEqual(
      [
        ...['café', 'caf\\xe8', 'caf\\xe9', 'na\\xefve'],
        ...['\x1b[31mred', 'line\nbreak', 'quo"te', '\ufeff'],
      ].sort(),
    );

    const { stdout } = dirscope(['list', root], { env });
    expect(stdout.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\ufeff]/u);
    expect(stdout.trim().split('\n')).toHaveLength(9);
    expect(json(['list', join(root, 'caf\\xe9')]).root.size).toBe(5);
  });

  test.runIf(testsAll)('nesting past PATH_MAX is measured whole', () => {
    const root = awkward.deep();
    expect(json(['top', root]).root).toMatchObject({
      size: 5,
      folders: awkward.DEPTH,
      allocated: du(root),
    });
  });

  test('locked folders are marked, their parents say "at least", and the status is 1', () => {
    const root = awkward.locked();
    const { byName, errors, status } = json(['list', root], { through: asPlainUser });
    expect(status).toBe(1);
    expect(byName).toMatchObject({ fine: { size: 100 }, parent: { incomplete: true } });
    expect(byName.fine.incomplete).toBeUndefined();
    expect(errors).toMatchObject([
      { path: join(root, 'parent/closed'), code: 'EACCES' },
      { path: join(root, 'parent/listable/c'), code: 'EACCES' },
    ]);
    expect(dirscope(['list', root], { env, through: asPlainUser }).stdout).toMatch(
      /at least .*parent/,
    );
  });

  test('folders that are deleted or swapped for links meanwhile lead nowhere', async () => {
    const outside = makeTree({ inner: { secret: 1 }, secret: 1 });
    const root = makeTree({ swap: { inner: manyFiles(50) }, still: manyFiles(500) });
    const script = `
      const fs = require('fs');
      for (;;) {
        fs.renameSync('swap', 'away'); fs.symlinkSync('${outside}', 'swap');
        fs.mkdirSync('brief/a', { recursive: true }); fs.rmSync('brief', { recursive: true });
        fs.unlinkSync('swap'); fs.renameSync('away', 'swap');
      }`;
    const churn = spawn(process.execPath, ['-e', script], { cwd: root });
    try {
      for (let round = 0; round < 8; round++) {
        const { names } = json(['export', root]);
        expect(names).toContain('file499');
        expect(names).not.toContain('secret');
      }
    } finally {
      await end(churn);
    }
  });

  test('a whole scan succeeds with 64 descriptors', () => {
    const through = ['prlimit', '--nofile=64'];
    const { root, status } = json(['top', '/usr/share', '--threads', '64'], { through });
    expect([status, root.allocated]).toEqual([0, du('/usr/share')]);
  });

  describe.runIf(canMount)('with mounts', () => {
    test('/proc and /sys are never measured, and a bind mount is not counted twice', () => {
      const root = makeTree({ data: { file: 1000 } });
      mount(join(root, 'proc'), ['-t', 'proc', '-o', 'ro', 'proc']);
      mount(join(root, 'sys'), ['-t', 'sysfs', '-o', 'ro', 'sysfs']);
      mount(join(root, 'bound'), ['--bind', join(root, 'data')]);
      fill(tmpfs(join(root, 'other')), { file: 50 });

      expect(json(['list', root]).root.size).toBe(1000);
      const crossed = json(['list', root, '--cross-mounts']);
      expect(crossed.root.size).toBe(1050);
      expect(crossed.byName).toMatchObject({
        proc: { leftOut: 'pseudo' },
        bound: { leftOut: 'repeat' },
        other: { mount: true, size: 50 },
      });
    });

    test('a btrfs subvolume counts with its file system', () => {
      const root = btrfs(join(makeTree(), 'disk'));
      shell(root, 'btrfs subvolume create one; btrfs subvolume create two');
      fill(root, { one: { a: 300 }, two: { a: 400 } });
      // Both files now have the same inode number, and two links.
      shell(root, 'ln one/a one/b; ln two/a two/b');
      expect(json(['list', root]).root).toMatchObject({ size: 700, files: 4 });
    });

    test('the layers of an overlay count together', () => {
      const lower = fill(tmpfs(join(makeTree(), 'lower')), { sub: { low: 10 } });
      const top = fill(tmpfs(join(makeTree(), 'top')), { upper: { sub: { up: 20 } }, work: {} });
      const options = `lowerdir=${lower},upperdir=${top}/upper,workdir=${top}/work`;
      const root = mount(join(makeTree(), 'merged'), ['-t', 'overlay', '-o', options, 'overlay']);
      expect(json(['list', root]).root).toMatchObject({ size: 30, files: 2 });
    });
  });
});

test.runIf(canMount)('a dead mount holds up neither the other folders nor the end', () => {
  const root = makeTree({ fine: { file: 100 } });
  deadMount(join(root, 'dead'));
  expect(dirscopeJson(['list', root]).status).toBe(0);

  const { byName, errors, status } = dirscopeJson([
    'list',
    root,
    '--cross-mounts',
    '--timeout',
    '1',
  ]);
  expect([status, byName.fine.size]).toEqual([1, 100]);
  expect(errors).toMatchObject([{ path: join(root, 'dead'), code: 'ETIMEDOUT' }]);
  expect(dirscope(['list', join(root, 'dead'), '--timeout', '0.3']).stderr).toContain('timeout');
  expect(fs.readdirSync(root)).toContain('dead');
});
