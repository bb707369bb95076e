/** `dirscope frees`, held to what df shows after the deletion. */
import fs from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { asPlainUser, dirscope, dirscopeJson } from '../test/command';
import { bindfs, canMount, newVolume, tmpfs } from '../test/mounts';
import { fill, makeTree, shell, symlinkTo } from '../test/trees';
import { df, du, isLinux } from '../test/truth';

const MIB = 2 ** 20;
const data = (name: string, mebibytes: number) => `head -c ${mebibytes}M /dev/urandom > ${name}`;
const DAY1 = `mkdir day1; ${data('day1/a', 5)}; ${data('day1/b', 3)}; sync -f .`;

/** What is made, what is deleted, and whether the figure can be exact. */
const EVERYWHERE = [
  [DAY1, 'day1', true],
  [`${DAY1}; cp -al day1 day2; ${data('day2/own', 2)}`, 'day2', true],
  [`${DAY1}; cp -al day1 day2`, 'day1 day2 day1/a', true],
  [
    `truncate -s 50M sparse; fallocate -l 4M spare; ${DAY1}; ln -s day1 link`,
    'sparse spare link',
    true,
  ],
];
const WITH_REFLINKS = [
  [`${DAY1}; cp -a --reflink day1 day2`, 'day2', true],
  [
    `${DAY1}; cp --reflink day1/a c; dd if=/dev/urandom of=c bs=1M count=2 conv=notrunc status=none`,
    'c',
    true,
  ],
  [`${DAY1}; cp -a --reflink day1 day2`, 'day1 day2', false],
  [`${DAY1}; cp -a --reflink day1 day2; cp -a --reflink day1 day3`, 'day1 day2', false],
];
const ON_BTRFS = [
  [
    'btrfs subvolume create z; btrfs property set z compression zstd; (yes || true) | head -c 20M > z/text; btrfs subvolume snapshot z snap',
    'z/text',
    true,
  ],
  [
    `btrfs subvolume create sub; cd sub; ${DAY1}; btrfs subvolume snapshot . ../snap; ${data('day1/new', 2)}`,
    'sub/day1',
    true,
  ],
  [
    'mkdir z; btrfs property set z compression zstd; yes | head -c 20M > z/text || true',
    'z',
    false,
  ],
];

describe.runIf(canMount).each([
  ['ext4', EVERYWHERE],
  ['xfs', [...EVERYWHERE, ...WITH_REFLINKS]],
  ['btrfs', [...EVERYWHERE, ...WITH_REFLINKS, ...ON_BTRFS]],
])('on %s', (type, cases) => {
  let drive: string;
  beforeAll(() => {
    drive = newVolume(type);
  });

  test.each(cases)('after "%s", deleting %s', (make, paths, isExact) => {
    const cwd = fs.mkdtempSync(join(drive, 'case'));
    shell(cwd, make);
    const before = df(drive);

    const { atLeast, atMost, status } = dirscopeJson(['frees', ...paths.split(' ')], { cwd });
    shell(cwd, `rm -rf ${paths}`);
    const freed = before.used - df(drive).used;
    shell(drive, 'rm -rf case*');

    expect(status).toBe(0);
    expect(freed).toBeGreaterThan(atLeast - MIB);
    expect(freed).toBeLessThan(atMost + MIB);
    expect(atMost - atLeast < MIB).toBe(isExact);
  });
});

describe.runIf(isLinux)('anywhere', () => {
  test('a file that a program has open may not come free', () => {
    const root = makeTree({ open: MIB, closed: MIB });
    const descriptor = fs.openSync(join(root, 'open'), 'r');
    const result = dirscopeJson(['frees', root]);
    fs.closeSync(descriptor);

    expect(result.allocated).toBe(du(root));
    expect(result.atLeast).toBeLessThanOrEqual(du(root) - MIB);
    expect(result.atMost).toBe(du(root));
  });

  test('one entry counts once, by whatever path it is named', () => {
    const cwd = makeTree({ real: { file: MIB }, alias: symlinkTo('real') });
    expect(
      dirscopeJson(['frees', 'real/file', 'alias/file', './real/../real/file'], { cwd }).allocated,
    ).toBe(MIB);
  });

  test('what is excluded is left out', () => {
    const root = makeTree({ sub: { 'a.iso': MIB, b: 8192, c: 4096 } });
    const { allocated } = dirscopeJson(['frees', root, '--exclude', '*.iso', '--exclude', 'sub/b']);
    expect(allocated).toBe(du(root) - MIB - 8192);
  });

  test('missing and unreadable paths are errors, with the usual exit statuses', () => {
    const cwd = makeTree({ file: 4096, locked: { inner: 1 } });
    fs.chmodSync(join(cwd, 'locked'), 0);

    const partial = dirscopeJson(['frees', 'file', 'locked', 'missing'], {
      cwd,
      through: asPlainUser,
    });
    expect([partial.status, ...partial.errors.map(({ code }) => code)]).toEqual([
      1,
      'EACCES',
      'ENOENT',
    ]);
    expect(dirscope(['frees', 'missing'], { cwd })).toMatchObject({ status: 2, stdout: '' });
    expect(dirscope(['frees', 'file'], { cwd }).stdout).toMatch(
      /^Frees .*4\.1 kB of 4\.1 kB on disk\.\n$/,
    );
  });

  test.runIf(canMount)('a mount is entered only on request, and FUSE gives a range', () => {
    const root = makeTree();
    fill(tmpfs(join(root, 'drive')), { file: MIB });
    expect(dirscopeJson(['frees', root]).atMost).toBeLessThan(MIB);
    expect(dirscopeJson(['frees', root, '--cross-mounts']).atLeast).toBeGreaterThanOrEqual(MIB);

    const view = bindfs(makeTree({ file: MIB }), join(makeTree(), 'view'));
    expect(dirscopeJson(['frees', join(view, 'file')])).toMatchObject({ atLeast: 0, atMost: MIB });
  });
});
