/** What a move keeps and what its review says, held to find, getfattr and df. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { deep } from '../../../test/awkward';
import { PROJECT } from '../../../test/command';
import {
  bindfs,
  canMount,
  exfat,
  mount,
  newVolume,
  otherVolume,
  tmpfs,
} from '../../../test/mounts';
import { contentsOf, detailsOf, openForMoving } from '../../../test/moving';
import { namesIn, openForRemoval } from '../../../test/removal';
import { fill, hardLinkTo, makeTree, manyFiles, shell, symlinkTo } from '../../../test/trees';
import { df, isLinux, isRoot, testsAll } from '../../../test/truth';

const MB = 2 ** 20;

const obstaclesIn = ({ items }) =>
  Object.fromEntries(
    items.map(({ path, obstacle }) => [path.split('/').at(-1), obstacle?.message]),
  );

/** User 1234 may read, as the kernel stores an access list. */
const ACL =
  '0x0200000001000600ffffffff02000400d204000004000400ffffffff10000400ffffffff20000000ffffffff';

function awkwardTree(): string {
  const root = makeTree({
    album: {
      ...manyFiles(70, 'photo', 100),
      film: (path) => fs.writeFileSync(path, Buffer.alloc(17 * MB, 'scene')),
      twin: hardLinkTo('photo1'),
      locked: { inner: 'x', empty: {} },
      near: symlinkTo('photo2'),
      broken: symlinkTo('/no/such/place'),
    },
    single: hardLinkTo('album/photo3'),
  });
  shell(
    join(root, 'album'),
    `printf x > $'caf\\xe9'; mkfifo pipe; chmod 751 photo4; chmod 400 photo5
     truncate -s 5M holes; printf middle >> holes; truncate -s 40M holes
     ${isRoot ? 'chown -h 1234:567 photo6 near locked; chmod 4755 photo6' : ''}
     ${canMount ? `setfattr -n user.tag -v red photo5 locked; setfattr -n system.posix_acl_access -v ${ACL} photo7` : ''}
     chmod 555 locked; touch -h -d '2001-02-03 04:05:06.123456789' near locked photo8 .`,
  );
  return root;
}

describe.runIf(isLinux)('a move', () => {
  test('within a volume is a rename, and can leave a link that Undo takes away', async () => {
    const root = makeTree({ film: { reel: 5000 }, shelf: {} });
    const [before, { ino }] = [contentsOf(root), fs.statSync(join(root, 'film'))];
    const { service, review, sizes } = await openForMoving(root, join(root, 'shelf'));

    const asked = await review('film');
    expect(asked).toMatchObject({
      frees: { atMost: 0 },
      destination: { copiedCount: 0, needs: 0 },
    });
    const { outcome } = await service.remove({ ...asked, leavesLink: true });
    expect(outcome).toMatchObject({
      removedCount: 1,
      freed: undefined,
      canUndo: true,
      failures: [],
    });
    expect(fs.statSync(join(root, 'shelf/film')).ino).toBe(ino);
    expect(fs.readlinkSync(join(root, 'film'))).toBe(join(root, 'shelf/film'));
    await expect.poll(async () => (await sizes()).shelf).toBe(5000);

    expect(await service.undoLast()).toEqual({ restored: [join(root, 'film')], failures: [] });
    expect(contentsOf(root)).toBe(before);
  });

  test('to another volume keeps everything, and so does Put Back', async () => {
    const [root, drive] = [awkwardTree(), otherVolume()];
    if (canMount) shell(drive, `setfattr -n system.posix_acl_default -v ${ACL} .`);
    const before = detailsOf(root);
    const { service, review } = await openForMoving(root, drive);

    const asked = await review('album', 'single');
    expect(asked.items.map(({ obstacle, losses }) => obstacle ?? losses)).toEqual([
      undefined,
      undefined,
    ]);
    expect(asked.destination.needs / MB).toBeCloseTo(17, -0.3);
    expect((await service.remove(asked)).outcome).toMatchObject({ removedCount: 2, failures: [] });
    expect([namesIn(root), detailsOf(drive)]).toEqual([[], before]);
    expect(fs.statSync(join(drive, 'album/holes')).blocks).toBeLessThan(100);

    expect((await service.undoLast()).failures).toEqual([]);
    expect([namesIn(drive), detailsOf(root)]).toEqual([[], before]);
  });

  test.runIf(testsAll)(
    'takes a tree that is deeper than a path may be long',
    async () => {
      const [root, drive] = [deep(), otherVolume()];
      const { move } = await openForMoving(root, drive);

      expect(await move('ab')).toMatchObject({ removedCount: 1, failures: [] });
      expect(shell(drive, 'find . -type f -execdir cat {} +')).toBe('12345');
    },
    60_000,
  );

  test('is undone step by step, and never over something new', async () => {
    const [root, drive] = [makeTree({ a: { x: 'one' }, b: 'two', shelf: {} }), otherVolume()];
    const { service, move } = await openForMoving(root, drive);
    await service.remove(
      await service.review({
        kind: 'move',
        root: '',
        paths: ['a'],
        destination: join(root, 'shelf'),
      }),
    );
    await service.remove({
      ...(await service.review({ kind: 'move', root: '', paths: ['shelf/a'], destination: drive })),
      leavesLink: true,
    });
    await move('b');

    fill(root, { b: 'new' });
    expect((await service.undoLast()).failures).toMatchObject([{ code: 'EEXIST' }]);
    expect(shell(root, `cat b "${drive}/b"; rm b`)).toBe('newtwo');

    for (const path of ['b', 'shelf/a', 'a'])
      expect((await service.undoLast()).restored).toEqual([join(root, path)]);
    expect([shell(root, 'cat a/x b'), namesIn(drive), namesIn(join(root, 'shelf'))]).toEqual([
      'onetwo',
      [],
      [],
    ]);
  });
});

describe.runIf(isLinux)('the review of a move', () => {
  test('refuses what cannot go there, and takes another destination', async () => {
    const root = makeTree({
      outer: { shelf: { here: 1, taken: 1 } },
      taken: 2,
      p: { same: 1 },
      q: { same: 1 },
    });
    const { service, review } = await openForMoving(root, join(root, 'outer/shelf'));

    expect(obstaclesIn(await review('outer'))).toEqual({
      outer: 'The destination lies inside it.',
    });
    expect(obstaclesIn(await review('outer/shelf/here', 'taken'))).toEqual({
      here: 'It is in that folder already.',
      taken: 'Something there has that name already.',
    });
    expect(await review('p/same', 'q/same')).toMatchObject({ removableCount: 1, count: 2 });

    const old = await review('taken');
    for (const [destination, words] of [
      ['q/same', 'not a folder'],
      ['absent', 'no such file'],
    ]) {
      const again = await service.changeDestination({
        destination: join(root, destination),
        leavesLink: false,
      });
      expect(obstaclesIn(again).taken).toContain(words);
    }
    const last = await service.changeDestination({
      destination: join(root, 'p'),
      leavesLink: false,
    });
    expect(last.id).not.toBe(old.id);
    await service.remove(last);
    expect(namesIn(join(root, 'p'))).toEqual(['same', 'taken']);
  });

  test('names the links that will break, and the files that are open', async () => {
    const root = makeTree({
      stays: 1,
      goes: 1,
      item: {
        file: 1,
        within: symlinkTo('file'),
        along: symlinkTo('../goes'),
        out: symlinkTo('../stays'),
      },
    });
    fs.symlinkSync(join(root, 'item/file'), join(root, 'item/full'));
    const held = fs.openSync(join(root, 'item/file'), 'a');
    onTestFinished(() => fs.closeSync(held));
    const { review } = await openForMoving(root, otherVolume());

    expect((await review('item', 'goes')).items[0]).toMatchObject({
      warning: expect.stringContaining('A program has file open'),
      losses: [
        expect.stringMatching(/lead out of it will break: out\.$/),
        expect.stringMatching(/old place.*: full\.$/),
      ],
    });
  });
});

describe.runIf(canMount)('on real volumes', () => {
  test('exFAT refuses what would lose content, and warns of the rest', async () => {
    const root = makeTree({
      linked: { link: symlinkTo('x') },
      folded: { Read: 1, read: 2 },
      colon: { 'a:b': 1 },
      piped: (path) => shell(fill(path, {}), 'mkfifo pipe'),
      bytes: (path) => shell(fill(path, {}), `printf x > $'caf\\xe9'`),
      large: 70 * MB,
      CARD: 1,
      fine: { één: 'text', two: hardLinkTo('één'), sub: {} },
      p: { Twin: 1 },
      q: { twin: 1 },
    });
    shell(
      join(root, 'fine'),
      'truncate -s 2M holes; setfattr -n user.tag -v red één; chmod 600 holes; chown 1234 sub',
    );
    const card = fill(exfat(), { card: 1 });
    const before = contentsOf(join(root, 'fine'));
    const { service, review } = await openForMoving(root, card);

    const asked = await review(
      ...namesIn(root).filter((name) => name.length > 1),
      'p/Twin',
      'q/twin',
    );
    expect(obstaclesIn(asked)).toEqual({
      linked: 'The destination cannot hold links: link.',
      folded: expect.stringMatching(/cannot tell read from Read/i),
      colon: 'The destination does not allow such a name: a:b.',
      piped: 'The destination cannot hold sockets, pipes or devices: pipe.',
      bytes: 'The destination does not allow such a name: caf\\xe9.',
      large: 'It does not fit there.',
      CARD: 'Something there has that name already.',
      twin: expect.stringContaining('goes there under the same name'),
    });
    const fine = asked.items.find(({ path }) => path.endsWith('fine'));
    expect(fine.losses.join(' ')).toMatch(
      /permissions, owners or exact times.*Extended attributes.*Hard links.*holes in holes/,
    );
    expect(namesIn(card)).toEqual(['card']);

    expect((await service.remove(asked)).outcome).toMatchObject({ removedCount: 2, failures: [] });
    expect(contentsOf(join(card, 'fine'))).toBe(before);

    // exFAT shows everything as open to all, which must not come back with the files.
    expect((await service.undoLast()).failures).toEqual([]);
    expect(contentsOf(join(root, 'fine'))).toBe(before);
    expect(shell(root, 'stat -c %a fine fine/holes')).toBe('755\n600\n');
  });

  test('a file larger than the file system allows is refused, and a smaller sparse one is quick', async () => {
    const root = makeTree();
    shell(root, 'truncate -s 5T huge; truncate -s 1T large; printf end >> large');
    const image = join(makeTree(), 'image');
    shell(root, `truncate -s 64M ${image}; mkfs.ext4 -q -b 1024 ${image}`);
    const drive = mount(join(makeTree(), 'drive'), ['-o', 'loop', image]);
    const { service, review } = await openForMoving(root, drive);

    const asked = await review('huge', 'large');
    expect(obstaclesIn(asked)).toEqual({
      huge: 'The destination cannot hold a file so large: huge.',
    });
    expect((await service.remove(asked)).outcome.failures).toEqual([]);
    expect(shell(drive, 'tail -c 3 large')).toBe('end');
  });

  test('a read-only destination is refused, and so is the item itself under another path', async () => {
    const root = makeTree({ item: { sub: { file: 1 } } });
    const readOnly = tmpfs(join(makeTree(), 'disc'), '1m,ro');
    const aliases = [
      mount(join(makeTree(), 'bind'), ['--bind', join(root, 'item/sub')]),
      bindfs(join(root, 'item'), join(makeTree(), 'fuse')),
    ];
    const { service } = await openForRemoval(root);
    const obstacleAt = async (destination: string) =>
      obstaclesIn(await service.review({ kind: 'move', root: '', paths: ['item'], destination }))
        .item;

    expect(await obstacleAt(readOnly)).toBe(
      'The destination cannot be used: the disk is read-only.',
    );
    for (const alias of aliases)
      expect(await obstacleAt(alias)).toBe('The destination lies inside it.');
    expect(await obstacleAt(bindfs(root, join(makeTree(), 'all')))).toBe(
      'Something there has that name already.',
    );
  });

  test('an overlay that refuses the rename gets a copy', async () => {
    const layers = makeTree({ lower: { item: { file: 'text' }, shelf: {} }, upper: {}, work: {} });
    const options = `lowerdir=${layers}/lower,upperdir=${layers}/upper,workdir=${layers}/work,redirect_dir=off`;
    const root = mount(join(makeTree(), 'merged'), ['-t', 'overlay', '-o', options, 'overlay']);
    const { move } = await openForMoving(root, join(root, 'shelf'));

    expect(await move('item')).toMatchObject({ removedCount: 1, failures: [] });
    expect(shell(root, 'ls -A . shelf; cat shelf/item/file')).toBe(
      '.:\nshelf\n\nshelf:\nitem\ntext',
    );
  });

  test('the outcome has what df says came free, which an open file holds back', async () => {
    const root = fill(newVolume('ext4'), { moved: 8 * MB, deleted: 4 * MB, open: 4 * MB });
    const { service, move } = await openForMoving(root, otherVolume());
    const remove = async (path: string) =>
      (await service.remove(await service.review({ kind: 'delete', root: '', paths: [path] })))
        .outcome;
    const held = fs.openSync(join(root, 'open'), 'r');
    onTestFinished(() => fs.closeSync(held));

    for (const [act, bytes] of [
      [() => move('moved'), 8 * MB],
      [() => remove('deleted'), 4 * MB],
      [() => remove('open'), 0],
    ]) {
      const { used } = df(root);
      const { freed } = await act();
      expect([freed / MB, (used - df(root).used) / MB]).toEqual([
        expect.closeTo(bytes / MB, 1),
        expect.closeTo(bytes / MB, 1),
      ]);
    }
  });

  test('an ordinary user moves read-only folders, and is told what is out of reach', () => {
    const root = makeTree({
      own: { locked: { file: 'text' } },
      mixed: { theirs: 'x' },
      secret: { file: 1 },
      guarded: { sub: { file: 1 } },
    });
    const drive = otherVolume();
    shell(
      root,
      `chown -R nobody: . "${drive}"; setfattr -n user.tag -v red own/locked/file; chmod 444 own/locked/file; chmod 555 own/locked own
      chown root secret/file mixed/theirs guarded/sub; chmod 600 secret/file; chmod 4755 mixed/theirs`,
    );
    const own = detailsOf(join(root, 'own'));

    const steps = [[{ kind: 'move', destination: drive }, 'own', 'mixed', 'secret', 'guarded']];
    const args = ['--import', 'tsx', 'test/remove-as-nobody.ts', root, JSON.stringify(steps)];
    const { stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: PROJECT,
      encoding: 'utf8',
    });
    const [{ review, outcome }] = JSON.parse(stdout || stderr);

    expect(obstaclesIn(review)).toEqual({
      secret: `${root}/secret/file cannot be read: permission denied.`,
      guarded: 'You may not delete all that it holds, such as file.',
    });
    expect(review.items.find(({ path }) => path.endsWith('mixed')).losses[0]).toContain('owners');
    expect(outcome).toMatchObject({ removedCount: 2, failures: [] });
    expect(detailsOf(join(drive, 'own'))).toBe(own);
    expect(shell(drive, 'stat -c "%a %U" mixed/theirs')).toBe('755 nobody\n');
  });
});
