/** The one interface behind the engine. The addon and the node:fs fallback both implement it. */
import type { Batch } from '../../shared/columns';
import type { Contents } from './contents';
import type { Copying } from './copying';
import type { Freeing } from './freeing';

export interface ReadOptions {
  /** Describe each path instead of listing it. */
  self: boolean;
  sorted: boolean;
  /** The backend may put one entry of `Type.Sum` in the place of a folder's plain files. */
  summed: boolean;
  /** Without stats, only names and types are filled in. */
  stats: boolean;
  targets: boolean;
  created: boolean;
  /** Links in the requested path may be followed. Entries of a listing never are. */
  followLinks: boolean;
  bufferSize: number;
  threads: number;
  /** Run at a low priority, except for urgent requests. */
  background: boolean;
  /** Gets the watches of requests that have a `watchKey`. It must be of the same backend. */
  watcher?: FolderWatcher;
  /** Answers the requests that `mayUseTable`. It must be that of the root's own drive. */
  fileTable?: RootHandle;
  /**
   * An entry whose name has one of these texts gets `Flag.Excluded`, for the rules to confirm or to
   * take back. It is neither summed nor read ahead. So few names need to be matched against globs.
   */
  prefilter: readonly string[];
}

export interface ReadRequest {
  id: number;
  /** Relative to the root: see shared/paths.ts. */
  path: string;
  /** Lets the backend keep away from a device that has stopped responding. */
  device: number;
  /** The backend may also read folders below this one. It needs `sorted`. */
  readsAhead?: boolean;
  /** Also describe the folder itself. */
  withSelf?: boolean;
  /** Above 0: watch the folder under this key, from before it is listed. */
  watchKey?: number;
  /** The user has opened it, so it may be fetched if it is only in the cloud. */
  mayDownload?: boolean;
  /** It may come from the `fileTable`, if that has the folder. */
  mayUseTable?: boolean;
  /** Read it at once, on a thread of its own. */
  isUrgent?: boolean;
}

/** Finished reads, as one array for each field. Each read has the next `count` entries. */
export interface Packed {
  requestIds: Uint32Array;
  /**
   * 0 for a read that was requested. For one made ahead, how many reads earlier that of its parent
   * is. In place of a request id it then has its slot in that listing.
   */
  parents: Uint32Array;
  counts: Uint32Array;
  errors: Uint8Array;
  /** 1 where the folder got its watch. */
  watched: Uint8Array;
  columns: Batch;
  /** One entry for each read, if any was `withSelf`. It is a folder only where that succeeded. */
  selves?: Batch;
}

export interface BackendReader {
  submit(requests: readonly ReadRequest[]): void;
  /** Makes a request urgent that has been submitted already. It is still read only once. */
  promote(requestId: number): void;
  /** Begins only urgent reads for so long, to leave the processor to a window. */
  rest?(durationMs: number): void;
  take(): Packed | undefined;
  /**
   * Call at a steady rate. Returns the requests that have made no progress for `stallAfter` calls;
   * they no longer hold up others. After `timeOutAfter` calls they fail as timed out. If such a read
   * returns after all, its id comes once more, with the error ECANCELED.
   */
  findStalled(stallAfter: number, timeOutAfter: number): Iterable<number>;
  /** Stops the work under way, without waiting for it. */
  close(): void;
}

export interface FolderChanges {
  /** Of the folders that changed, or that lost their watch. */
  keys: Iterable<number>;
  /** Events were dropped, so any folder may have changed. */
  hasOverflowed: boolean;
}

/** Watches for single folders. Reads add them: see `ReadRequest`. They hold nothing open. */
export interface FolderWatcher {
  remove(key: number): void;
  /** What has changed since the last call. */
  take(): FolderChanges;
  close(): void;
}

export interface TreeChanges {
  /** The paths, below the root, of the folders in which something has changed. */
  folders: Iterable<string>;
  /** Events were dropped, so any folder may have changed. */
  hasOverflowed: boolean;
}

/** One recursive watch for a whole tree: see tree-watcher.ts. */
export interface TreeWatcher {
  /**
   * False if it can miss changes without saying so. Its events are then only hints. It may turn
   * true when the watch has begun, and false again when the watch has failed.
   */
  readonly isReliable: boolean;
  /** What has changed since the last call. */
  take(): TreeChanges;
  close(): void;
}

export interface Location {
  /** Absolute, with links resolved. */
  path: string;
  /** Negative where the root has no descriptor. */
  descriptor: number;
}

/** A folder that its first read opens. It stays open until it and all its readers are closed. */
export interface BackendRoot {
  /** `wake` is called when `take` has something. */
  createReader(options: ReadOptions, wake: () => void): BackendReader;
  /** Reads the root itself on this thread. */
  readSync(options: ReadOptions): Packed;
  /** Known once a read has succeeded. */
  location(): Location;
  close(): void;
}

/** All that reading below a root needs. */
export type RootHandle = Pick<BackendRoot, 'createReader' | 'close'>;

export interface FileTableOptions {
  /** All that takes space, NTFS's own files too, or only what Windows would list. */
  view: 'whole volume' | 'listings';
  /** What its entries give as their device. */
  device: number;
}

export interface Backend {
  name: string;
  createRoot(absolutePath: string): BackendRoot;
  /** Only the addon has it. The first read loads the table from an NTFS image or device. */
  createFileTable?(absolutePath: string, options: FileTableOptions): RootHandle;
  /** For Linux. `wake` is called when `take` has something. Throws if the system refuses. */
  createFolderWatcher(wake: () => void): FolderWatcher;
  /** Only the addon for Windows has it. Throws if the system refuses. */
  createTreeWatcher?(rootPath: string, wake: () => void): TreeWatcher;
  freeing: Freeing;
  contents: Contents;
  /** Only the addon has it. */
  copying?: Copying;
  /** Returns freed memory to the system sooner. It affects the whole process. */
  returnLargeBlocks?(): void;
}
