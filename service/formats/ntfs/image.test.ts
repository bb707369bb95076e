/** NTFS images as sources, against the same images mounted by ntfs-3g. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { dirscope, dirscopeJson } from '../../../test/command';
import { canMount } from '../../../test/mounts';
import { imageOfFeatures, newImage } from '../../../test/ntfs-features';
import { withNtfsMounted } from '../../../test/ntfs-image';
import { growTree, treePlan } from '../../../test/random-tree';
import { fill, makeTree, manyFiles } from '../../../test/trees';
import { find } from '../../../test/truth';
import { Scan } from '../../index/scan/scan';
import { toEntry } from '../../index/tree/entries';
import { ROOT } from '../../index/tree/ids';
import { openSource } from '../open-source';

async function entriesIn(image: string) {
  const { tree } = await openSource(image, { exclude: [], crossMounts: false });
  const refs = tree.subtree(ROOT).flatMap((folder) => {
    const { start, end } = tree.listingOf(folder);
    return Array.from({ length: end - start }, (_, slot) => tree.entryAt(folder, slot));
  });
  const entries = [tree.entryOf(ROOT), ...refs].map((ref) => toEntry(tree, ref));
  return Object.fromEntries(entries.map((entry) => [entry.path, entry]));
}

/** Data within a record takes no cluster, though ntfs-3g gives it a block or two. */
function describeMounted(path: string, clusterBytes: number) {
  const stats = fs.lstatSync(path);
  if (stats.isDirectory()) return { type: 'directory' };
  if (stats.isSymbolicLink()) return { type: 'symlink', target: fs.readlinkSync(path) };

  const isResident = stats.blocks * 512 < Math.max(clusterBytes, 1025);
  return {
    type: 'file',
    size: stats.size,
    modified: Number((fs.lstatSync(path, { bigint: true }).mtimeNs + 500_000n) / 1_000_000n),
    ...(stats.nlink > 1 && { links: stats.nlink }),
    ...(!isResident && { allocated: stats.blocks * 512 }),
  };
}

const usedBytes = (point: string) => {
  const { blocks, bfree, bsize } = fs.statfsSync(point);
  return (blocks - bfree) * bsize;
};

async function expectSameAsMounted(image: string) {
  const entries = await entriesIn(image);
  const ordinary = Object.values(entries).filter((entry) => !entry.isMetadata);

  const compare = (point: string) => {
    const paths = find(point).map((path) => path.slice(point.length + 1));
    expect(ordinary.map(({ path }) => path).sort()).toEqual(paths.sort());

    const { bsize } = fs.statfsSync(point);
    for (const path of paths) {
      expect(entries[path]).toMatchObject(describeMounted(join(point, path), bsize));
    }
    expect(entries[''].allocated).toBe(usedBytes(point));
    expect(entries[''].hasUnreadable).toBeUndefined();
  };
  await withNtfsMounted(image, compare, ['ro']);
}

/** Changes a copy of an image at the record of the file with this name. */
function withPatchedRecord(image: string, name: string, patch: (record: Buffer) => void) {
  const bytes = fs.readFileSync(image);
  const asStored = Buffer.concat([Buffer.of(name.length, 0), Buffer.from(name, 'utf16le')]);

  for (let at = 0; at < bytes.length; at += 1024) {
    const record = bytes.subarray(at, at + 1024);
    // A folder's record also has its entries' names, further on than its own.
    const isOwner = record.subarray(0, 0x140).includes(asStored);
    if (isOwner && record.toString('latin1', 0, 4) === 'FILE') patch(record);
  }
  return join(makeTree({ copy: (path) => fs.writeFileSync(path, bytes) }), 'copy');
}

describe.runIf(canMount)('an NTFS image', () => {
  let image: string;
  beforeAll(async () => {
    image = await imageOfFeatures();
  });

  test.each([512, 4096, 65_536, 2 ** 21])(
    'with clusters of %i bytes has what a mount of it shows',
    async (clusterBytes) => {
      const random = newImage(2048, `--cluster-size=${clusterBytes}`);
      await withNtfsMounted(random, (point) => {
        for (const [at, plan] of fc
          .sample(treePlan, { numRuns: 8, seed: clusterBytes })
          .entries()) {
          const unicode = plan.filter(({ name }) => name.equals(Buffer.from(String(name))));
          execFileSync('cp', ['-dR', growTree(unicode), join(point, `tree ${at}`)]);
        }
        fs.rmSync(join(point, 'tree 2'), { recursive: true });
        fill(point, { 'in freed records': manyFiles(5) });
      });
      await expectSameAsMounted(random);
    },
  );

  test('with sectors and records of 4 KiB does too', async () => {
    const large = newImage(32, '--sector-size=4096');
    await withNtfsMounted(large, (point) => fill(point, { a: manyFiles(50, 'file', 9000) }));
    await expectSameAsMounted(large);
  });

  test('whose table is in so many pieces that its record overflows does too', async () => {
    const full = newImage(20, '--cluster-size=4096');
    await withNtfsMounted(full, (point) => {
      const untilFull = (name: string, bytes: number) =>
        expect(() => fill(join(point, name), manyFiles(20_000, '', bytes))).toThrow(/ENOSPC/);

      untilFull('data', 4096);
      for (const name of fs.readdirSync(join(point, 'data'))) {
        if (Number(name) % 2 === 0) fs.truncateSync(join(point, 'data', name));
      }
      untilFull('records', 0);
    });

    expect(String(execFileSync('ntfsinfo', ['--inode=0', full]))).toContain('$ATTRIBUTE_LIST');
    await expectSameAsMounted(full);
  });

  test('counts each way of storing a file, and every used cluster once', async () => {
    const entries = await entriesIn(image);
    const compressed = await withNtfsMounted(
      image,
      (point) => {
        expect(entries[''].allocated).toBe(usedBytes(point));
        return fs.statSync(join(point, 'compressed/text')).blocks * 512;
      },
      ['ro'],
    );

    expect(compressed).toBeLessThan(500_000);
    expect(entries).toMatchObject({
      $MFT: { isMetadata: true },
      '$Extend/$Quota': { isMetadata: true },
      plain: { files: 4, size: 105_101 },
      'plain/resident': { size: 100, allocated: 0 },
      'plain/日本😀': { size: 1 },
      linked: { files: 31, size: 20_000 },
      'linked/first': { links: 31 },
      'streams/file': { size: 10, allocated: 12_288 },
      'special/sparse': { size: 599 * 65_536 + 4096 },
      'special/compacted': { type: 'file', size: 1_000_000, allocated: 65_536 },
      'special/junction': { type: 'symlink', target: 'C:\\Windows' },
      'special/link': { type: 'symlink', target: '../plain' },
      'compressed/text': { size: 1_050_000, allocated: compressed },
    });
    // The runs, and one cluster for the list of the records that hold them.
    expect(entries['special/sparse'].allocated).toBe(601 * 4096);
    expect(entries.deleted).toBeUndefined();
  });

  test('reports a torn record in its folder, whose total becomes a lower bound', () => {
    const torn = withPatchedRecord(image, 'large', (record) => record.writeUInt16LE(0xdead, 510));
    const { status, errors, byName } = dirscopeJson(['list', torn]);

    expect(status).toBe(1);
    expect(errors).toMatchObject([{ path: `${torn}/plain/large`, code: 'EDAMAGED' }]);
    expect(byName.plain).toMatchObject({ incomplete: true, size: 5101 });
    expect(byName.linked.incomplete).toBeUndefined();
  });

  test('keeps the entries of a folder whose own record is torn', async () => {
    const torn = withPatchedRecord(image, 'streams', (record) => record.writeUInt16LE(0xdead, 510));
    expect((await entriesIn(torn)).streams).toMatchObject({ files: 1, hasUnreadable: true });
  });

  test("keeps the entries whose folder's record has been used again apart", async () => {
    const reused = withPatchedRecord(image, 'streams', (record) => {
      record.writeUInt16LE(record.readUInt16LE(0x10) + 1, 0x10);
    });
    const [before, after] = [await entriesIn(image), await entriesIn(reused)];

    expect(after.streams.files).toBe(0);
    expect(after.$Orphans.files).toBe(1);
    expect(after.$Orphans_).toMatchObject({ allocated: 12_288, error: { code: 'EORPHANED' } });
    expect(after['']).toMatchObject({ allocated: before[''].allocated, hasUnreadable: true });
  });

  test('is a source for the commands, also as a device, and stays as it was', () => {
    const before = fs.readFileSync(image);
    const snapshot = join(dirname(image), 'saved.dirscope');
    expect(dirscope(['save', image, '-o', snapshot]).status).toBe(0);
    expect(dirscopeJson(['list', snapshot]).byName.$MFT.metadata).toBe(true);
    expect(dirscopeJson(['list', image, '--exclude', 'large']).byName.plain.size).toBe(5101);
    for (const command of ['save', 'export']) {
      expect(dirscope([command, image, '-o', image]).stderr).toContain('would be lost');
    }
    expect(dirscope(['duplicates', image]).stderr).toContain('not a folder');

    const device = String(execFileSync('losetup', ['--find', '--show', '-r', image])).trim();
    try {
      expect(dirscope(['list', device]).stdout).toMatch(/\$MFT +\[NTFS metadata\]/);
    } finally {
      execFileSync('losetup', ['--detach', device]);
    }
    expect(fs.readFileSync(image).equals(before)).toBe(true);
  });

  test('stops being indexed as soon as its opening is cancelled', async () => {
    const opening = new AbortController();
    const whenIdle = vi.spyOn(Scan.prototype, 'whenIdle').mockImplementationOnce(function () {
      const idle = this.whenIdle();
      opening.abort(new Error('cancelled'));
      return idle;
    });
    onTestFinished(() => whenIdle.mockRestore());

    const options = { exclude: [], crossMounts: false, signal: opening.signal };
    await expect(openSource(image, options)).rejects.toThrow('cancelled');
    expect(whenIdle.mock.contexts[0]).toMatchObject({ reconciler: { entriesRead: 0 } });
  });

  test('that cannot be read is refused, with the cause', () => {
    const bytes = fs.readFileSync(image);
    const refusal = (content: Buffer, options = {}) => {
      const file = join(makeTree({ file: (path) => fs.writeFileSync(path, content) }), 'file');
      const { status, stderr } = dirscope(['top', file], options);
      expect(status).toBe(2);
      return stderr;
    };

    expect(refusal(bytes.subarray(0, 20_000))).toContain('it ends before');
    expect(refusal(Buffer.from(bytes).fill(0, 0xb, 0x50))).toContain('too damaged');
    expect(refusal(Buffer.alloc(4096).fill('55aa', 510, 512, 'hex'))).toContain('partitions');
    expect(refusal(bytes, { env: { DIRSCOPE_BACKEND: 'node' } })).toContain('native addon');
    expect(dirscope(['top', '-'], { input: bytes }).stderr).toContain('cannot be piped');
  });
});
