import type { ScanOptions } from '../../service/scan/scan';
import type { SessionHost } from '../../service/session/host';
import { openSource, scanSource } from '../../service/source';
import { ROOT } from '../../service/tree/tree';
import { readError } from '../../shared/errors';

export type Served = NonNullable<SessionHost['served']>;

/**
 * Opens the one source that a server shows. A folder is held open from here on, as `openRoot`
 * holds one, and every tab reads through that handle: no later move or link can change what it is.
 */
export async function openServed(typed: string, options: ScanOptions): Promise<Served> {
  const source = await openSource(typed, options);
  const { location, scan, tree } = source;
  if (!scan) return { location, open: () => source };

  await scan.read(ROOT);
  if (tree.table.error[ROOT]) throw readError(tree.table.error[ROOT], location);

  const { handle } = scan.root;
  const borrowed: typeof handle = {
    createReader: (readOptions, wake) => handle.createReader(readOptions, wake),
    readSync: (readOptions) => handle.readSync(readOptions),
    location: () => handle.location(),
    close: () => {},
  };
  return {
    location,
    open: (tabOptions) => scanSource({ ...scan.root, handle: borrowed }, tabOptions),
  };
}
