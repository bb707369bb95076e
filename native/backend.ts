/** The one interface behind the engine. The addon and the node:fs fallback both implement it. */
import type { Batch } from '../shared/batch';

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
  /** Run at a low priority. */
  background: boolean;
}

export interface ReadRequest {
  requestId: number;
  /** Relative to the root: see shared/paths.ts. */
  path: string;
  device: number;
  /** The backend may also read folders below this one. It needs `sorted`. */
  readsAhead?: boolean;
}

/** Finished reads. Each has a requestId, an error number, and the next `count` entries. */
export interface Packed {
  requestIds: Uint32Array;
  /**
   * 0 for a read that was asked for. For one made ahead, how many reads earlier that of its parent
   * is. Its requestId is then its slot in that listing.
   */
  parents: Uint32Array;
  counts: Uint32Array;
  errors: Uint8Array;
  columns: Batch;
}

export interface BackendReader {
  submit(requests: readonly ReadRequest[]): void;
  take(): Packed | undefined;
  /** Whether that read has begun, and is not over. */
  isReading(requestId: number): boolean;
  /**
   * Called at a steady beat. Returns the requestIds that have made no progress for `stallAfter`
   * beats; they no longer hold up others. After `giveUpAfter` beats they fail as timed out.
   */
  inspect(stallAfter: number, giveUpAfter: number): Iterable<number>;
  /** Stops the work under way, without waiting for it. */
  close(): void;
}

export interface Location {
  /** Absolute, with links resolved. */
  path: string;
  /** Negative where the root has no descriptor. */
  descriptor: number;
}

/** A folder that its first read opens, and that then stays open until `close`. */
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

export interface Backend {
  name: string;
  hold(absolutePath: string): BackendRoot;
  /** Has freed memory go back to the system sooner. It holds for the whole process, so not for the library. */
  returnLargeBlocks?(): void;
}
