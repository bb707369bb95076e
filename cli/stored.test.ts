import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import * as awkward from '../test/awkward';
import { asPlainUser, CLI, dirscope, dirscopeJson } from '../test/command';
import { ncduWith } from '../test/stored';
import { dated, fill, makeTree, manyFiles, shell } from '../test/trees';
import { isLinux, readCsv, testsAll } from '../test/truth';

function save(root: string, ...flags: string[]): string {
  const file = join(makeTree(), 'any name');
  expect(dirscope(['save', root, '-o', file, ...flags]).status).toBe(0);
  return file;
}

const totals = ({ root: { size, allocated, files, folders } }) => ({
  size,
  allocated,
  files,
  folders,
});

function changes(args: string[], options = {}) {
  const { entries, root } = dirscopeJson(['diff', ...args, '--apparent'], options);
  return [
    root.sizeChange,
    ...entries.map(({ name, change, sizeChange }) => `${name} ${change} ${sizeChange}`),
  ];
}

test('a snapshot answers as its folder did', () => {
  const root = makeTree({ a: { 'film.mp4': 5000, b: { c: 70 } }, d: 9 });
  const file = save(root);
  for (const args of [
    ['export'],
    ['top', '--json'],
    ['list', '--exclude', 'b'],
    ['export', '--match', '*.mp4'],
  ]) {
    expect(dirscope([...args, file])).toEqual(dirscope([...args, root]));
  }
});

test('--match keeps totals whole, and a bad query fails before the scan', () => {
  const root = makeTree({ a: { 'film.mp4': 5000, 'clip.mp4': 10, text: 70 } });
  expect(dirscopeJson(['top', root, '--files', '--match', '*.mp4 size:>1kB'])).toMatchObject({
    root: { size: 5080 },
    names: ['film.mp4'],
  });
  expect(dirscope(['top', 'nowhere', '--match', 'size:big'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('“big” is not a size'),
  });
});

describe('a folder with an old date and a new file deep in it', () => {
  const root = makeTree({
    still: { a: dated(1, '2015-06-01') },
    working: { in: { thesis: 1, a: dated(1, '2015-06-01') } },
  });
  for (const name of ['still', 'working']) fs.utimesSync(join(root, name), 1e9, 1e9);
  const matching = (query: string, ...args: string[]) =>
    dirscope([...args, root, '--match', query]);

  test('has the last change of that file, in every kind of source', () => {
    const ncdu = join(makeTree(), 'ncdu.json');
    dirscope(['export', root, '--format', 'ncdu', '-o', ncdu]);

    for (const source of [root, save(root), ncdu]) {
      for (const command of ['list', 'top']) {
        const { root: top, byName } = dirscopeJson([command, source, '--apparent']);
        expect(byName.still.lastChange).toBe('2015-06-01T00:00:00.000Z');
        expect(Date.now() - Date.parse(top.lastChange)).toBeLessThan(3_600_000);
      }
    }
  });

  test('is older, with a hint, but not untouched', () => {
    expect(dirscopeJson(['list', root, '--match', 'untouched:1y']).names).toEqual(['still']);
    expect(dirscopeJson(['list', root, '--match', 'older:1y']).names).toEqual(['still', 'working']);
    expect(matching('any:older:1y,x', 'list')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^dirscope: .*working.*untouched:.*\n$/),
    });
  });

  test('causes no hint where it is not among the results', () => {
    expect(matching('older:1y still', 'list').stderr).toBe('');
    expect(matching('not:older:1y', 'list').stderr).toBe('');
    expect(matching('older:1y', 'top', '--files').stderr).toBe('');
    expect(matching('older:1y', 'export', '--only', 'files').stderr).toBe('');
  });
});

describe('diff', () => {
  test('names what is responsible, largest first, and not its parents', () => {
    const root = makeTree({
      a: { b: { log: 100, same: 5 } },
      old: { x: 300 },
      shrinks: 50,
      cache: { keep: 0 },
    });
    const before = save(root);
    fs.rmSync(join(root, 'old'), { recursive: true });
    fill(root, {
      a: { b: { log: 9100 } },
      fresh: { y: { z: 700 } },
      shrinks: 40,
      cache: manyFiles(40, 'f', 10),
    });

    const expected = [
      9790,
      'log grew 9000',
      'fresh appeared 700',
      'cache grew 400',
      'old vanished -300',
      'shrinks shrank -10',
    ];
    expect(changes([before, root])).toEqual(expected);
    expect(changes([before, save(root), '-n', '1'])).toEqual(expected.slice(0, 2));
    expect(changes([before, root, '--match', 'f39'])).toEqual([9790, 'f39 appeared 10']);
    expect(dirscope(['diff', before, root, '--apparent']).stdout).toMatch(
      /\+9\.0 kB +grew +9\.1 kB +a\/b\/log/,
    );
    expect(
      readCsv(dirscope(['diff', before, root, '--csv', '--apparent']).stdout)[2],
    ).toMatchObject({
      path: join(root, 'cache'),
      size_change_bytes: '400',
      parts: '40',
    });
  });

  test('compares the same folder when one side lies within the other', () => {
    const root = makeTree({ child: { log: 100, same: 5 }, other: 7 });
    const child = join(root, 'child');
    const [ofRoot, ofChild] = [save(root), save(child)];
    fill(root, { child: { log: 150 }, other: 70 });

    expect(changes([ofRoot, child])).toEqual([50, 'log grew 50']);
    expect(dirscopeJson(['diff', ofChild, root])).toMatchObject({
      root: { path: child, sizeChange: 50 },
      entries: [{ path: join(child, 'log') }],
    });
  });

  test('what one side excluded is unknown, not gone', () => {
    const root = makeTree({ a: { skipped: { file: 500 } } });
    const partial = save(root, '--exclude', 'skipped');
    const ncdu = join(makeTree(), 'ncdu.json');
    dirscope(['export', partial, '--format', 'ncdu', '-o', ncdu]);

    for (const sides of [
      [root, partial],
      [partial, root],
      [root, ncdu],
    ]) {
      expect(changes(sides)).toEqual([0, 'skipped unknown null']);
    }
    expect(changes([partial, partial])).toEqual([0]);
  });

  test.runIf(isLinux)('what one side could not read is unknown', () => {
    const root = makeTree({ a: { locked: { file: 500 } }, b: 1 });
    const before = save(root);
    shell(root, 'chmod 0 a/locked; printf 123 > b');
    expect(changes([before, root], { through: asPlainUser })).toEqual([
      2,
      'b grew 2',
      'locked unknown null',
    ]);
  });
});

test('a scan from another system keeps its paths', () => {
  const input = ncduWith('[{"name":"Users"},{"name":"a.txt","asize":1}]').replace('/top', 'C:\\\\');
  const file = join(makeTree(), 'windows.dirscope');
  dirscope(['save', '-', '-o', file], { input });
  expect(dirscopeJson(['export', file]).byName['a.txt'].path).toBe('C:\\Users\\a.txt');
});

test('sizes without blocks get a note, unless apparent sizes are shown', () => {
  const input = ncduWith('{"name":"a","asize":1}');
  expect(dirscope(['top', '-'], { input })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining('--apparent'),
  });
  expect(dirscope(['top', '-', '--apparent'], { input }).stderr).toBe('');
});

test('a foreign file is named, with the cause', () => {
  const file = join(makeTree({ 'notes.json': '{}' }), 'notes.json');
  expect(dirscope(['top', file])).toMatchObject({
    status: 2,
    stderr: `dirscope: Cannot open ${file}: it is neither a folder, a snapshot, an ncdu export nor an NTFS volume.\n`,
  });
});

describe.runIf(testsAll)('with the real programs', () => {
  const trees = {
    include: () => '/usr/include',
    backups: awkward.backups,
    names: awkward.oddNames,
    specials: awkward.specials,
  };
  const output = (command, args, input?) =>
    spawnSync(command, args, { input, maxBuffer: 2 ** 30 }).stdout;

  test.each(Object.entries(trees))('%s has the same totals through ncdu, both ways', (_, make) => {
    const root = make();
    const expected = totals(dirscopeJson(['top', root]));
    const theirs = output('ncdu', ['-0', '-x', '-e', '-o-', root]);
    expect(totals(dirscopeJson(['top', '-'], { input: theirs }))).toEqual(expected);

    const ours = output(process.execPath, [CLI, 'export', root, '--format', 'ncdu']);
    const passedThrough = output('ncdu', ['-0', '-f-', '-o-'], ours);
    expect(totals(dirscopeJson(['top', '-'], { input: passedThrough }))).toEqual(expected);
  });

  test('gdu reads ours, and we read its', () => {
    const root = awkward.backups();
    const sizes = ({ root: top, entries }) =>
      [top, ...entries].map(({ name, size }) => [name, size]);
    const theirs = output('gdu', ['--no-progress', '-o-', root]);
    expect(sizes(dirscopeJson(['export', '-'], { input: theirs }))).toEqual(
      sizes(dirscopeJson(['export', root])),
    );

    const ours = output(process.execPath, [CLI, 'export', root, '--format', 'ncdu']);
    // gdu adds 4096 for each folder, and gives the linked data to the first.
    expect(String(output('gdu', ['-n', '-p', '-a', '--no-prefix', '-f-'], ours))).toMatch(
      /104106 \/day1\s+4116 \/day2/,
    );
  });

  test('a time before 1970 comes through ncdu', () => {
    const root = makeTree();
    shell(root, 'touch -d 1960-01-01T00:00Z old');
    const input = output('ncdu', ['-0', '-e', '-o-', root]);
    expect(dirscope(['export', '-'], { input }).stdout).toContain('1960-01-01T00:00:00');
  });

  test('ncdu accepts the largest size', () => {
    const sizes = '"asize":9223372036854775807,"dsize":9223372036854775807';
    const input = ncduWith(`{"name":"a",${sizes}}`);
    const ours = dirscope(['export', '-', '--format', 'ncdu'], { input }).stdout;
    expect(String(output('ncdu', ['-0', '-f-', '-o-'], ours))).toContain(sizes);
  });

  test('a gzipped export arrives through a pipe', () => {
    const script = `"${process.execPath}" "${CLI}" top <(ncdu -0 -o- . | gzip) --json`;
    expect(JSON.parse(shell(awkward.backups(), script)).root.size).toBe(100_030);
  });
});
