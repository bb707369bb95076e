/** The commands on Windows Node under Wine, with each backend. */
import fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { prepareWine, toWindowsPath, type Wine } from '../native/test/wine';
import { dirscopeUnderWine } from '../native/test/wine-command';
import { dated, fill, hardLinkTo, makeTree } from '../test/trees';
import { readCsv, testsAll } from '../test/truth';

const project = () =>
  makeTree({
    build: { x64: { big: 900_000, again: hardLinkTo('big'), small: 100 } },
    'my files': { left: { a: 200_000 }, right: { '日本.txt': 150_000 } },
    'old.txt': dated(12, '2001-02-03T04:05:06.789Z'),
  });

describe.runIf(testsAll).each(['native', 'node'])('on Windows, backend %s', (backend) => {
  let wine: Wine;
  let root: string;
  beforeAll(async () => {
    wine = await prepareWine();
    root = toWindowsPath(project());
  }, 600_000);

  const dirscope = (args: string[], env = {}) =>
    dirscopeUnderWine(wine, args, { DIRSCOPE_BACKEND: backend, ...env });
  const json = (args: string[], env = {}) => JSON.parse(dirscope([...args, '--json'], env).stdout);

  test('--version names the backend', () => {
    const name = backend === 'node' ? 'node:fs' : 'GetFileInformationByHandleEx';
    expect(dirscope(['--version']).stdout).toContain(name);
  });

  test('list gives totals, with a hard link counted once', () => {
    const { root: top, entries, errors } = json(['list', root]);
    expect(errors).toEqual([]);
    expect(top).toMatchObject({ path: root, size: 1_250_112, files: 6, folders: 5 });
    expect(entries).toMatchObject([
      { path: `${root}\\build`, size: 900_100 },
      { path: `${root}\\my files`, size: 350_000 },
      { path: `${root}\\old.txt`, size: 12, modified: '2001-02-03T04:05:06.789Z' },
    ]);
  });

  test('top prints backslashes, and takes an exclusion with them', () => {
    const { stdout } = dirscope(['top', root, '--exclude', 'my files\\left']);
    expect(stdout).toContain(` ${root}\\\n`);
    expect(stdout).toContain(' build\\x64\\\n');
    expect(stdout).toContain(' my files\\right\\\n');
    expect(stdout).not.toMatch(/\/|left/);
  });

  test('export writes a row for each path', () => {
    const file = join(makeTree(), 'out.csv');
    expect(dirscope(['export', root, '-o', toWindowsPath(file)]).status).toBe(0);

    const paths = readCsv(fs.readFileSync(file)).map((row) => row.path);
    expect(paths).toHaveLength(12);
    expect(paths).toContain(`${root}\\build\\x64\\small`);
    expect(paths).toContain(`${root}\\my files\\right\\日本.txt`);
  });

  test('diff finds what grew since save', () => {
    const folder = project();
    const snapshot = toWindowsPath(join(makeTree(), 'scan'));
    expect(dirscope(['save', toWindowsPath(folder), '-o', snapshot]).status).toBe(0);
    fill(folder, { 'my files': { left: { b: 50_000 } } });

    const { stdout } = dirscope(['diff', snapshot, toWindowsPath(folder), '--apparent']);
    expect(stdout).toMatch(/\+50(\.0)? kB .* my files\\left\\/);
    expect(stdout).not.toContain('/');
  });

  test('frees and space answer', () => {
    expect(dirscope(['frees', `${root}\\my files`])).toMatchObject({ status: 0 });
    expect(json(['space', 'H:']).volume.path).toBe('H:\\');
  });

  test('a path may have a variable, and the quote that cmd leaves after a backslash', () => {
    const { root: top } = json(['list', '%place%\\my files"'], { PLACE: root });
    expect(top.path).toBe(`${root}\\my files`);
  });

  test('a quote that has swallowed other arguments is explained', () => {
    const { status, stderr } = dirscope(['top', `${root}\\my files" -n 1`]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('Leave out that last backslash')]);
  });

  test('--match takes backslashes', () => {
    const { entries } = json(['top', root, '--files', '--match', 'x64\\sm*']);
    expect(entries.map((entry) => entry.name)).toEqual(['small']);
  });

  test('-o takes a variable, and refuses a device', () => {
    const folder = makeTree();
    const env = { PLACE: toWindowsPath(folder) };
    expect(dirscope(['save', root, '-o', '%PLACE%\\scan'], env).status).toBe(0);
    expect(dirscope(['save', root, '-o', '%PLACE%\\NUL'], env).status).toBe(2);
    expect(fs.readdirSync(folder)).toEqual(['scan']);
  });

  test('duplicates finds a copy, and no hard link', () => {
    const folder = toWindowsPath(fill(project(), { 'my files': { copy: 200_000 } }));
    const { groups, errors } = json(['duplicates', folder]);
    expect(errors).toEqual([]);
    expect(groups.map(({ entries }) => entries.map(({ name }) => name).sort())).toEqual([
      ['a', 'copy'],
    ]);
  });

  test('a missing path is named', () => {
    const { status, stderr } = dirscope(['list', `${root}\\build\\x64\\nope`]);
    expect(status).toBe(2);
    expect(stderr).toContain(`${root}\\build\\x64\\nope: no such file or folder`);
  });

  // Wine cannot compress a file, but it gives a sparse one's length as its compressed size.
  test.runIf(backend === 'native')('a file with no allocation is asked for its real one', () => {
    const folder = makeTree({ packed: 0 });
    fs.truncateSync(join(folder, 'packed'), 5_000_000_000);
    expect(json(['list', toWindowsPath(folder)]).root.allocated).toBe(5_000_000_000);
  });
});
