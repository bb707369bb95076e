/** Linux's trash, held to the specification and to two other programs that follow it. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { decodeName, encodeName } from '../../../shared/names';
import { canMount, newVolume, tmpfs } from '../../../test/mounts';
import { namesIn, openForRemoval } from '../../../test/removal';
import { RULES } from '../../../test/session';
import { fill, makeTree, shell, symlinkTo } from '../../../test/trees';
import { isLinux, testsAll } from '../../../test/truth';

const run = (command: string, args: string[], options = {}) =>
  execFileSync(command, args, { encoding: 'utf8', stdio: 'pipe', ...options });

/** A record without its date. */
const pathIn = (info: string) =>
  fs.readFileSync(info, 'utf8').replace(/(?<=Date=)\d{4}(-\d\d){2}T(\d\d:?){3}\n$/, '');

describe.runIf(isLinux)('undo', () => {
  test('puts back the last trashing, whatever the names are', async () => {
    const root = makeTree();
    const { service, remove, trash } = await openForRemoval(root);
    const byte = fc.integer({ min: 1, max: 255 }).filter((value) => value !== 0x2f);
    const name = fc.array(byte, { minLength: 3, maxLength: 255, size: 'max' });

    await fc.assert(
      fc.asyncProperty(name, fc.boolean(), async (bytes, isFolder) => {
        const path = Buffer.concat([encodeName(`${root}/`), Buffer.from(bytes)]);
        if (isFolder) fs.mkdirSync(path);
        else fs.writeFileSync(path, 'content');
        const { ino } = fs.lstatSync(path);

        expect(await remove('trash', decodeName(Buffer.from(bytes)))).toMatchObject({
          canUndo: true,
        });
        expect(fs.existsSync(path)).toBe(false);
        expect((await service.undoLast()).failures).toEqual([]);
        expect(fs.lstatSync(path)).toMatchObject({ ino, nlink: isFolder ? expect.anything() : 1 });
        expect([...namesIn(`${trash}/files`), ...namesIn(`${trash}/info`)]).toEqual([]);
        fs.rmSync(path, { recursive: true });
      }),
      { numRuns: 25 },
    );
  });

  test.each(['echo new > %s', 'mkdir %s', 'ln -s nowhere %s'])(
    'never replaces what "%s" has made',
    async (make) => {
      const root = makeTree({ file: 'old', folder: { inner: 1 }, link: symlinkTo('file') });
      const { service, remove, inTrash, sizes } = await openForRemoval(root);
      const names = namesIn(root);
      await remove('trash', ...names);
      for (const name of names) shell(root, make.replace('%s', name));
      const before = shell(root, 'ls -liR');

      expect((await service.undoLast()).failures.map(({ code }) => code)).toEqual(
        Array(3).fill('EEXIST'),
      );
      expect([shell(root, 'ls -liR'), inTrash()]).toEqual([before, names]);

      shell(root, 'rm -r *');
      expect((await service.undoLast()).restored).toHaveLength(3);
      await expect.poll(sizes).toEqual({ '': 8, file: 3, folder: 1, link: 4 });
    },
  );

  test('makes a missing folder again, follows no link, and works from another root', async () => {
    const root = makeTree({ gone: { deep: { a: 1 } }, swapped: { b: 1 }, elsewhere: {} });
    const { service, remove } = await openForRemoval(root);
    await remove('trash', 'gone/deep/a', 'swapped/b');
    shell(root, 'rm -r gone swapped; ln -s elsewhere swapped');
    await service.open({ location: makeTree(), rules: RULES });

    expect(await service.undoLast()).toMatchObject({
      restored: [join(root, 'gone/deep/a')],
      failures: [{ path: join(root, 'swapped/b') }],
    });
    expect(namesIn(join(root, 'elsewhere'))).toEqual([]);
  });

  test('does not take another entry that has its name in the trash by now', async () => {
    const root = makeTree({ file: 'mine' });
    const { service, remove, trash } = await openForRemoval(root);
    await remove('trash', 'file');
    shell(trash, 'rm files/file; echo theirs > files/file');

    expect((await service.undoLast()).failures[0].message).toBe('it is no longer in the trash');
    expect(namesIn(root)).toEqual([]);
  });
});

test.runIf(isLinux)('entries of one name all keep their place in the trash', async () => {
  const folders = Array.from({ length: 12 }, (_, number) => `project${number}`);
  const root = makeTree(Object.fromEntries(folders.map((name) => [name, { 'a.txt': name }])));
  const { service, remove, inTrash } = await openForRemoval(root);

  await remove('trash', ...folders.map((name) => `${name}/a.txt`));
  expect(inTrash()).toHaveLength(12);
  await service.undoLast();
  for (const name of folders) expect(fs.readFileSync(join(root, name, 'a.txt'), 'utf8')).toBe(name);
});

describe.runIf(testsAll)('with other programs', () => {
  test('our record is the one that gio writes, and trash-cli restores from it', async () => {
    const name = '100% größe\n"x".txt';
    const root = makeTree({ [name]: 'content' });
    const { remove, trash } = await openForRemoval(root);
    const info = join(trash, 'info', `${name}.trashinfo`);

    await remove('trash', name);
    const ours = pathIn(info);
    run('trash-restore', [], { cwd: root, input: '0\n' });
    expect(fs.readFileSync(join(root, name), 'utf8')).toBe('content');

    run('gio', ['trash', join(root, name)]);
    expect(pathIn(info)).toBe(ours);
  });

  test('emptying takes what they have trashed, and its records', async () => {
    const root = makeTree({ first: { inner: 8192 }, second: 4096 });
    const { service, remove, trash } = await openForRemoval(root);
    run('gio', ['trash', join(root, 'first')]);
    run('trash-put', [join(root, 'second')]);

    expect(await service.trashSummary()).toMatchObject({ count: 2, frees: { atLeast: 16_384 } });
    expect(await remove('emptyTrash')).toMatchObject({ removedCount: 2, failures: [] });
    expect([...namesIn(`${trash}/files`), ...namesIn(`${trash}/info`)]).toEqual([]);
  });
});

describe.runIf(canMount)('on another volume', () => {
  test.each([
    ['true', '.Trash-0'],
    ['mkdir -m 1777 .Trash', '.Trash/0'],
    ['mkdir -m 777 .Trash', '.Trash-0'],
    ['mkdir -m 1777 real; ln -s real .Trash', '.Trash-0'],
  ])('after "%s" the trash is %s, and trash-cli finds it', async (setUp, trash) => {
    const drive = fill(newVolume('ext4'), { docs: { 'a b': 'content' } });
    shell(drive, setUp);
    const { remove, inTrash } = await openForRemoval(join(drive, 'docs'));

    await remove('trash', 'a b');
    expect(inTrash()).toEqual([]);
    expect(pathIn(join(drive, trash, 'info/a b.trashinfo'))).toBe(
      '[Trash Info]\nPath=docs/a%20b\nDeletionDate=',
    );
    expect(run('trash-list', [])).toContain(`${drive}/docs/a b`);

    await remove('emptyTrash');
    expect(namesIn(join(drive, trash, 'files'))).toEqual([]);
  });

  test('a trash that is a link is neither filled nor emptied', async () => {
    const drive = fill(tmpfs(join(makeTree(), 'drive')), {
      file: 1,
      other: { files: { precious: 1 }, info: {} },
      '.Trash-0': symlinkTo('other'),
    });
    const { remove, review } = await openForRemoval(drive);

    expect((await remove('trash', 'file')).failures[0].message).toMatch(/no trash can be made/);
    expect((await review('emptyTrash')).count).toBe(0);
  });

  test('a btrfs subvolume gets a trash of its own', async () => {
    const drive = newVolume('btrfs');
    shell(drive, 'btrfs subvolume create sub; echo content > sub/file');
    const { service, remove } = await openForRemoval(drive);

    expect((await remove('trash', 'sub/file')).failures).toEqual([]);
    expect((await service.undoLast()).restored).toEqual([join(drive, 'sub/file')]);

    await remove('trash', 'sub/file');
    const review = await service.review({ kind: 'emptyTrash', root: '', paths: [] });
    expect(review.items).toMatchObject([{ origin: join(drive, 'sub/file') }]);
    await service.remove(review);
    expect(await service.undoLast()).toEqual({ restored: [], failures: [] });
  });
});
