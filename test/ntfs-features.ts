/** Fills an NTFS image with each kind of file that its table stores in a way of its own. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { formatNtfs, withNtfsMounted } from './ntfs-image';
import { fill, hardLinkTo, makeTree, symlinkTo } from './trees';

export const newImage = (mebibytes: number, ...options: string[]) =>
  formatNtfs(join(makeTree(), 'volume.img'), mebibytes, ...options);

/** ntfs-3g shows NTFS's own fields as extended attributes. */
function setField(path: string, field: string, value: Buffer): void {
  execFileSync('setfattr', [
    '-h',
    '-n',
    `system.ntfs_${field}`,
    '-v',
    `0x${value.toString('hex')}`,
    path,
  ]);
}

function setReparsePoint(path: string, tag: number, data: Buffer): void {
  const header = Buffer.alloc(8);
  header.writeUInt32LE(tag);
  header.writeUInt16LE(data.length, 4);
  setField(path, 'reparse_data', Buffer.concat([header, data]));
}

function junction(path: string): void {
  const target = Buffer.from('\\??\\C:\\Windows', 'utf16le');
  const offsets = Buffer.from(Uint16Array.of(0, target.length, target.length + 2, 0).buffer);
  fs.mkdirSync(path);
  setReparsePoint(path, 0xa000_0003, Buffer.concat([offsets, target, Buffer.alloc(4)]));
}

/** As CompactOS leaves a file: a hole, with the compressed data in a stream. */
function compacted(path: string): void {
  fs.writeFileSync(path, '');
  fs.truncateSync(path, 1_000_000);
  fs.writeFileSync(`${path}:WofCompressedData`, Buffer.alloc(65_536, 1));
  setReparsePoint(path, 0x8000_0017, Buffer.from(Uint32Array.of(1, 2, 1, 0).buffer));
}

/** So many runs that they go on in extension records. */
function sparse(path: string): void {
  const file = fs.openSync(path, 'w');
  for (let run = 0; run < 600; run++)
    fs.writeSync(file, Buffer.alloc(4096, 1), 0, 4096, run * 65_536);
  fs.closeSync(file);
}

function compressedFolder(path: string): void {
  fs.mkdirSync(path);
  setField(path, 'attrib_be', Buffer.from('00000810', 'hex'));
  fs.writeFileSync(join(path, 'text'), 'all work and no play '.repeat(50_000));
}

/** The image has clusters of 4 KiB. */
export async function imageOfFeatures(): Promise<string> {
  const image = newImage(16, '--cluster-size=4096');
  const manyNames = Array.from({ length: 30 }, (_, at) => [
    `${at}`.padEnd(100, 'n'),
    hardLinkTo('first'),
  ]);

  const write = (point: string) => {
    fill(point, {
      deleted: { inner: { file: 50_000 } },
      plain: { resident: 100, large: 100_000, 'A long name.text': 5000, '日本😀': 1 },
      linked: { first: 20_000, ...Object.fromEntries(manyNames) },
      streams: { file: 10, 'file:one': 8192, 'file:two': 4096 },
      special: { sparse, compacted, junction, link: symlinkTo('../plain') },
      compressed: compressedFolder,
      $Orphans: { 'only named so': 0 },
    });
    setField(join(point, 'plain/A long name.text'), 'dos_name', Buffer.from('ALONGN~1.TEX'));
    fs.rmSync(join(point, 'deleted'), { recursive: true });
  };
  await withNtfsMounted(image, write, ['compression', 'streams_interface=windows']);
  return image;
}
