import { resolve } from 'node:path';
import type { Listing } from '../../shared/batch';
import { DirscopeError, readError } from '../../shared/errors';
import type { Location, RootHandle } from '../engine/backend';
import type { Mount } from '../engine/mounts';
import { type ReadOnceOptions, readOnce } from '../engine/read-once';
import { engine } from './chosen';
import type { Link } from './link/link';

/** An open folder. Reads below it stay below it, even if it is moved. Its owner must close it. */
export interface OpenRoot extends Location {
  handle: RootHandle;
  /** One entry, which describes the folder itself. */
  self: Listing;
  /** In place of the system's. Nothing is mounted inside an image. */
  mounts?: readonly Mount[];
  /** Set if it is read on a server, or as an administrator. */
  link?: Link;
  /** For a server: `path` without its `ssh://host`. */
  pathOnServer?: string;
}

/** Makes a caller's path absolute, refusing what no file system could hold. */
export function checkedPath(path: string): string {
  if (typeof path !== 'string' || path === '' || path.includes('\0')) {
    throw new DirscopeError('EINVAL', 'A path must be a string, not empty, without a NUL.');
  }
  return resolve(path);
}

/** Opens a folder off the JavaScript thread, resolving it if it is a link. */
export async function openRootHandle(
  path: string,
  options: ReadOnceOptions = {},
): Promise<OpenRoot> {
  const absolute = checkedPath(path);
  const handle = engine().backend.createRoot(absolute);

  try {
    const self = await readOnce(handle, '', { ...options, self: true });
    if (self.error) throw readError(self.error, absolute);
    return { ...handle.location(), handle, self };
  } catch (error) {
    handle.close();
    throw error;
  }
}

/**
 * Closes a root, and returns one that each new reader opens again by its path. An open folder would
 * keep its drive from being ejected for as long as a window shows it.
 */
export function reopenedOnDemand(root: OpenRoot): OpenRoot {
  root.handle.close();

  const createReader: RootHandle['createReader'] = (options, wake) => {
    const reopened = engine().backend.createRoot(root.path);
    try {
      return reopened.createReader(options, wake);
    } finally {
      // The reader keeps the folder open for as long as it lives.
      reopened.close();
    }
  };
  return { ...root, descriptor: -1, handle: { createReader, close: () => {} } };
}
