/** The two steps of a removal: what the review says, and that nothing else is ever removed. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { basename, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openRootHandle } from '../../native/backends/open-root';
import { eventually } from '../../test/live';
import { canMount, makeImage, mount, newVolume, tmpfs } from '../../test/mounts';
import { namesIn, openForRemoval, stubHome } from '../../test/removal';
import { scanned } from '../../test/scanning';
import { openSession, RULES, VIEW } from '../../test/session';
import { snapshotOf } from '../../test/stored';
import { fill, hardLinkTo, makeTree, manyFiles, shell, symlinkTo } from '../../test/trees';
import { du, isLinux } from '../../test/truth';
import { scanSource } from '../formats/open-source';
import { VisitStore } from '../history/visits/visit-store';
import { createPlaceWarnings } from './review/warnings';

const sample = () =>
  makeTree({
    a: { one: 100, two: hardLinkTo('one'), sub: { big: 9000 } },
    file: 10,
    link: symlinkTo('a'),
  });

describe.runIf(isLinux).each(['trash', 'delete'])('%s', (kind) => {
  test('says what is where, removes that, and updates the totals', async () => {
    const root = sample();
    const { service, review, sizes } = await openForRemoval(root);

    const asked = await review(kind, 'a', 'a/one', 'link');
    expect(asked).toMatchObject({
      count: 2,
      removableCount: 2,
      frees: { atLeast: du(join(root, 'a')) },
    });
    expect(asked.items).toMatchObject([
      { path: join(root, 'a'), size: 9100, files: 3, folders: 1, largest: ['sub', 'one', 'two'] },
      { path: join(root, 'link'), type: 'symlink', hasChanged: false },
    ]);
    expect(namesIn(root)).toHaveLength(3);

    expect((await service.remove(asked)).outcome).toMatchObject({ removedCount: 2, failures: [] });
    expect(namesIn(root)).toEqual(['file']);
    expect(await sizes()).toEqual({ '': 10, file: 10 });
    await expect(service.remove(asked)).rejects.toThrow('out of date');
  });

  test('never takes the open folder, or one above it', async () => {
    const { service, review } = await openForRemoval(sample());
    await expect(review(kind, '')).rejects.toThrow('open folder itself');
    await expect(service.review({ kind, root: 'a/sub', paths: ['a'] })).rejects.toThrow(
      'open folder',
    );
  });

  test('measures again before asking, and shows the tree afresh', async () => {
    const root = makeTree({ work: { old: 1 } });
    const { review, sizes } = await openForRemoval(root);
    shell(root, 'rm -r work; mkdir -p work/new; truncate -s 9000000 work/new/draft');

    expect((await review(kind, 'work')).items).toMatchObject([{ size: 9e6, hasChanged: true }]);
    await eventually(sizes).toEqual({ '': 9e6, work: 9e6 });
  });

  test.each([
    ['file', 'rm file; printf 0123456789 > file'],
    ['a', 'rm -r a; mkdir a'],
    ['a', 'echo new > a/sub/draft'],
    ['a', 'echo more >> a/sub/big'],
    ['a', 'mv a/one a/uno'],
    ['a', 'mv a/sub/big x; cp -p x a/sub/big; rm x'],
    ['a/one', 'mv a b; ln -s b a'],
  ])('asks again about %s after "%s"', async (path, change) => {
    const root = sample();
    const { service, review } = await openForRemoval(root);
    const asked = await review(kind, path, 'link');
    const listing = () => shell(root, 'find . | sort');
    shell(root, change);
    const before = listing();

    const reply = await service.remove(asked);
    expect(reply.outcome).toBeUndefined();
    expect(reply.review.items[0]).toMatchObject({ path: join(root, path), hasChanged: true });
    expect(listing()).toBe(before);
    expect((await service.remove(reply.review)).outcome.failures).toEqual([]);
  });

  test('a copy that keeps growing goes once the user has been told', async () => {
    const root = makeTree();
    shell(root, 'echo first > log; touch -d 2020-01-01 log');
    const { service, review } = await openForRemoval(root);
    const append = () => fs.appendFileSync(join(root, 'log'), 'more');

    append();
    const asked = await review(kind, 'log');
    append();
    const again = (await service.remove(asked)).review;
    expect(again.items[0].beingWritten).toEqual([join(root, 'log')]);
    append();
    expect((await service.remove(again)).outcome.removedCount).toBe(1);
  });

  test('being told of one growing file does not cover the others', async () => {
    const root = makeTree({ work: { log: 1, thesis: 1 } });
    const { service, review } = await openForRemoval(root);
    const asked = await review(kind, 'work');

    shell(root, 'echo more >> work/log');
    const second = (await service.remove(asked)).review;
    shell(root, 'echo chapter >> work/thesis');
    expect((await service.remove(second)).review.items[0].beingWritten).toHaveLength(2);
  });

  test.runIf(canMount)('refuses a read-only btrfs snapshot', async () => {
    const drive = newVolume('btrfs');
    shell(
      drive,
      'btrfs subvolume create sub; touch sub/file; btrfs subvolume snapshot -r sub snap',
    );
    const { items } = await (await openForRemoval(drive)).review(kind, 'snap');
    expect(items[0].obstacle).toEqual({ message: 'It is on a read-only volume.' });
  });

  test('counts and removes what the scan excludes', async () => {
    const root = makeTree({ folder: { 'big.iso': 5000 } });
    const request = { rules: { ...RULES, exclude: ['*.iso'] } };
    const { review, remove } = await openForRemoval(root, { request });

    expect((await review(kind, 'folder')).items).toMatchObject([{ size: 5000, hasChanged: false }]);
    expect((await remove(kind, 'folder')).removedCount).toBe(1);
  });

  test.runIf(canMount)('refuses a folder with a mount in it, and names the mount', async () => {
    const root = makeTree({ deep: { er: {} }, late: {}, bound: { file: 1 }, plain: 1 });
    const drive = fill(tmpfs(join(root, 'deep/er/drive')), { precious: 1 });
    execFileSync('mount', ['--bind', join(drive, 'precious'), join(root, 'bound/file')]);
    const { service, review } = await openForRemoval(root);

    const asked = await review(kind, 'deep', 'bound', 'late', 'plain');
    execFileSync('umount', [join(root, 'bound/file')]);
    const messages = asked.items.flatMap(({ obstacle }) => obstacle?.message ?? []).join();
    expect(messages).toContain(`${drive} is mounted inside it`);
    expect(messages).toContain(`${root}/bound/file is mounted inside it`);

    tmpfs(join(root, 'late/drive'));
    const again = (await service.remove(asked)).review;
    expect(again).toMatchObject({ count: 4, removableCount: 1, deletableCount: 0 });
    await service.remove(again);
    expect([namesIn(root), namesIn(drive)]).toEqual([['bound', 'deep', 'late'], ['precious']]);
  });

  test.runIf(canMount)('says before asking that a volume is read-only', async () => {
    const root = fill(tmpfs(join(makeTree(), 'drive')), { file: 1 });
    execFileSync('mount', ['-o', 'remount,ro', root]);

    const asked = await (await openForRemoval(root)).review(kind, 'file');
    expect(asked).toMatchObject({ removableCount: 0, deletableCount: 0 });
    expect(asked.items[0].obstacle.message).toBe('It is on a read-only volume.');
  });

  test.runIf(canMount)('works on exFAT after a remount has renumbered everything', async () => {
    const point = join(makeTree(), 'card');
    const args = ['-t', 'exfat-fuse', '-o', 'loop', makeImage('exfat')];
    const root = fill(mount(point, args), { photos: { a: 1, b: { inner: 2 }, c: 3 } });
    const { remove } = await openForRemoval(join(root, 'photos'));

    execFileSync('umount', [point]);
    fs.statSync(join(mount(point, args), 'photos/c'));
    expect(await remove(kind, 'a', 'b')).toMatchObject({ removedCount: 2, failures: [] });
    expect(namesIn(join(root, 'photos'))).toEqual(['c']);
  });
});

test.runIf(isLinux)(
  'what is trashed inside home moves to a marked row, and is no growth',
  async () => {
    const home = makeTree({ video: 900_000 });
    const store = new VisitStore(makeTree());
    const options = { home, host: { store }, request: { remember: true } };
    const { service, remove, rows, trash, close } = await openForRemoval(home, options);

    await remove('trash', 'video');
    const total = 900_000 + fs.statSync(join(trash, 'info/video.trashinfo')).size;
    await service.setExpanded({ paths: ['.local', '.local/share'], expanded: true });
    await eventually(rows).toMatchObject([{ size: total }, {}, {}, { isTrash: true, size: total }]);

    await eventually(async () => (await store.summaryOf(home))?.latest.size).toBe(total);
    close();
    const next = await openForRemoval(home, options);
    await next.service.compare({});
    await eventually(async () => (await next.rows())[0].change).toEqual({ size: 0, allocated: 0 });
  },
);

test.runIf(isLinux)('what is in the trash is offered for deleting, with its record', async () => {
  const home = makeTree({ old: 1, other: 1 });
  const { service, review, remove, trash } = await openForRemoval(home, { home });
  await remove('trash', 'old', 'other');

  for (const path of ['.local', '.local/share/Trash', '.local/share/Trash/files/old']) {
    expect(await review('trash', path)).toMatchObject({ removableCount: 0, deletableCount: 1 });
  }
  await service.remove(await service.reviewUntrashable());
  expect(namesIn(join(trash, 'files'))).toEqual(['other']);
  expect(namesIn(join(trash, 'info'))).toEqual(['other.trashinfo']);
});

test("with a system's trash that tells no place there is no undo, and a refusal deletes nothing", async () => {
  const [root, bin] = [makeTree({ taken: 1, refused: 1 }), makeTree()];
  async function trash(path) {
    if (basename(path) === 'refused') throw new Error('no trash here');
    fs.renameSync(path, join(bin, basename(path)));
  }
  const { remove } = await openForRemoval(root, { host: { fileActions: { trash } } });

  expect(await remove('trash', 'taken', 'refused')).toMatchObject({
    ...{ removedCount: 1, canUndo: false, deletableCount: 1 },
    failures: [{ path: join(root, 'refused'), message: 'no trash here' }],
  });
  expect([namesIn(root), namesIn(bin)]).toEqual([['refused'], ['taken']]);
});

test('deleting for good is not offered for a file that is merely locked', async () => {
  const locks = vi.spyOn(await import('./trash/locks'), 'isLocked').mockResolvedValue(true);
  onTestFinished(() => locks.mockRestore());
  const trash = () => Promise.reject(new Error('Failed to perform delete operation'));
  const host = { fileActions: { trash } };
  const { remove } = await openForRemoval(makeTree({ file: 1 }), { host });

  expect(await remove('trash', 'file')).toMatchObject({
    deletableCount: 0,
    failures: [{ code: 'EBUSY' }],
  });
});

test.runIf(isLinux)('warns before system folders and the main folders of home', () => {
  const { home } = stubHome(
    makeTree({ '.config': { 'user-dirs.dirs': 'XDG_PICTURES_DIR="$HOME/Bilder"\n' } }),
  );
  const warningsFor = createPlaceWarnings();
  const warningFor = (path: string): string | undefined => warningsFor(path)[0];

  for (const path of ['/usr', '/usr/lib/x', '/etc/fstab', '/var', '/var/lib/dpkg']) {
    expect(warningFor(path), path).toMatch(/system/);
  }
  for (const name of ['Documents', 'Bilder', '.ssh', '.local']) {
    expect(warningFor(join(home, name)), name).toMatch(/main folders/);
  }
  expect(warningFor('/home/another')).toMatch(/another user/);
  expect(warningFor(home)).toMatch(/whole home/);
  for (const path of [`${home}/Documents/old`, `${home}/.cache`, '/usr2', '/var/cache/apt']) {
    expect(warningFor(path), path).toBeUndefined();
  }
});

test.runIf(isLinux)(
  'an undo straight after a cancel puts back what that trashing moved',
  async () => {
    const root = makeTree({ old: 1, ...manyFiles(300) });
    const { service, review, remove, inTrash } = await openForRemoval(root);
    await remove('trash', 'old');

    const removing = service.remove(await review('trash', ...Object.keys(manyFiles(300))));
    while (inTrash().length < 3) await setImmediate();
    service.cancelRemoval();
    await Promise.all([service.undoLast(), removing]);
    expect(inTrash()).toEqual(['old']);
  },
);

test.runIf(isLinux)('a folder that is merely named like a trash is none', async () => {
  const { remove } = await openForRemoval(makeTree({ copy: { '.Trash-0': { file: 1 } } }));
  expect((await remove('trash', 'copy/.Trash-0/file')).removedCount).toBe(1);
});

test('a server does not tell the size of what it excludes', async () => {
  const root = makeTree({ a: { secret: { file: 1e6 } } });
  const source = scanSource(await openRootHandle(root), { ...RULES, exclude: ['secret'] });
  const { service, sizes } = await openSession(root, {
    served: { location: root, open: () => source },
  });
  await eventually(sizes).toEqual({ '': 0, a: 0 });

  for (const path of ['a', 'a/secret']) {
    expect((await service.frees({ paths: [path], asker: 'selection' })).allocated).toBeLessThan(
      1e5,
    );
  }
});

test('only what has a row counts as shown', async () => {
  const { service } = await openForRemoval(makeTree({ '.ssh': { key: 1 }, z: 1 }));
  await service.setExpanded({ paths: ['.ssh'], expanded: true });
  const paths = ['.ssh', '.ssh/key', 'z', 'gone'];

  expect(await service.shown({ view: VIEW, paths })).toEqual(['.ssh', '.ssh/key', 'z']);
  expect(await service.shown({ view: { ...VIEW, showHidden: false }, paths })).toEqual(['z']);
});

test('a server and a snapshot allow no actions', async () => {
  const root = makeTree({ file: 1 });
  const snapshot = join(makeTree(), 'snapshot');
  fs.writeFileSync(snapshot, await snapshotOf((await scanned(root)).tree));
  stubHome();

  for (const { service } of [
    await openSession(root),
    await openSession(snapshot, { fileActions: {} }),
  ]) {
    for (const attempt of [
      ...['trash', 'delete', 'emptyTrash'].map((kind) =>
        service.review({ kind, root: '', paths: ['file'] }),
      ),
      ...[service.reviewUntrashable(), service.remove({ id: 1 }), service.undoLast()],
      ...[service.openTrash(), service.launch({ how: 'open', paths: ['file'] })],
    ]) {
      await expect(attempt).rejects.toMatchObject({ code: 'EROFS' });
    }
  }
});
