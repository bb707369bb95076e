/** An NTFS image or device as a source. It is read once, and is then like a snapshot. */
import { engine } from '../../../native/backends/chosen';
import { readOnce } from '../../../native/engine/read-once';
import { actionErrorNumber, causeOf, DirscopeError, errorNumber } from '../../../shared/errors';
import { printable } from '../../../shared/names';
import { Scan } from '../../index/scan/scan';
import type { StoredScan } from '../stored';

const LOAD_FAILURES = new Map([
  [errorNumber('EDAMAGED'), 'its NTFS file table is too damaged to be found'],
  [actionErrorNumber('EUNSTABLE'), 'it ends before its NTFS file table does'],
  [actionErrorNumber('ENOTSUP'), 'it does not hold NTFS'],
]);

function cannotOpen(path: string, code: string, cause: string): DirscopeError {
  return new DirscopeError(code, `Cannot open ${printable(path)}: ${cause}.`, path);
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
    const stop = (): void => scan.stop();
    signal?.throwIfAborted();
    signal?.addEventListener('abort', stop);
    scan.start();
    await scan.whenIdle();
    signal?.removeEventListener('abort', stop);
    scan.close();
    signal?.throwIfAborted();

    scan.tree.isStored = true;
    scan.tree.onRemove = undefined;
    return { tree: scan.tree, stored: { format: 'ntfs', takenAt } };
  } finally {
    handle.close();
  }
}
