/** When a drive's table is trusted. An image stands for the drive's device, and a mount for its root. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { engine } from '../../../native/backends/chosen';
import { canMount } from '../../../test/mounts';
import { newImage } from '../../../test/ntfs-features';
import { withNtfsMounted } from '../../../test/ntfs-image';
import { fill, makeTree, manyFiles } from '../../../test/trees';
import { find } from '../../../test/truth';
import { openSource } from '../../formats/open-source';
import { toEntry } from '../tree/entries';
import { NO_FOLDER, ROOT } from '../tree/ids';
import * as drives from './drive-table';

afterEach(() => vi.restoreAllMocks());

const backdate = (point: string) =>
  execFileSync('touch', ['--no-dereference', '--date=2020-01-01', ...find(point)]);

/** Runs `use` on a mount of a volume, with a copy of the volume as it was before. */
async function withDrive(use: (point: string, device: string) => Promise<void>) {
  const image = newImage(8);
  const folders = Array.from('abcdefg', (name) => [name, { file: 8192 }]);
  await withNtfsMounted(image, (point) => {
    fill(point, { top: { left: Object.fromEntries(folders), right: { only: { file: 100 } } } });
    fill(point, { top: { many: manyFiles(1100) } });
    backdate(point);
  });

  const device = join(makeTree(), 'device');
  fs.copyFileSync(image, device);
  await withNtfsMounted(image, (point) => use(point, device));
}

async function openDrive(point: string, device: string) {
  const { backend } = engine();
  const { createFileTable } = backend;
  vi.spyOn(drives, 'isWholeDrive').mockReturnValue(true);
  vi.spyOn(backend, 'createFileTable').mockImplementation((_, options) =>
    createFileTable(device, options),
  );

  const { scan, tree } = await openSource(point, { exclude: [], crossMounts: false });
  onTestFinished(() => scan.close());
  async function measure() {
    scan.start();
    await scan.whenIdle();
    return [scan.driveTable.method, toEntry(tree, tree.entryOf(ROOT)).size];
  }
  return { scan, tree, measure };
}

function offsetsOf(part: Buffer, bytes: Buffer, from = 0): number[] {
  const at = bytes.indexOf(part, from);
  return at < 0 ? [] : [at, ...offsetsOf(part, bytes, at + 1)];
}

const TOTAL = 7 * 8192 + 100;

describe.runIf(canMount)("a drive's table", () => {
  test('is used when it agrees, and is let go after the first scan', () =>
    withDrive(async (point, device) => {
      const { scan, tree, measure } = await openDrive(point, device);
      expect(await measure()).toEqual(['table', TOTAL]);
      expect(toEntry(tree, tree.find('top/right/only/file')).allocated).toBe(104);

      fs.writeFileSync(join(point, 'top/left/a/new'), 'five!');
      scan.refresh(ROOT);
      expect(await measure()).toEqual(['walk', TOTAL + 5]);
    }));

  test('leaves the first rows to an ordinary listing, and lets a new folder be listed', () =>
    withDrive(async (point, device) => {
      fill(point, { new: { file: 7 } });
      const { scan, tree, measure } = await openDrive(point, device);
      scan.start();
      await scan.reconciler.whenRead(ROOT);
      expect(tree.folderAt('new')).not.toBe(NO_FOLDER);
      expect(await measure()).toEqual(['table', TOTAL + 7]);
    }));

  test.each([
    ['a size', (path) => fs.truncateSync(join(path, 'file'), 0), TOTAL - 100],
    ['a name', (path) => fs.writeFileSync(join(path, 'more'), 'x'), TOTAL + 1],
  ])('is not used when %s differs that no recent change explains', (_, change, total) =>
    withDrive(async (point, device) => {
      change(join(point, 'top/right/only'));
      backdate(point);
      const { measure } = await openDrive(point, device);
      expect(await measure()).toEqual(['walk: table failed', total]);
    }),
  );

  test('is not used when it is damaged', () =>
    withDrive(async (point, device) => {
      const bytes = fs.readFileSync(device);
      const record = bytes.indexOf('FILE0') + 64 * 1024;
      fs.writeFileSync(device, bytes.fill(0xee, record + 510, record + 512));
      const { measure } = await openDrive(point, device);
      expect(await measure()).toEqual(['walk: table failed', TOTAL]);
    }));

  test('leaves a folder to a listing if it was caught while a file was being replaced', () =>
    withDrive(async (point, device) => {
      const bytes = fs.readFileSync(device);
      const [before, after] = ['file1007', 'file1008'].map((name) => Buffer.from(name, 'utf16le'));
      for (const at of offsetsOf(before, bytes)) after.copy(bytes, at);
      fs.writeFileSync(device, bytes);
      fs.utimesSync(join(point, 'top/many'), new Date(), new Date());

      const { tree, measure } = await openDrive(point, device);
      expect(await measure()).toEqual(['table', TOTAL]);
      expect(toEntry(tree, tree.find('top/many'))).toMatchObject({ files: 1100 });
      expect(toEntry(tree, tree.entryOf(ROOT)).hasUnreadable).toBeUndefined();
    }));

  test('is used although one file has outlived its folder', () =>
    withDrive(async (point, device) => {
      const bytes = fs.readFileSync(device);
      const name = Buffer.from('file1007', 'utf16le');
      // The parent's sequence number lies so far before a name.
      for (const at of offsetsOf(name, bytes)) bytes[at - 0x42 + 6] += 1;
      fs.writeFileSync(device, bytes);
      fs.rmSync(join(point, 'top/many/file1007'));

      const { tree, measure } = await openDrive(point, device);
      expect(await measure()).toEqual(['table', TOTAL]);
      expect(toEntry(tree, tree.entryOf(ROOT))).toMatchObject({ files: 1107, folders: 12 });
    }));

  test('that the user may not read leaves a hint', () =>
    withDrive(async (point, device) => {
      fs.chmodSync(device, 0o600);
      const { measure } = await openDrive(point, device);
      process.seteuid('nobody');
      const measured = await measure().finally(() => process.seteuid(0));
      expect(measured).toEqual(['walk: no rights', TOTAL]);
    }));

  test('is dropped when the scan is stopped while it loads', () =>
    withDrive(async (point, device) => {
      const { scan, measure } = await openDrive(point, device);
      scan.start();
      scan.stop();
      expect(await measure()).toEqual(['walk', TOTAL]);
    }));
});
