/** An NTFS image or device as a source. It is read once, and is then like a snapshot. */
import { engine } from '../../native/engine';
import { forFs, fs } from '../../native/fs';
import { readOnce } from '../../native/read-once';
import {
  actionErrorNumber,
  causeOf,
  DirscopeError,
  errorNumber,
  explain,
} from '../../shared/errors';
import { printable } from '../../shared/names';
import { Scan } from '../scan/scan';
import type { StoredScan } from '../stored/stored';

/** A raw device can only be read in whole sectors, and none is larger. */
const SECTOR_BYTES = 4096;
const SIGNATURE_OFFSET = 3;

const LOAD_FAILURES = new Map([
  [errorNumber('EDAMAGED'), 'its NTFS file table is too damaged to be found'],
  [actionErrorNumber('EUNSTABLE'), 'it ends before its NTFS file table does'],
  [actionErrorNumber('ENOTSUP'), 'it does not hold NTFS'],
]);

function cannotOpen(path: string, code: string, cause: string): DirscopeError {
  return new DirscopeError(code, `Cannot open ${printable(path)}: ${cause}.`, path);
}

/** Such as `\\.\D:` or `\\.\Harddisk0Partition2`. Node may have put a backslash at its end. */
export function asWindowsDevice(path: string): string | undefined {
  if (process.platform !== 'win32') return undefined;
  return /^(\\\\\.\\[^\\]+)\\?$/.exec(path)?.[1];
}

async function readFirstSector(path: string): Promise<Buffer> {
  const file = await fs.promises.open(forFs(path));
  try {
    return (await file.read(Buffer.alloc(SECTOR_BYTES), 0, SECTOR_BYTES, 0)).buffer;
  } finally {
    await file.close();
  }
}

/** Takes the path of a file or a device. */
export async function holdsNtfs(path: string): Promise<boolean> {
  const sector = await readFirstSector(path).catch((error: unknown) => {
    throw explain(error, 'read', path);
  });
  return sector.toString('latin1', SIGNATURE_OFFSET).startsWith('NTFS    ');
}

/** `takenAt` is when the volume was as it is read. */
export async function readNtfs(
  path: string,
  takenAt: number,
  signal?: AbortSignal,
): Promise<StoredScan> {
  const handle = engine().backend.createFileTable?.(path, { view: 'whole volume', device: 0 });
  if (!handle) throw cannotOpen(path, 'ENOTSUP', 'reading NTFS takes the native addon');

  try {
    const self = await readOnce(handle, '', { self: true, signal });
    if (self.error) {
      const { code, message } = causeOf(self.error);
      const known = LOAD_FAILURES.get(self.error);
      throw cannotOpen(path, known ? 'ECORRUPT' : code, known ?? message);
    }

    const root = { path, descriptor: -1, handle, self, mounts: [] };
    const scan = new Scan(root, { exclude: [], crossMounts: false });
    scan.start();
    await scan.whenIdle();
    scan.close();
    signal?.throwIfAborted();

    scan.tree.isStored = true;
    scan.tree.onRemove = undefined;
    return { tree: scan.tree, stored: { format: 'ntfs', takenAt } };
  } finally {
    handle.close();
  }
}
