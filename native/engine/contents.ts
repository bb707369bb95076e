/** What a backend does with the bytes of files. The addon's side is native/src/core/contents.h. */

/** Part of a regular file. Paths are from the root, and no link on them is followed. */
export interface FileRange {
  path: string;
  /** For comparing and sharing: the file that stays as it is. */
  otherPath?: string;
  /** A file of another size has changed, which is an error. */
  size: number;
  start: number;
  length: number;
  /** For hashing: so many bytes from the file's end are hashed after the range. */
  tail?: number;
  /** About how many of its bytes are no hole, if that is fewer than `length`. */
  storedBytes?: number;
}

export interface RangeResult {
  /** An error number. The other fields are only for an operation that has succeeded. */
  error: number;
  /** Not proof against crafted collisions. Compare the bytes before acting on it. */
  hash: string;
  /**
   * A hash of the file's inode, size, mtime and ctime. Two paths to one file mostly have the same.
   * For comparing, it covers both files, and only the addon gives one.
   */
  version: string;
  /** It has changed so lately that a further write might leave its version as it is. */
  isRecent: boolean;
}

/** Works on the ranges in order, on one thread. The root's path is absolute, and has no links. */
export type RangeOperation = (
  rootPath: string,
  ranges: readonly FileRange[],
  isBackground: boolean,
) => Promise<RangeResult[]>;

export interface Contents {
  /** Hashing and comparing do not read a sparse file's holes. */
  skipsHoles?: boolean;
  hash: RangeOperation;
  /** Succeeds only for two different files whose ranges are equal. */
  compare: RangeOperation;
  /**
   * Has the kernel compare the ranges and, if they are equal, let the file use the other's blocks.
   * Only the addon for Linux can.
   */
  share?: RangeOperation;
}
