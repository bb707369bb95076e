import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { actionErrorNumber } from '../../shared/errors';
import { canMount, exfat, newVolume, tmpfs } from '../../test/mounts';
import { namesIn, openForRemoval } from '../../test/removal';
import { fill, makeTree, shell, symlinkTo } from '../../test/trees';
import { isLinux, isRoot } from '../../test/truth';
import { forFs } from '../engine/fs';
import { engine } from './chosen';
import { moveWithoutReplacing } from './renaming';

const codeOfMove = (root: string, from: string, to: string) =>
  moveWithoutReplacing(join(root, from), join(root, to)).then(
    () => 'moved',
    ({ code }) => code,
  );

afterEach(() => vi.restoreAllMocks());

test.runIf(isLinux)('with the addon, a rename takes no call of node:fs', async () => {
  const root = makeTree({ folder: {} });
  const rename = vi.spyOn(fs.promises, 'rename');

  expect(await codeOfMove(root, 'folder', 'other')).toBe('moved');
  expect(rename).not.toHaveBeenCalled();
});

describe.runIf(isLinux).each(['one call', 'node:fs'])('through %s', (means) => {
  beforeEach(() => {
    if (means === 'one call') return;
    const unsupported = actionErrorNumber('ENOTSUP');
    vi.spyOn(engine().backend.freeing, 'renameWithoutReplacing').mockResolvedValue(unsupported);
  });

  const KINDS = { file: 'text', folder: { inner: 1 }, empty: {}, link: symlinkTo('nowhere') };

  test('each kind of entry moves as itself, also to a name with bad bytes', async () => {
    const root = makeTree(KINDS);
    for (const name of Object.keys(KINDS)) {
      const { ino, nlink } = fs.lstatSync(join(root, name));
      expect(await codeOfMove(root, name, `${name}\udcff`)).toBe('moved');
      expect(fs.lstatSync(forFs(join(root, `${name}\udcff`)))).toMatchObject({ ino, nlink });
    }
    expect(namesIn(root)).toHaveLength(4);
  });

  test('no kind of entry replaces any other', async () => {
    const root = makeTree({ from: KINDS, to: KINDS });
    const before = shell(root, 'find . -printf "%p %i %n\n" | sort');

    for (const from of Object.keys(KINDS)) {
      for (const to of Object.keys(KINDS))
        expect(await codeOfMove(root, `from/${from}`, `to/${to}`)).toBe('EEXIST');
    }
    expect(await codeOfMove(root, 'missing', 'new')).toBe('ENOENT');
    expect(await codeOfMove(root, 'from', 'from/folder/within')).toBe('EINVAL');
    expect(shell(root, 'find . -printf "%p %i %n\n" | sort')).toBe(before);
  });

  test.each(['text', { inner: 1 }])('of many that want one name, one gets it', async (spec) => {
    const names = [...'abcdefgh'];
    const root = makeTree(Object.fromEntries(names.map((name) => [name, spec])));

    const codes = await Promise.all(names.map((name) => codeOfMove(root, name, 'wanted')));
    expect(codes.sort()).toEqual([...Array(7).fill('EEXIST'), 'moved']);
    expect(namesIn(root)).toHaveLength(8);
  });

  test('a read-only folder moves to another parent, and keeps its mode', async () => {
    const root = makeTree({ sealed: { inner: 1 }, other: {} });
    shell(root, `chmod 555 sealed; ${isRoot ? 'chown -R nobody .' : ''}`);

    if (isRoot) process.seteuid('nobody');
    const code = await codeOfMove(root, 'sealed', 'other/sealed');
    if (isRoot) process.seteuid(0);
    expect([code, shell(root, 'stat -c %a other/sealed')]).toEqual(['moved', '555\n']);
  });

  test.runIf(canMount)('nothing crosses to another volume, or is left there', async () => {
    const root = makeTree(KINDS);
    const drive = tmpfs(join(root, 'drive'));

    for (const name of Object.keys(KINDS))
      expect(await codeOfMove(root, name, `drive/${name}`)).toBe('EXDEV');
    expect(namesIn(drive)).toEqual([]);
  });

  test.runIf(canMount)('exFAT has no links and no such call, and folds case', async () => {
    const card = fill(exfat(), { file: 'text', folder: { inner: 1 }, taken: 'other' });

    for (const name of ['file', 'folder']) {
      expect(await codeOfMove(card, name, 'TAKEN')).toBe('EEXIST');
      expect(await codeOfMove(card, name, `new ${name}`)).toBe('moved');
    }
    expect(shell(card, 'cat "new file" taken; ls')).toBe('textothernew file\nnew folder\ntaken\n');
  });

  test.runIf(canMount)('Put Back works on a disk with no free block or inode', async () => {
    const kinds = { ...KINDS, filler: {} };
    const drive = fill(newVolume('ext4'), kinds);
    const { service, remove } = await openForRemoval(drive);
    await remove('trash', ...Object.keys(KINDS));

    // The records go first, since putting an item back would free the block of its own.
    shell(drive, 'rm .Trash-0/info/*');
    const fillUp = 'seq 20000 | xargs touch; cat /dev/zero > 1; sync -f 1';
    const lastBlocks = 'for n in $(seq 2 999); do echo > $n; done';
    spawnSync('sh', ['-c', `${fillUp}; ${lastBlocks}`], { cwd: join(drive, 'filler') });
    expect(fs.statfsSync(drive)).toMatchObject({ bavail: 0, ffree: 0 });

    expect((await service.undoLast()).failures).toEqual([]);
    expect(namesIn(drive)).toEqual(expect.arrayContaining(Object.keys(kinds)));
  });
});
