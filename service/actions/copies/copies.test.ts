/** Finding duplicates in a session, removing them, and sharing their blocks. */
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { engine } from '../../../native/backends/chosen';
import { eventually } from '../../../test/live';
import { bindfs, canMount, newVolume } from '../../../test/mounts';
import { namesIn, openForRemoval, requestFor } from '../../../test/removal';
import { openSession } from '../../../test/session';
import { makeTree, shell, symlinkTo } from '../../../test/trees';
import { df, isLinux } from '../../../test/truth';

const SEARCH = { root: '', minSize: 0, looksInsideProtected: false };
const CHANGE_MIDDLE = (file: string) =>
  `touch -r ${file} time; printf x | dd of=${file} bs=1 seek=50000 conv=notrunc status=none; touch -r time ${file}; rm time`;

async function reviewCopies(root: string, keepers: Record<string, string>, ...others: string[]) {
  const session = await openForRemoval(root);
  const review = await session.service.review(requestFor('delete', keepers, others));
  return { ...session, review, confirm: () => session.service.remove(review) };
}

const obstaclesIn = ({ items }) => items.flatMap(({ obstacle }) => obstacle?.message ?? []);

describe.runIf(isLinux)('removing duplicates', () => {
  const folder = () => ({ file: 100_000, empty: 0, link: symlinkTo('file'), deep: { small: 5 } });

  test('takes files and folders, names their keepers, and ends their groups', async () => {
    const root = makeTree({ a: folder(), b: folder(), x: 9, y: 9 });
    const { service, review, confirm } = await reviewCopies(root, { b: 'a', y: 'x' });
    await service.findDuplicates(SEARCH);
    expect((await service.duplicates({ count: 9 })).groupCount).toBe(2);
    expect(review.items.map(({ keeper }) => keeper)).toEqual([join(root, 'a'), join(root, 'x')]);

    expect((await confirm()).outcome.removedCount).toBe(2);
    expect(namesIn(root)).toEqual(['a', 'x']);
    expect(await service.duplicates({ count: 9 })).toMatchObject({
      groups: [],
      frees: { atMost: 0 },
    });
  });

  test.each([
    [{ 'a/file': 'b/file', 'b/file': 'a/file' }, []],
    [{ 'b/file': 'a/file' }, ['a']],
    [{ 'b/file': 'a/file' }, ['a', 'b']],
    [{ b: 'a' }, ['a/deep']],
  ])('leaves the last copy, given %j and %j', async (keepers, others) => {
    const root = makeTree({ a: folder(), b: folder() });
    const { review, confirm } = await reviewCopies(root, keepers, ...others);
    expect(obstaclesIn(review)[0]).toContain('No copy would be left');

    await confirm();
    expect(shell(root, 'find . -type f -printf "%f\\n" | sort -u')).toBe('empty\nfile\nsmall\n');
  });

  test('spares the keeper, and not its copy, when both are asked for', async () => {
    const root = makeTree({ x: 9, y: 9 });
    await (await reviewCopies(root, { y: 'x' }, 'x')).confirm();
    expect(namesIn(root)).toEqual(['x']);
  });

  test('lists what is left when the suggested keeper is the one that goes', async () => {
    const root = makeTree({ a: folder(), b: folder(), stray: 100_000 });
    const { service, confirm } = await reviewCopies(root, { a: 'b' });
    await service.findDuplicates(SEARCH);
    await confirm();

    const { groups } = await service.duplicates({ count: 9 });
    expect(groups.map(({ entries }) => entries.map(({ path }) => path).sort())).toEqual([
      ['b/file', 'stray'],
    ]);
  });

  test('follows a keeper that goes as a copy itself', async () => {
    const root = makeTree({ a: folder(), b: folder(), stray: 100_000 });
    await (await reviewCopies(root, { b: 'a', stray: 'b/file' })).confirm();
    expect(namesIn(root)).toEqual(['a']);
  });

  test.each([
    [CHANGE_MIDDLE('a/file'), 'the contents differ'],
    [CHANGE_MIDDLE('b/file'), 'the contents differ'],
    ['rm a/deep/small', 'no longer there'],
    ['ln -sfn other a/link', 'the contents differ'],
    ['rm a/file; ln -s ../b/file a/file', 'no longer there'],
    ['rm -r a; ln -s b a', 'no longer there'],
  ])('compares just before it acts: %s', async (script, cause) => {
    const root = makeTree({ a: folder(), b: folder() });
    const { confirm } = await reviewCopies(root, { b: 'a' });
    shell(root, script);

    expect(obstaclesIn((await confirm()).review)).toEqual([expect.stringContaining(cause)]);
    expect(namesIn(join(root, 'b'))).toHaveLength(4);
  });

  test('needs another file as the keeper, though a folder may hold hard links', async () => {
    const root = makeTree({ a: folder(), x: 9 });
    shell(root, 'cp -al a b; ln x y');
    const { review } = await (await reviewCopies(root, { y: 'x' })).confirm();
    expect(obstaclesIn(review)[0]).toContain('one file');
    expect((await (await reviewCopies(root, { b: 'a' })).confirm()).outcome.removedCount).toBe(1);
  });

  test.runIf(canMount).each([
    [{ 'real/a': 'view/a' }, []],
    [{ 'real/a': 'view/b' }, ['real/b']],
  ])('sees through a second view of a folder, given %j and %j', async (keepers, others) => {
    const root = makeTree({ real: { a: 9, b: 9 } });
    bindfs(join(root, 'real'), join(root, 'view'));
    const { review } = await (await reviewCopies(root, keepers, ...others)).confirm();
    expect(obstaclesIn(review)).toHaveLength(1);
    expect(namesIn(join(root, 'real'))).toEqual(['a', 'b']);
  });
});

test.runIf(isLinux)('a search shows its groups as it goes, and can be stopped', async () => {
  const root = makeTree({ a: 9000, b: 9000 });
  shell(root, 'truncate -s 1T endless1 endless2');
  const { contents } = engine().backend;
  const { hash } = contents;
  const spy = vi
    .spyOn(contents, 'hash')
    .mockImplementation((rootPath, ranges, isBackground) =>
      ranges[0].start > 0 ? new Promise(() => {}) : hash(rootPath, ranges, isBackground),
    );
  onTestFinished(() => spy.mockRestore());
  const { service, status } = await openSession(root);
  expect(status().duplicates).toBeUndefined();

  const searching = service.findDuplicates(SEARCH);
  await eventually(async () => (await service.duplicates({ count: 9 }))?.groupCount).toBe(1);
  expect(status().duplicates.phase).toBe('reading');

  service.stopDuplicates();
  await searching;
  expect([status().duplicates.phase, (await service.duplicates({ count: 9 })).groupCount]).toEqual([
    'stopped',
    1,
  ]);
});

describe.runIf(canMount)('sharing blocks', () => {
  const MAKE = 'mkdir a; head -c 20000123 /dev/urandom > a/file; cp -a --reflink=never a b';

  test.each(['btrfs', 'xfs'] as const)(
    'on %s frees the space, and keeps every file',
    async (type) => {
      const root = newVolume(type);
      shell(root, MAKE);
      const { service } = await openForRemoval(root);
      await service.findDuplicates(SEARCH);
      const [before, { ino }] = [df(root).used, fs.statSync(join(root, 'b/file'))];
      expect(await service.duplicates({ count: 9 })).toMatchObject({
        canShareBlocks: true,
        groupCount: 1,
      });

      const outcome = await service.shareBlocks({ copies: [{ path: 'b', keeper: 'a' }] });
      expect(outcome).toMatchObject({ sharedCount: 1, failures: [] });
      expect(before - df(root).used).toBeGreaterThan(19_500_000);
      expect(fs.statSync(join(root, 'b/file'))).toMatchObject({ ino, nlink: 1 });
      shell(root, 'cmp a/file b/file');

      expect((await service.duplicates({ count: 9 })).groupCount).toBe(0);
      await service.findDuplicates(SEARCH);
      expect((await service.duplicates({ count: 9 })).groupCount).toBe(0);
    },
  );

  test.each([
    ['btrfs', CHANGE_MIDDLE('b/file').replace('printf x', 'printf xxxxxxxx'), 'EDIFFERS'],
    ['ext4', 'true', 'ENOTSUP'],
  ] as const)(
    'on %s, after "%s", fails with %s and changes nothing',
    async (type, script, code) => {
      const root = newVolume(type);
      shell(root, `${MAKE}; ${script}`);
      const state = () => shell(root, 'sha256sum b/file; stat -c "%i %h %y" b/file');
      const [before, { service }] = [state(), await openForRemoval(root)];

      const { failures } = await service.shareBlocks({
        copies: [{ path: 'b/file', keeper: 'a/file' }],
      });
      expect(failures).toMatchObject([{ code }]);
      expect(state()).toBe(before);
    },
  );
});

test('a read-only session shares no blocks', async () => {
  const { service } = await openSession(makeTree());
  await expect(service.shareBlocks({ copies: [] })).rejects.toThrow('read-only');
});
