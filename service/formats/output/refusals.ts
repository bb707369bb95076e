/** What a result is never written to: a disk, an NTFS image, or a file that the result comes from. */

import type { BigIntStats } from 'node:fs';
import { isatty } from 'node:tty';
import { forFs, fs } from '../../../native/engine/fs';
import { resolvedOrSame } from '../../../native/engine/trash-locations';
import { DirscopeError } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { volumeAt } from '../devices';

/** A path, or an open descriptor. */
export type FileRef = string | number;

const HARMLESS_DEVICES = ['/dev/null', '/dev/zero', '/dev/full'];
const TERMINAL = /^\/dev\/(?:tty[^/]*|pts\/\d+|console)$/;

/** Windows' device paths, other than those of pipes and of files on a drive or a share. */
const WINDOWS_DEVICE =
  /^[\\/]{2}[.?][\\/](?!pipe[\\/]|UNC[\\/])(?:GLOBALROOT[\\/].*|(?:Global[\\/])?[^\\/]+[\\/]?)$/i;

function refusal(name: string, why: string): DirscopeError {
  return new DirscopeError('EEXIST', `Cannot write ${printable(name)}: ${why}.`, name);
}

function statOf(file: FileRef): BigIntStats | undefined {
  try {
    const options = { bigint: true } as const;
    return typeof file === 'number'
      ? fs.fstatSync(file, options)
      : fs.statSync(forFs(file), options);
  } catch {
    return undefined;
  }
}

/** Raw disks have other names and numbers on each system, so all but a few devices count as one. */
function mayBeDisk(file: FileRef, stats: BigIntStats): boolean {
  if (stats.isBlockDevice()) return true;
  if (!stats.isCharacterDevice() || process.platform === 'win32') return false;

  const isTerminal = typeof file === 'number' ? isatty(file) : TERMINAL.test(resolvedOrSame(file));
  return !isTerminal && !HARMLESS_DEVICES.some((path) => statOf(path)?.rdev === stats.rdev);
}

function isSameFile(left: BigIntStats, right: BigIntStats): boolean {
  if (!left.isFile() || !right.isFile()) return false;
  if (left.dev === right.dev && left.ino !== 0n) return left.ino === right.ino;

  // FUSE and shares show a file under other numbers. No copy has its original's ctime.
  return (
    left.size === right.size && left.mtimeNs === right.mtimeNs && left.ctimeNs === right.ctimeNs
  );
}

export function isWindowsDevicePath(path: string): boolean {
  return WINDOWS_DEVICE.test(path);
}

/** Throws if writing to the file would destroy a disk or a source. `name` is for the message. */
export async function refuseDestructive(
  file: FileRef,
  name: string,
  sources: readonly FileRef[],
): Promise<void> {
  const aDisk = 'it is a disk or another device, and what it holds would be lost';
  if (process.platform === 'win32' && isWindowsDevicePath(name)) throw refusal(name, aDisk);

  const stats = statOf(file);
  if (!stats) return;
  if (mayBeDisk(file, stats)) throw refusal(name, aDisk);

  if (sources.map(statOf).some((source) => source && isSameFile(source, stats))) {
    throw refusal(name, 'it is the file that is being read, which would be lost');
  }
  if (typeof file !== 'string' || !stats.isFile()) return;

  const volume = await volumeAt(file).catch(() => undefined);
  if (volume) throw refusal(name, `it holds ${volume.description}, which would be lost`);
}
