/** Patterns and options as people type them, and the report that they want. */
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, dirscope, dirscopeJson } from '../test/command';
import { makeTree, shell, symlinkTo } from '../test/trees';
import { isLinux, readCsv } from '../test/truth';

describe.runIf(isLinux)('--exclude', () => {
  const cwd = makeTree({
    data: {
      cache: { a: 1 },
      'Film [2020]': { b: 10 },
      'Film 2': 1e6,
      'Files (x86)': 100,
      'Files x86': 1000,
      data: { own: 10_000 },
      own: 100_000,
    },
    alias: symlinkTo('data'),
  });
  const leftOut = (...args: string[]) =>
    1_111_111 - dirscopeJson(args, { cwd, env: { HOME: cwd } }).root.size;

  test.each([
    ['data', 'Files (x86)', 100],
    ['data', 'data/cache', 1],
    ['data', './data/cache/', 1],
    ['data', 'data/Film [2020]', 10],
    ['alias', 'alias/F*86*', 1100],
    ['data', '~/data/cache', 1],
    ['alias', 'alias/cache', 1],
    ['alias', join(cwd, 'alias/cache'), 1],
    ['data', '/cache', 1],
    ['data', 'data/own', 10_000],
  ])('in %s, %s', (root, glob, bytes) => {
    expect(leftOut('top', root, '--exclude', glob)).toBe(bytes);
  });

  test('counts before the command too, as other options do', () => {
    expect(
      leftOut('--exclude', 'cache', '--threads=2', '--apparent', 'top', 'data', '--exclude', 'top'),
    ).toBe(1);
  });

  test('gets a note if it matches nothing, in any source', () => {
    dirscope(['save', 'data', '-o', 'saved'], { cwd });
    const globs = ['cach*', 'cache', 'cahce'].flatMap((glob) => ['--exclude', glob]);

    for (const command of [
      ['top', 'data'],
      ['diff', 'saved', 'data'],
      ['frees', 'data'],
    ]) {
      expect(dirscope([...command, ...globs], { cwd })).toMatchObject({
        status: 0,
        stderr: "dirscope: --exclude 'cahce' matched nothing\n",
      });
    }
  });
});

test.runIf(isLinux)('the command needs no current folder and no home for an absolute path', () => {
  const root = makeTree({ Trash: { file: 5 }, gone: {} });
  const run = (args: string) =>
    shell(
      root,
      `mkdir -p gone; cd gone; rmdir ../gone; env -u HOME ${process.execPath} ${CLI} ${args} 2>&1 || true`,
    );

  expect(JSON.parse(run(`list ${root} --json --exclude a/b`).split('dirscope:')[0]).root.size).toBe(
    5,
  );
  expect(run('list .')).toContain('the current folder no longer exists');
});

describe('a report', () => {
  const root = makeTree({
    a: { x: { deep: { 'f.TXT': 1000 } }, y: { 'g.iso': 6000 } },
    b: { h: 3000 },
  });
  const report = (...flags: string[]) =>
    readCsv(dirscope(['export', root, '--apparent', ...flags]).stdout);

  test('has folders two levels deep, largest first', () => {
    const rows = report(
      '--only',
      'folders',
      '--depth',
      '2',
      '--sort',
      'size',
      '--columns',
      'level,share,readable',
    );
    expect(
      rows.slice(1).map((row) => [row.name, ...Object.values(row).slice(-3)].join(' ')),
    ).toEqual(['a 7.0 kB 70.0 1', 'y 6.0 kB 60.0 2', 'x 1.0 kB 10.0 2', 'b 3.0 kB 30.0 1']);
  });

  test('ranks files as one list', () => {
    expect(report('--only', 'files', '--sort', 'size', '--columns', 'all')).toMatchObject([
      { name: 'g.iso', extension: 'iso', parent: join(root, 'a/y') },
      { name: 'h', extension: '' },
      { name: 'f.TXT', extension: 'txt', level: '4' },
    ]);
  });

  test('only adds to the plain export', () => {
    expect(report('--columns', 'level').map(({ level, ...plain }) => plain)).toEqual(report());
    expect(dirscope(['export', root, '--columns', 'colour']).status).toBe(2);
  });
});
