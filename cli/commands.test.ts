import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, dirscope, dirscopeJson, startServing } from '../test/command';
import { dated, makeTree, shell, symlinkTo } from '../test/trees';
import { du, find, isLinux, readCsv } from '../test/truth';

const root = makeTree({
  chain: { only: { big: 900_000, small: 100 } },
  mixed: { left: { a: 200_000 }, right: { b: 150_000 } },
  'old.txt': dated(12, '2001-02-03T04:05:06.789Z'),
});

describe('list', () => {
  test('gives one folder in tree order, with totals', () => {
    const { root: top, names, byName, errors, status } = dirscopeJson(['list', root]);
    expect({ names, errors, status }).toEqual({
      names: ['chain', 'mixed', 'old.txt'],
      errors: [],
      status: 0,
    });
    expect(top).toMatchObject({
      path: root,
      type: 'directory',
      size: 1_250_112,
      files: 5,
      folders: 5,
    });
    expect(byName['old.txt']).toMatchObject({
      path: join(root, 'old.txt'),
      type: 'file',
      size: 12,
      modified: '2001-02-03T04:05:06.789Z',
    });
  });

  test('prints a table for people', () => {
    expect(dirscope(['list', root, '--apparent']).stdout).toMatch(/900 kB +72% +3 .* chain\//);
  });

  test('resolves a root that is a link', () => {
    const link = join(makeTree({ link: symlinkTo(root) }), 'link');
    expect(dirscopeJson(['list', link]).root.path).toBe(root);
  });

  test.runIf(isLinux)('agrees with du on each folder in /usr', () => {
    const { root: top, entries } = dirscopeJson(['list', '/usr']);
    for (const { path, allocated } of [top, ...entries]) expect(allocated, path).toBe(du(path));
  });
});

describe('top', () => {
  test('leaves out a folder that is only the way to a larger one', () => {
    expect(dirscopeJson(['top', root]).names).toEqual(['only', 'mixed', 'left', 'right']);
  });

  test('takes a count, files, and exclusions', () => {
    expect(dirscopeJson(['top', root, '--files', '-n', '2']).names).toEqual(['big', 'a']);
    const without = dirscopeJson(['top', root, '--exclude', 'chain', '--exclude', 'mixed/left']);
    expect(without.root.size).toBe(150_012);
  });
});

describe('export', () => {
  test('writes the documented header, a byte-order mark and CRLF', () => {
    const header = 'path,name,type,size_bytes,allocated_bytes,files,folders,modified,error';
    expect(dirscope(['export', root]).stdout.split('\r\n')[0]).toBe(`\ufeff${header}`);
  });

  test.runIf(isLinux)('has a row for each path that find prints', () => {
    const rows = readCsv(dirscope(['export', root, '--threads', '1']).stdout);
    expect(rows.map((row) => row.path).sort()).toEqual(find(root).sort());
  });

  test('keeps totals whole at any depth, and takes another separator', () => {
    const file = join(makeTree(), 'out.csv');
    expect(dirscope(['export', root, '--depth', '0', '--separator', ';', '-o', file]).status).toBe(
      0,
    );
    expect(readCsv(fs.readFileSync(file), ';')).toMatchObject([{ size_bytes: '1250112' }]);
  });

  test.runIf(isLinux)('ends quietly when its reader has had enough', () => {
    const script = `"${process.execPath}" "${CLI}" export /usr 2>errors | head -1 >/dev/null; echo \${PIPESTATUS[0]}; cat errors`;
    expect(shell(makeTree(), script)).toBe('0\n');
  });
});

describe('bad input', () => {
  test.each([
    [['list', join(root, 'nope')], /nope: no such file or folder/],
    [['list', ''], /path is empty/],
    [['top', root, '-n', 'many'], /whole number of 1 or more/],
    [['top', root, '--timeout', '-1'], /seconds above 0/],
    [['top', root, '--threads', '0'], /from 1 to 256/],
    [['export', root, '--format', 'xml'], /csv/],
    [['export', root, '-o', root], /it is a folder/],
    [['export', root, '-o', join(root, 'no/such.csv')], /no such file or folder/],
    [['top'], /missing required argument/],
    [['lsit'], /lsit: no such file or folder/],
  ])('%j exits with 2 and names the cause', (args, cause) => {
    const { status, stdout, stderr } = dirscope(args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toMatch(cause);
  });
});

test('--help and --version', () => {
  for (const command of ['list', 'top', 'export', 'save', 'diff', 'serve']) {
    expect(dirscope(['--help']).stdout).toContain(command);
    expect(dirscope([command, '--help']).stdout).toContain('--json');
  }
  expect(dirscope(['--version']).stdout).toMatch(/^dirscope \S+, backend: native/);
});

test.runIf(isLinux).each([
  [{ DISPLAY: '', WAYLAND_DISPLAY: '' }, 'There is no display'],
  [
    { DISPLAY: ':9999', BROWSER: 'true', ELECTRON_OVERRIDE_DIST_PATH: '/nonexistent' },
    "Electron's binary",
  ],
])('where Electron cannot run, the app is served, with the reason', async (env, reason) => {
  const server = await startServing([root], env);
  try {
    expect(await (await fetch(server.url)).text()).toContain('<title>Dirscope');
    expect(server.errors().split('\n')[0]).toContain(reason);
  } finally {
    await server.stop();
  }
});

test.runIf(isLinux)('a full device on standard output is named', () => {
  const full = fs.openSync('/dev/full', 'w');
  const { status, stderr } = dirscope(['export', root], { stdio: ['ignore', full] });
  fs.closeSync(full);
  expect([status, stderr]).toEqual([
    2,
    'dirscope: Cannot write standard output: the disk is full.\n',
  ]);
});
