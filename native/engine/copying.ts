/** What a backend does to copy entries to another volume. The addon's side is native/src/core/copying.h. */

/** Absolute paths. No link below them is followed. */
export interface CopyRoots {
  from: string;
  to: string;
}

/** One entry, or one part of a file. */
export interface CopyStep {
  /** The original and its copy, each from its own root. */
  from: string;
  to: string;
  type: number;
  /** A file of another size has changed, which is an error. */
  size: number;
  /** For a file: where to go on, and how many bytes of data to take at most. Holes do not count. */
  start: number;
  length: number;
  /** Permissions for the copy, in place of the original's. */
  mode?: number;
  /** Without this, a hole is written out as zeros. */
  skipsHoles?: boolean;
  /** Wait until the copy is on the disk. */
  flushes?: boolean;
}

/** What a copy lacks of its original, as bits. */
export const Lost = {
  Owner: 1,
  Mode: 2,
  /** Its time of change is off by more than a millisecond. */
  Time: 4,
  /** Extended attributes and access lists, or on Windows alternate streams. */
  Attributes: 8,
  Holes: 16,
  Encryption: 32,
} as const;

export interface CopyResult {
  /** An error number. The other fields, but for `isAtCopy`, are for a step that has succeeded. */
  error: number;
  /** The error is the destination's. */
  isAtCopy: boolean;
  /** For a file: the `start` of its next step, or its size. */
  reached: number;
  lost: number;
  /** From `inspect`: equal for originals whose details a volume keeps or loses alike. */
  signature: number;
  /** From `compare`: a hash of the inodes, sizes, mtimes and ctimes of both files, and of the original alone. */
  version: string;
  /** Except on Windows, `copy` gives it too, for a file. */
  originalVersion: string;
  /** The original has changed so lately that a further write might leave its version as it is. */
  isRecent: boolean;
}

/** Works on the steps in order, on one thread. */
export type CopyOperation = (roots: CopyRoots, steps: readonly CopyStep[]) => Promise<CopyResult[]>;

export interface Copying {
  /** Finds out whether `from` can be read, and gives its signature. */
  inspect: CopyOperation;
  /**
   * Makes `to`, which must not exist, or goes on with a file. Once a copy is whole it gets its details:
   * owner, mode, times and attributes. A folder does not, and is open to its owner only.
   */
  copy: CopyOperation;
  copyDetails: CopyOperation;
  /** Makes `to` a hard link to `from`, which here also lies below the second root. */
  link: CopyOperation;
  /** Compares a file with its copy. A flushed copy is read from the disk, where the system allows. */
  compare: CopyOperation;
  /** Waits until the names in the folder `to` are on the disk. */
  flushFolder: CopyOperation;
  /** Linux: the same for everything on that folder's volume. FUSE and network mounts may ignore it. */
  flushVolume: CopyOperation;
  /** Experiments on the empty file `to`. `reached` is the largest size for a file, and `lost` may have `Holes`. */
  tryLimits: CopyOperation;
}
