import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { loadAddonBackend } from '../../../native/backends/addon/backend';
import { engine } from '../../../native/backends/chosen';
import { nodeBackend } from '../../../native/backends/node/backend';
import { isSpinningDevice } from '../../../native/backends/spinning';
import { isWithin } from '../../../shared/paths';
import { scanned } from '../../../test/scanning';
import { makeTree, shell, symlinkTo } from '../../../test/trees';
import { isLinux } from '../../../test/truth';
import { ROOT } from '../../index/tree/ids';
import { DuplicateSearch } from './search';

afterEach(() => void vi.restoreAllMocks());

async function searchIn(root: string, options = {}, afterScan = () => {}) {
  const { tree } = await scanned(root);
  afterScan();
  const search = await DuplicateSearch.prepare(tree, ROOT, {
    ...{ minSize: 1, foldsFolders: false, looksInsideProtected: true },
    ...options,
  });
  await search.run();

  const groups = [...search.groups.list()];
  const paths = groups.map(({ entries }) =>
    entries
      .map(({ path }) => path)
      .sort()
      .join(' '),
  );
  return { groups, paths: paths.sort(), problems: search.problems };
}

/** Around the sizes at which the way of reading changes. */
const SIZES = [0, 1, 4096, 8193, 32_768, 32_769, 65_537, 200_000];

const plan = fc.array(
  fc.record({
    kind: fc.constantFrom('file', 'file', 'file', 'folder', 'copy', 'copy', 'link'),
    name: fc.constantFrom(...'abcdef'),
    parent: fc.nat(),
    source: fc.nat(),
    size: fc.constantFrom(...SIZES),
    middleByte: fc.nat(1),
  }),
  { maxLength: 25, size: 'max' },
);

function entriesIn(root: string, folder = ''): string[] {
  return fs.readdirSync(join(root, folder), { withFileTypes: true }).flatMap((entry) => {
    const path = folder ? `${folder}/${entry.name}` : entry.name;
    return entry.isDirectory() ? [path, ...entriesIn(root, path)] : [path];
  });
}

function grow(steps): string {
  const root = makeTree();
  const isFolder = (path: string) => fs.statSync(join(root, path)).isDirectory();

  for (const { kind, name, parent, source, size, middleByte } of steps) {
    const all = entriesIn(root);
    const folders = ['', ...all.filter(isFolder)];
    const [folder, from] = [folders[parent % folders.length], all[source % all.length]];
    const path = join(root, folder, name);
    if (fs.existsSync(path)) continue;

    if (kind === 'folder') fs.mkdirSync(path);
    else if (kind === 'link' && from && !isFolder(from)) fs.linkSync(join(root, from), path);
    else if (kind === 'copy' && from && !isWithin(folder, from))
      fs.cpSync(join(root, from), path, { recursive: true });
    else
      fs.writeFileSync(
        path,
        Buffer.alloc(size, 7).fill(middleByte, size >> 1, Math.min((size >> 1) + 1, size)),
      );
  }
  return root;
}

/** SHA-256 of a file, or of a folder's names and their hashes. */
function hashOf(path: string): string {
  const contents = fs.statSync(path).isDirectory()
    ? `folder ${fs
        .readdirSync(path)
        .sort()
        .map((name) => name + hashOf(join(path, name)))}`
    : fs.readFileSync(path);
  return createHash('sha256').update(contents).digest('hex');
}

function trueGroups(root: string): string[] {
  const byHash = new Map<string, string[]>();
  for (const path of entriesIn(root)) {
    const stats = fs.statSync(join(root, path));
    const hash = hashOf(join(root, path));
    if (stats.isFile() && stats.size > 0) byHash.set(hash, [...(byHash.get(hash) ?? []), path]);
  }
  const inodesIn = (paths) =>
    new Set(paths.map((path) => fs.statSync(join(root, path), { bigint: true }).ino));
  return [...byHash.values()]
    .filter((paths) => inodesIn(paths).size > 1)
    .map((paths) => paths.sort().join(' '))
    .sort();
}

test.each([
  ['the addon', () => loadAddonBackend()],
  ['node:fs', () => nodeBackend],
])('with %s, the groups of any tree are those of SHA-256', async (_, backend) => {
  vi.spyOn(engine(), 'backend', 'get').mockReturnValue(backend());
  const property = fc.asyncProperty(plan, fc.constantFrom(1, 4), async (steps, threads) => {
    const root = grow(steps);
    expect((await searchIn(root, { threads })).paths).toEqual(trueGroups(root));
  });
  await fc.assert(property, { seed: 15, numRuns: 40 });
});

test.runIf(isLinux)(
  'keeping the first of each group loses nothing, and frees at least what was said',
  async () => {
    const property = fc.asyncProperty(plan, async (steps) => {
      const root = grow(steps);
      const contents = () =>
        new Set(
          entriesIn(root)
            .filter((path) => fs.statSync(join(root, path)).isFile())
            .map((path) => hashOf(join(root, path))),
        );
      const used = () => Number.parseInt(shell(root, 'du -sB1 .'), 10);
      const [contentsBefore, usedBefore] = [contents(), used()];

      const { groups } = await searchIn(root, { foldsFolders: true });
      const keptHashes = new Map(
        groups.map(({ entries: [{ path }] }) => [path, hashOf(join(root, path))]),
      );
      for (const { entries } of groups) {
        expect(new Set(entries.map(({ path }) => hashOf(join(root, path)))).size).toBe(1);
      }
      for (const { path } of groups.flatMap(({ entries }) => entries.slice(1))) {
        fs.rmSync(join(root, path), { recursive: true });
      }

      expect(contents()).toEqual(contentsBefore);
      if (groups.length === 0) expect(trueGroups(root)).toEqual([]);
      for (const [{ path }] of groups.map(({ entries }) => entries))
        expect(hashOf(join(root, path))).toBe(keptHashes.get(path));
      expect(usedBefore - used()).toBeGreaterThanOrEqual(
        groups.reduce((sum, { frees }) => sum + frees.atMost, 0),
      );
    });
    await fc.assert(property, { seed: 16, numRuns: 60 });
  },
);

test('a difference in a later range of a large file counts', async () => {
  const root = makeTree({ a: 0, b: 0, c: 0 });
  for (const name of 'abc') {
    fs.truncateSync(join(root, name), 40_000_000);
    const file = fs.openSync(join(root, name), 'r+');
    fs.writeSync(file, name === 'c' ? 'x' : 'y', 35_000_000);
    fs.closeSync(file);
  }
  expect((await searchIn(root)).paths).toEqual(['a b']);
});

test.runIf(isLinux).each([
  ['echo more >> b', 'EUNSTABLE'],
  ['rm b; mkfifo b', 'EUNSTABLE'],
  ['rm b; ln -s a b', 'ELOOP'],
  ['rm b', 'ENOENT'],
])('after "%s" since the scan, a file equals nothing', async (script, code) => {
  const root = makeTree({ a: 100, b: 100 });
  const { paths, problems } = await searchIn(root, {}, () => shell(root, script));
  expect(paths).toEqual([]);
  expect(problems).toMatchObject([{ path: join(root, 'b'), code }]);
});

test.runIf(isLinux)(
  'a hash is kept until its file changes, even with its mtime put back',
  async () => {
    const root = makeTree({ a: 100_000, b: 100_000 });
    const options = { cache: new Map() };
    await searchIn(root, options);
    expect(options.cache.size, 'files that were only just written').toBe(0);

    await setTimeout(2100);
    await searchIn(root, options);
    const hash = vi.spyOn(engine().backend.contents, 'hash');
    expect((await searchIn(root, options)).paths).toEqual(['a b']);
    expect(hash.mock.calls.flatMap(([, ranges]) => ranges.map(({ length }) => length))).toEqual([
      4096, 4096,
    ]);

    shell(
      root,
      'touch -r b time; printf x | dd of=b bs=1 seek=50000 conv=notrunc status=none; touch -r time b',
    );
    expect((await searchIn(root, options)).paths).toEqual([]);
  },
);

test.runIf(isLinux)('a hard disk is known through its partitions and through LVM', () => {
  const disk = (rotational: string, rest = {}) => ({ queue: { rotational }, slaves: {}, ...rest });
  const devices = makeTree({
    sda: disk('1\n', { sda1: { partition: '1' } }),
    sda1: symlinkTo('sda/sda1'),
    nvme0n1: disk('0\n'),
    vda: disk('1\n'),
    'dm-0': disk('0\n', { slaves: { sda1: 0 } }),
  });
  const spinning = fs.readdirSync(devices).filter((name) => isSpinningDevice(name, devices));
  expect(spinning.sort()).toEqual(['dm-0', 'sda', 'sda1']);
});
