/** Tells disks and images of volumes from other files. */

import type { Stats } from 'node:fs';
import { forFs, fs } from '../../native/engine/fs';
import { explain } from '../../shared/errors';
import { formatOf, type VolumeFormat } from './table';

/** A raw device can only be read in whole sectors, and none is larger. */
const SECTOR_BYTES = 4096;

/** Such as `\\.\D:` or `\\.\Harddisk0Partition2`. Node may have put a backslash at its end. */
export function asWindowsDevice(path: string): string | undefined {
  if (process.platform !== 'win32') return undefined;
  return /^(\\\\\.\\[^\\]+)\\?$/.exec(path)?.[1];
}

/** macOS shows each disk as a character device too. */
export function isDisk(path: string, stats: Stats): boolean {
  return stats.isBlockDevice() || (stats.isCharacterDevice() && path.startsWith('/dev/rdisk'));
}

async function readFirstSector(path: string): Promise<Buffer> {
  const file = await fs.promises.open(forFs(path));
  try {
    return (await file.read(Buffer.alloc(SECTOR_BYTES), 0, SECTOR_BYTES, 0)).buffer;
  } finally {
    await file.close();
  }
}

/** The kind of volume that a file or a device holds, if any. */
export async function volumeAt(path: string): Promise<VolumeFormat | undefined> {
  const sector = await readFirstSector(path).catch((error: unknown) => {
    throw explain(error, 'read', path);
  });
  return formatOf(sector).volume;
}
