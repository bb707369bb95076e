/** `dirscope duplicates`, held to SHA-256 of every file and to df. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, test } from 'vitest';
import { asPlainUser, dirscope, dirscopeJson } from '../test/command';
import { bindfs, canMount, newVolume } from '../test/mounts';
import { dated, fill, hardLinkTo, makeTree, shell, symlinkTo } from '../test/trees';
import { df, du, isLinux, readCsv, testsAll } from '../test/truth';

/** Each group as its sorted paths from the root. */
function groupsIn(root: string, flags: string[] = [], options = {}) {
  const { groups, ...rest } = dirscopeJson(['duplicates', root, ...flags], options);
  const paths = groups.map(({ entries }) =>
    entries
      .map(({ path }) => relative(root, path).replaceAll('\\', '/'))
      .sort()
      .join(' '),
  );
  return { ...rest, groups, paths };
}

describe.each(['native', 'node'])('on %s', (backend) => {
  const env = { DIRSCOPE_BACKEND: backend };

  test.runIf(isLinux && testsAll)('the groups of a real folder are those of sha256sum', () => {
    const root = backend === 'native' ? '/usr/include' : '/usr/include/linux';
    const copy = makeTree();
    shell(copy, `cp -a ${root}/. a; cp -a a b; find b -name '*a.h' -exec sed -i '3s/./x/' {} +`);

    const script = 'find . -type f -size +0 -print0 | xargs -0 sha256sum';
    const byHash = new Map();
    for (const line of execFileSync('bash', ['-c', script], { cwd: copy, maxBuffer: 2 ** 28 })
      .toString()
      .trim()
      .split('\n')) {
      byHash.set(line.slice(0, 64), [...(byHash.get(line.slice(0, 64)) ?? []), line.slice(68)]);
    }
    const truth = [...byHash.values()]
      .filter(({ length }) => length > 1)
      .map((paths) => paths.sort().join(' '));

    expect(truth.length).toBeGreaterThan(100);
    expect(groupsIn(copy, ['--files', '--all'], { env }).paths.sort()).toEqual(truth.sort());
  });

  test.runIf(isLinux)('an unreadable file is reported, and equals nothing', () => {
    const root = makeTree({ a: { x: 9, y: 5 }, b: { x: 9, y: 5 } });
    shell(root, 'chmod 0 a/x b/x; mkfifo a/pipe b/pipe');

    const { paths, errors, status } = groupsIn(root, [], { env, through: asPlainUser });
    expect(paths).toEqual(['a/y b/y']);
    expect(errors.map(({ code }) => code)).toEqual(['EACCES', 'EACCES']);
    expect(status).toBe(1);
  });
});

test('hard links are no waste, and a copy frees nothing while it has another name', () => {
  const outer = makeTree({
    root: {
      ...{ alone: 4096, aloneAgain: hardLinkTo('alone') },
      ...{ file: 8192, fileAgain: hardLinkTo('file'), fileCopy: 8192 },
      ...{ old: dated(12_288, '2001-01-01'), pinned: 12_288 },
    },
    pin: hardLinkTo('root/pinned'),
  });

  const { groups, paths } = groupsIn(join(outer, 'root'));
  expect(paths).toEqual(['old pinned', 'file fileAgain fileCopy']);
  expect(groups.map(({ reclaimable }) => reclaimable)).toEqual([12_288, 8192]);
  expect(groups[0].entries[0].name).toBe('pinned');
});

describe.runIf(isLinux)('equal folders', () => {
  const album = () => ({
    photo: 20_000,
    deep: { raw: 30_000, empty: 0, none: {} },
    link: symlinkTo('cover'),
  });

  test('are one group, and what they free is what du counts', () => {
    const root = makeTree({ a: album(), b: album(), stray: 30_000 });
    const { paths, groups } = groupsIn(root);
    expect(paths).toEqual(['a b', 'a/deep/raw stray']);
    expect(groups[0]).toMatchObject({ size: 50_005, reclaimable: du(join(root, 'b')) });
    expect(groupsIn(root, ['--files']).paths).toEqual([
      'a/deep/raw b/deep/raw stray',
      'a/photo b/photo',
    ]);
  });

  test.each([
    'mv b/photo b/Photo',
    'ln -sfn other b/link',
    'rmdir b/deep/none; touch b/deep/none',
    'printf x | dd of=b/deep/raw bs=1 seek=15000 conv=notrunc status=none',
  ])('are not equal after: %s', (script) => {
    const root = makeTree({ a: album(), b: album() });
    shell(root, script);
    expect(groupsIn(root).paths).not.toContain('a b');
  });

  test('need every part, whatever its size', () => {
    const root = makeTree({ a: { ...album(), note: 'x' }, b: { ...album(), note: 'y' } });
    expect(groupsIn(root, ['--min-size', '25kB']).paths).toEqual(['a/deep b/deep']);
    expect(groupsIn(root, ['--exclude', 'note']).paths).toEqual([
      'a/deep b/deep',
      'a/photo b/photo',
    ]);
  });

  test('that are hard-linked throughout are no waste', () => {
    const root = makeTree({ a: album() });
    shell(root, 'cp -al a b');
    expect(groupsIn(root).paths).toEqual([]);
  });
});

test.each([
  { 'Tool.app': { Contents: { file: 5000 } } },
  { project: { '.git': {}, file: 5000 } },
  { bare: { HEAD: 'x', objects: { file: 5000 }, refs: {} } },
  { project: { 'Cargo.toml': 'x', target: { file: 5000 } } },
  { jdk: { bin: {}, lib: { file: 5000 } } },
  { editor: { 'resources.pak': 'x', file: 5000 } },
])('a file in %j is offered only with --all', (whole) => {
  const root = makeTree({ ...whole, loose: 5000 });
  expect(groupsIn(root).paths).toEqual([]);
  expect(dirscope(['duplicates', root]).stderr).toContain('--all');
  expect(groupsIn(root, ['--all']).paths).toHaveLength(1);
});

test('equal repositories are offered whole, and the one that is asked for is looked into', () => {
  const project = { '.git': { HEAD: 'x', ORIG_HEAD: 'x' }, one: 7, two: 7 };
  const root = makeTree({ a: project, b: project });
  expect(groupsIn(root).paths).toEqual(['a b']);
  expect(groupsIn(join(root, 'a')).paths).toEqual(['one two']);
});

test.runIf(isLinux)("a program's own files are the ones to keep, however old their backup", () => {
  const files = (date: string) => ({ '.ssh': { key: dated(9, date) }, '.bashrc': dated(5, date) });
  const home = makeTree({ ...files('2024-01-01'), backup: files('2001-01-01') });
  const { groups } = groupsIn(home, [], { env: { HOME: home } });
  expect(groups.map(({ entries }) => entries[0].path)).toEqual([
    join(home, '.ssh'),
    join(home, '.bashrc'),
  ]);
});

test.runIf(isLinux)('what is in the trash is never a copy', () => {
  const home = makeTree({ file: 9, '.local': { share: { Trash: { files: { file: 9 } } } } });
  const env = { HOME: home, XDG_DATA_HOME: '' };
  expect(groupsIn(home, ['--all'], { env }).paths).toEqual([]);
});

test('it prints a table and CSV, takes a count, and refuses bad input', () => {
  const root = makeTree({ '=a': 8192, b: 8192, c: 10, d: 10 });
  expect(dirscope(['duplicates', root, '-n', '1']).stdout).toMatch(
    /^2 files of 8\.2 kB on disk\. Keeping the first frees (up to )?8\.2 kB\.\n {2}=a\n {2}b\n\n2 groups\./,
  );
  expect(readCsv(dirscope(['duplicates', root, '--csv', '-n', '1']).stdout)).toMatchObject([
    { name: "'=a", group: '1', reclaimable_bytes: '8192' },
    { name: 'b', group: '1', reclaimable_bytes: '' },
  ]);

  dirscope(['save', root, '-o', join(root, 'scan')]);
  expect(dirscope(['duplicates', join(root, 'scan')]).stderr).toContain('is a stored scan');
  expect(dirscope(['duplicates', root, '--min-size', 'big']).stderr).toContain('must be a size');
});

test.runIf(isLinux)('a timeout gives what is known', () => {
  const root = makeTree();
  shell(root, 'truncate -s 1T a b');
  // Without the addon, holes are read like any other bytes.
  const env = { DIRSCOPE_BACKEND: 'node' };
  const { status, errors } = groupsIn(root, ['--timeout', '0.5'], { env });
  expect([status, errors[0].code]).toEqual([1, 'ETIMEDOUT']);
});

test.runIf(isLinux)('holes are not read, and equal zeros that were written out', () => {
  const root = makeTree();
  shell(
    root,
    `truncate -s 200G a b c; printf x | dd of=c bs=1 seek=99999999999 conv=notrunc status=none
    for f in holes moved; do truncate -s 40M $f; done
    printf x | dd of=holes bs=1 seek=20000000 conv=notrunc status=none
    printf x | dd of=moved bs=1 seek=$((20000000 + 114688)) conv=notrunc status=none
    cp --sparse=never holes zeros`,
  );
  expect(groupsIn(root).paths.sort()).toEqual(['a b', 'holes zeros']);
});

describe.runIf(canMount)('on other file systems', () => {
  test.each(['btrfs', 'xfs'] as const)('shared blocks on %s are no waste', (type) => {
    const root = newVolume(type);
    shell(
      root,
      `head -c 3M /dev/urandom > a; head -c 5M /dev/urandom > x; sync -f .
      cp --reflink=always a a2; cp --reflink=always x x2; cp --reflink=never x x3; sync -f .`,
    );

    const { paths, groups } = groupsIn(root);
    expect(paths).toEqual(['x x2 x3']);

    const before = df(root).used;
    for (const { path } of groups[0].entries.slice(1)) fs.rmSync(path);
    expect(Math.abs(before - df(root).used - groups[0].reclaimable)).toBeLessThan(2 ** 20);
  });

  test('a file that FUSE shows at a second path is one file', () => {
    const root = fill(makeTree(), { real: { file: 50_000 } });
    bindfs(join(root, 'real'), join(root, 'view'));
    expect(groupsIn(root, ['--cross-mounts']).paths).toEqual([]);
  });
});
