import type { FileHandle } from 'node:fs/promises';
import { join } from 'node:path';
import { openRootHandle } from '../native/backends/open-root';
import { globScope } from '../native/engine/patterns';
import { readOnce } from '../native/engine/read-once';
import { DirscopeError, readError } from '../shared/errors';
import { absolutePath, rootName } from '../shared/paths';
import { outsideError, resolveInside } from './confine';
import { type Attribute, type Entry, entryMaker } from './entry';
import { type OpenFlags, openFile } from './open-file';
import { readerOptionsFor, type ScanDirOptions, type WalkOptions } from './options';
import { type Listing, toListing } from './scan-dir';
import { FolderWalk, type Walk } from './walk';
import type { WalkStart } from './walk-reader';

type WaitOptions = Pick<ScanDirOptions, 'signal' | 'stallTimeout'>;

/**
 * A folder that is held open. Paths are relative to it. Links and `..` work as long as they stay
 * inside, and fail with EOUTSIDE otherwise.
 */
export interface Root {
  /** Absolute, with links resolved, as of when it was opened. */
  readonly path: string;
  scanDir<Wanted extends Attribute = Attribute>(
    path?: string,
    options?: ScanDirOptions<Wanted>,
  ): Promise<Listing<Wanted>>;
  walk<Wanted extends Attribute = Attribute>(
    path?: string,
    options?: WalkOptions<Wanted>,
  ): Walk<Wanted>;
  /** The entries whose whole path below the root matches. */
  glob<Wanted extends Attribute = Attribute>(
    pattern: string,
    options?: WalkOptions<Wanted>,
  ): Walk<Wanted>;
  /** Like `lstat`, it describes a link itself, unless `follow` is set. */
  stat(path?: string, options?: WaitOptions & { follow?: boolean }): Promise<Entry>;
  /** Takes the flags of `fs.open`. The caller closes the file. */
  open(path: string, flags?: OpenFlags, mode?: number): Promise<FileHandle>;
  /** Later calls fail with ECLOSED. Those under way, walks included, may finish. */
  close(): void;
}

/** Opens a folder, resolving it if it is a link. The caller closes it. */
export async function openRoot(rootPath: string, waitOptions: WaitOptions = {}): Promise<Root> {
  const held = await openRootHandle(rootPath, waitOptions);
  let isClosed = false;
  let referenceCount = 1;

  // Close the root only after the last call, or its descriptor's number could be reused while in
  // use.
  function release(): void {
    if (--referenceCount === 0) held.handle.close();
  }

  async function enter(
    path: string,
    options: WaitOptions & { followLast?: boolean },
  ): Promise<WalkStart> {
    if (isClosed) throw new DirscopeError('ECLOSED', 'The root is closed.', held.path);

    referenceCount++;
    try {
      const realPath = await resolveInside(held, path, options);
      return {
        root: held,
        realPath,
        displayPath: absolutePath(held.path, realPath),
        isConfined: true,
        release,
      };
    } catch (error) {
      release();
      throw error;
    }
  }

  return {
    path: held.path,

    async scanDir(path = '', options = {}) {
      const readerOptions = { ...readerOptionsFor(options), signal: options.signal };
      const { realPath, displayPath } = await enter(path, options);
      const result = await readOnce(held.handle, realPath, readerOptions).finally(release);
      return toListing(displayPath, result, options);
    },

    walk: (path = '', options = {}) => new FolderWalk(() => enter(path, options), options),

    glob(pattern, options = {}) {
      if (/^\/|(?:^|\/)\.\.(?:\/|$)/.test(pattern)) throw outsideError(held, pattern);
      return new FolderWalk(() => enter('', options), options, globScope(pattern));
    },

    async stat(path = '', { follow = false, ...options } = {}) {
      const { realPath, displayPath } = await enter(path, { ...options, followLast: follow });
      const readOptions = { ...options, self: true, created: true };
      const { error, batch, start } = await readOnce(held.handle, realPath, readOptions).finally(
        release,
      );
      if (error) throw readError(error, join(held.path, path));
      return entryMaker()(batch, start, rootName(displayPath), displayPath);
    },

    async open(path, flags = 'r', mode) {
      // As with open(2), an exclusive create fails on a link, even a broken one.
      const { realPath } = await enter(path, { followLast: !String(flags).includes('x') });
      return openFile(held, realPath, flags, mode).finally(release);
    },

    close() {
      if (!isClosed) release();
      isClosed = true;
    },
  };
}
