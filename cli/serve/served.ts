import { openLinkedRoot } from '../../native/backends/link/open-root';
import { openRootHandle } from '../../native/backends/open-root';
import { readOnce } from '../../native/engine/read-once';
import { scanSource } from '../../service/formats/open-source';
import type { ScanOptions } from '../../service/index/scan/scan';
import type { SessionHost } from '../../service/session/host';
import { readError } from '../../shared/errors';
import { openArgument } from '../load';

export type Served = NonNullable<SessionHost['served']>;

/**
 * Opens the one source that a server shows. A folder is held open from here on, as `openRoot`
 * holds one, and every tab reads through that handle: no later move or link can change what it is.
 */
export async function openServed(typed: string, options: ScanOptions): Promise<Served> {
  const source = await openArgument(typed, options);
  const { location, scan } = source;
  if (!scan) return { location, open: () => source };

  // A link closes with its last root, so that one is opened while the scan still holds it.
  const { link, pathOnServer = location } = scan.root;
  const root = await (link ? openLinkedRoot(link, pathOnServer) : openRootHandle(location));
  scan.close();

  const { error } = await readOnce(root.handle, '', { stats: false, sorted: false });
  if (error) throw readError(error, location);

  // The root is shared by all tabs, so a tab's scan must not be able to close it.
  const handle = { createReader: root.handle.createReader.bind(root.handle), close: () => {} };
  return { location, open: (tabOptions) => scanSource({ ...root, handle }, tabOptions) };
}
