/** The backend for when the addon is missing. It is several times slower, and as exact. */
import type { BigIntStats } from 'node:fs';
import { promisify } from 'node:util';
import { codeOf, errorNumber, NO_ERROR, readError } from '../../../shared/errors';
import { absolutePath, baseName, childPath, parentPath } from '../../../shared/paths';
import type {
  Backend,
  BackendReader,
  BackendRoot,
  Location,
  Packed,
  ReadOptions,
  ReadRequest,
} from '../../engine/backend';
import { forFs, fs } from '../../engine/fs';
import { MountMap } from '../../engine/mounts';
import { HAS_DESCRIPTOR_PATHS, TRAVERSE_FLAGS, withFolderPath } from '../../engine/open-below';
import { nodeContents } from './contents';
import { nodeFreeing } from './freeing';
import { describeEntry, type ListingContext, listFolder, listFolderSync } from './listing';
import { failedRead, NodeReader, packReads, type ReadContents } from './reader';
import { realPath, realPathSync } from './real-path';
import { NodeFolderWatcher } from './watcher';

type MountTest = (path: string, stats: BigIntStats) => boolean;

/** Linux has a table, which also tells a bind mount from a subvolume. Elsewhere, go by device. */
function mountTestFor(root: string): MountTest {
  if (HAS_DESCRIPTOR_PATHS) {
    const mounts = new MountMap(root);
    return (path) => mounts.isPoint(path);
  }

  const deviceOf = (path: string): bigint =>
    fs.statSync(forFs(absolutePath(root, path)), { bigint: true }).dev;
  return (path, stats) => stats.isDirectory() && stats.dev !== deviceOf(parentPath(path));
}

async function open(path: string): Promise<Location> {
  const location = { path: await realPath(path), descriptor: -1 };
  const real = forFs(location.path);
  if (HAS_DESCRIPTOR_PATHS)
    return { ...location, descriptor: await promisify(fs.open)(real, TRAVERSE_FLAGS) };

  if (!(await fs.promises.stat(real)).isDirectory()) throw readError(errorNumber('ENOTDIR'), path);
  return location;
}

class NodeRoot implements BackendRoot {
  private opening: Promise<Location> | undefined;
  private opened: Location | undefined;
  /** The owner, each reader, and each read under way. The last to release it closes the descriptor. */
  private users = 1;
  private closed = false;

  constructor(private readonly path: string) {}

  createReader(options: ReadOptions, wake: () => void): BackendReader {
    if (this.closed) throw new Error('The root is closed.');

    let isMount: MountTest | undefined;
    const read = async (request: ReadRequest, advance: () => void): Promise<ReadContents> => {
      this.users++;
      try {
        this.opening ??= open(this.path);
        this.opened = await this.opening;
        isMount ??= mountTestFor(this.opened.path);
        return await readBelow(this.opened, request, options, isMount, advance);
      } finally {
        this.release();
      }
    };

    this.users++;
    return new NodeReader({ read, close: () => this.release() }, options, wake);
  }

  readSync(options: ReadOptions): Packed {
    try {
      const real = realPathSync(this.path);
      const context = { options, isMount: mountTestFor(real), advance: () => {} };
      const entries = listFolderSync(real, context);
      return packReads([{ requestId: 0, error: NO_ERROR, entries }], options);
    } catch (error) {
      return packReads([failedRead(0, codeOf(error))], options);
    }
  }

  location(): Location {
    if (!this.opened || this.closed) throw new Error('The root is not open.');
    return this.opened;
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    this.release();
  }

  private release(): void {
    const descriptor = this.opened?.descriptor ?? -1;
    if (--this.users === 0 && descriptor >= 0) fs.closeSync(descriptor);
  }
}

async function readBelow(
  root: Location,
  { path, withSelf, watchKey = 0 }: ReadRequest,
  options: ReadOptions,
  isMount: MountTest,
  advance: () => void,
): Promise<ReadContents> {
  const folder = options.self ? parentPath(path) : path;
  const context: ListingContext = {
    options,
    advance,
    isMount: (name, stats) => isMount(name === '' ? folder : childPath(folder, name), stats),
  };

  async function describeAt(reached: string): Promise<ReadContents> {
    const entry = await describeEntry(reached, baseName(path), context);
    if (entry.error) throw readError(entry.error, absolutePath(root.path, path));
    return { entries: [entry] };
  }

  async function listAt(reached: string): Promise<ReadContents> {
    // The watch comes first, so that each change is either in the listing or reported later. Adding
    // it blocks this thread, so the folder has to show before that it responds.
    const { watcher } = options;
    const isWatched =
      watchKey > 0 &&
      watcher instanceof NodeFolderWatcher &&
      (await fs.promises.access(forFs(reached), fs.constants.R_OK).then(
        () => true,
        () => false,
      )) &&
      watcher.add(reached, watchKey);

    const entries = await listFolder(reached, context);
    const self = withSelf ? await describeEntry(reached, '', context) : undefined;
    return { entries, isWatched, self };
  }

  const readAt = options.self ? describeAt : listAt;
  if (options.followLinks) return readAt(absolutePath(root.path, folder));
  return withFolderPath(root, folder, readAt);
}

export const nodeBackend: Backend = {
  name: 'node:fs',
  createRoot: (path) => new NodeRoot(path),
  createFolderWatcher: (wake) => new NodeFolderWatcher(wake),
  freeing: nodeFreeing,
  contents: nodeContents,
};
