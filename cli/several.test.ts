import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { asPlainUser, dirscope, dirscopeJson, PROJECT } from '../test/command';
import { canMount } from '../test/mounts';
import { bootMachine, NODE } from '../test/private-machine';
import { hasSshd, makeServer } from '../test/sshd';
import { hardLinkTo, makeTree, symlinkTo } from '../test/trees';
import { du, duOfAll, find, isLinux, readCsv } from '../test/truth';

const pathsOf = (entries: { path: string }[]) => entries.map(({ path }) => path);

function makeFolders() {
  const top = makeTree({
    one: { a: { deep: { same: 'equal'.repeat(2000), big: 90_000 } }, unasked: 1000 },
    two: { b: { copy: 'equal'.repeat(2000), link: hardLinkTo('../../one/a/deep/big') } },
    alias: symlinkTo('one/a'),
  });
  return { top, a: join(top, 'one/a'), b: join(top, 'two/b') };
}

describe.runIf(isLinux)('several sources', () => {
  test('are added up, exported and searched for duplicates', () => {
    const { top, a, b } = makeFolders();
    const deep = join(a, 'deep');
    // The way to a root need not be readable.
    fs.chmodSync(join(top, 'one'), 0o111);

    const sum = dirscopeJson(['top', b, a, join(top, 'alias'), deep], { through: asPlainUser });
    expect(sum.root).toMatchObject({ allocated: duOfAll([a, b]), files: 4, folders: 1 });
    expect(sum.roots).toMatchObject([b, a, deep].map((path) => ({ path, allocated: du(path) })));
    expect([sum.status, pathsOf(sum.entries)]).toEqual([0, [deep]]);

    const rows = readCsv(dirscope(['export', a, b]).stdout);
    expect(pathsOf(rows).sort()).toEqual([...find(a), ...find(b)].sort());
    const shallow = readCsv(
      dirscope(['export', a, b, '--depth', '1', '--columns', 'level']).stdout,
    );
    expect(shallow.map(({ name, level }) => name + level)).toEqual([
      'a0',
      'deep1',
      'b0',
      'copy1',
      'link1',
    ]);

    const { groups, roots } = dirscopeJson(['duplicates', a, b]);
    expect(pathsOf(roots)).toEqual([a, b]);
    expect(groups.map(({ entries }) => pathsOf(entries).sort())).toEqual([
      [join(deep, 'same'), join(b, 'copy')],
    ]);
    expect(dirscopeJson(['top', a]).roots).toBeUndefined();
  });

  test('are duplicates themselves, but the folders on the way to them are none', () => {
    const top = makeTree({ one: { a: { f: 5000 }, x: 1 }, two: { a: { f: 5000 }, y: 2 } });
    const chosen = [join(top, 'one/a'), join(top, 'two/a')];
    const { groups } = dirscopeJson(['duplicates', ...chosen]);
    expect(groups.map(({ entries }) => pathsOf(entries).sort())).toEqual([chosen]);
  });

  test('may be stored scans, unless they overlap', () => {
    const { top, a, b } = makeFolders();
    const saved = join(top, 'a.dirscope');
    dirscope(['save', a, '-o', saved]);

    const sum = dirscopeJson(['export', saved, b]);
    expect(sum.root.allocated).toBe(du(a) + du(b));
    expect(pathsOf([...sum.roots, ...sum.entries]).sort()).toEqual([...find(a), ...find(b)].sort());

    const refusals = [
      [['top', saved, top], 'cannot be added up'],
      [['duplicates', saved, b], 'is not a folder'],
      [['export', saved, b, '-o', saved], 'the file that is being read'],
    ];
    for (const [args, words] of refusals)
      expect(dirscope(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
  });

  test.runIf(canMount)('are all read as administrator with --sudo', async () => {
    const { top, a, b } = makeFolders();
    for (const name of ['one', 'two']) fs.chmodSync(join(top, name), 0o700);

    // The machine's users may have no way into the project's own folder.
    const installed = makeTree();
    const built = ['dirscope-agent', 'dirscope.node'].map((name) => `native/build/Release/${name}`);
    for (const path of ['package.json', 'out/node', ...built])
      fs.cpSync(join(PROJECT, path), join(installed, path), { recursive: true });

    const machine = await bootMachine();
    const { stdout, stderr } = await machine.run('allowed', [
      NODE,
      join(installed, 'out/node/cli.js'),
      'top',
      a,
      b,
      '--sudo',
      '--json',
    ]);
    expect(stderr).toBe('');
    expect(JSON.parse(stdout).root.allocated).toBe(duOfAll([a, b]));
  });

  test.runIf(hasSshd)('may lie on a server, which is connected to once', () => {
    const { b } = makeFolders();
    const server = makeServer({ files: { x: { f: 200_000 }, y: { g: 5000 }, z: 9000 } });
    const [x, y] = ['x', 'y'].map((name) => `${server.location}/${name}`);

    const sum = dirscopeJson(['top', x, b, y, '--files', '-n', '2'], { env: server.env });
    expect(sum.root.allocated).toBe(duOfAll([b, join(server.home, 'x'), join(server.home, 'y')]));
    expect(pathsOf(sum.entries)).toEqual([`${x}/f`, join(b, 'link')]);
    expect(server.connectionCount()).toBe(1);
  });
});
