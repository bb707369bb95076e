/** The typed face of the addon: see native/src/bindings/bindings.h. */
import { createRequire } from 'node:module';
import { decodeName, encodeName } from '../../../shared/names';
import { buildCaseTable } from '../../../shared/order';
import type {
  Backend,
  BackendReader,
  BackendRoot,
  FileTableOptions,
  FolderWatcher,
  Packed,
  ReadOptions,
  ReadRequest,
  RootHandle,
  TreeWatcher,
} from '../../engine/backend';
import type { Freeing } from '../../engine/freeing';
import { TABLE_THREADS } from '../../engine/reader';
import { flagsOf } from '../../engine/request-flags';
import { type AddonPacked, toPacked } from './columns';
import { type AddonContents, asContents } from './contents';
import { type AddonCopying, asCopying } from './copying';
import { findAddonFiles } from './files';
import { checkBackend, checkIsWhole } from './self-check';

type AddonOptions = Omit<ReadOptions, 'prefilter'> & {
  prefilter: Uint8Array[];
  lowerCase: Uint16Array;
};

interface AddonRoot {
  readSync(options: AddonOptions): AddonPacked;
  location(): { path: Uint8Array; descriptor: number };
  close(): void;
}

interface AddonReader extends Omit<BackendReader, 'submit' | 'take'> {
  takePacked(): AddonPacked | undefined;
  submitPacked(fields: Uint32Array, paths: Uint8Array): void;
}

interface AddonTreeWatcher {
  isReliable(): boolean;
  take(): { folders: Uint8Array[]; hasOverflowed: boolean };
  close(): void;
}

interface Addon {
  name: string;
  returnLargeBlocks(): void;
  freeing: Freeing;
  contents: AddonContents;
  /** Absent from a build that is out of date. */
  copying?: AddonCopying;
  Root: new (path: Uint8Array, table?: FileTableOptions & { threads: number }) => AddonRoot;
  Reader: new (root: AddonRoot, options: AddonOptions, wake: () => void) => AddonReader;
  FolderWatcher: new (wake: () => void) => FolderWatcher;
  /** Only on Windows. */
  TreeWatcher?: new (
    path: Uint8Array,
    wake: () => void,
  ) => AddonTreeWatcher;
}

/** Uses the first build of the addon that works. If none does, throws what the first one threw. */
export function loadAddonBackend(): Backend {
  let firstError: unknown;

  for (const { path, isPrebuilt } of findAddonFiles()) {
    try {
      if (isPrebuilt) checkIsWhole(path);
      const backend = asBackend(createRequire(__filename)(path));
      if (isPrebuilt) checkBackend(backend, path);
      return backend;
    } catch (error) {
      firstError ??= error;
    }
  }
  throw firstError ?? new Error('it has not been built');
}

function asBackend(addon: Addon): Backend {
  const lowerCase = buildCaseTable();
  const forAddon = (options: ReadOptions): AddonOptions => ({
    ...options,
    prefilter: options.prefilter.map(encodeName),
    lowerCase,
  });

  class Reader extends addon.Reader implements BackendReader {
    submit(requests: readonly ReadRequest[]): void {
      this.submitPacked(...packRequests(requests));
    }

    take(): Packed | undefined {
      const packed = this.takePacked();
      return packed && toPacked(packed);
    }
  }

  class FileTable extends addon.Root implements RootHandle {
    createReader(options: ReadOptions, wake: () => void): BackendReader {
      return new Reader(this, forAddon(options), wake);
    }
  }

  function createRoot(path: string): BackendRoot {
    const root = new addon.Root(encodeName(path));
    return {
      createReader: (options, wake) => new Reader(root, forAddon(options), wake),
      readSync: (options) => toPacked(root.readSync(forAddon(options))),
      location() {
        const location = root.location();
        return { ...location, path: decodeName(location.path) };
      },
      close: () => root.close(),
    };
  }

  const { TreeWatcher: Watcher } = addon;
  return {
    name: `native (${addon.name})`,
    createRoot,
    createFileTable: (path, options) =>
      new FileTable(encodeName(path), { ...options, threads: TABLE_THREADS }),
    createFolderWatcher: (wake) => new addon.FolderWatcher(wake),
    createTreeWatcher:
      Watcher && ((path, wake) => asTreeWatcher(new Watcher(encodeName(path), wake))),
    freeing: addon.freeing,
    contents: asContents(addon.contents),
    copying: addon.copying && asCopying(addon.copying),
    returnLargeBlocks: addon.returnLargeBlocks,
  };
}

function asTreeWatcher(watcher: AddonTreeWatcher): TreeWatcher {
  return {
    get isReliable() {
      return watcher.isReliable();
    },
    take() {
      const { folders, hasOverflowed } = watcher.take();
      return { folders: folders.map(decodeName), hasOverflowed };
    },
    close: () => watcher.close(),
  };
}

/** Four numbers for each request, and their paths with a NUL after each. */
function packRequests(requests: readonly ReadRequest[]): [Uint32Array, Uint8Array] {
  const fields = new Uint32Array(requests.length * 4);
  let to = 0;

  for (const request of requests) {
    fields[to++] = request.id;
    fields[to++] = request.device;
    fields[to++] = request.watchKey ?? 0;
    fields[to++] = flagsOf(request);
  }
  return [fields, encodeName(requests.map(({ path }) => `${path}\0`).join(''))];
}
