/** What a backend does for freeing space. The addon's side is native/src/core/freeing.h. */
import { type EntryAt, inodeAt, modifiedAt, nameBytes } from '../../shared/batch';

/** The entry that stays in place of a copy. */
export interface Keeper {
  /** From the root. */
  path: Uint8Array;
  /** What comparing the two files gave. While that holds, they are not compared again. May be empty. */
  version: Uint8Array;
  /** Set if a move has made it: the root that `path` is from, which may be another drive. */
  root?: Uint8Array;
}

/** An entry as an earlier read found it. */
export interface KnownEntry {
  name: Uint8Array;
  type: number;
  device: number;
  /** 0 matches any inode. */
  inode: bigint;
  size: number;
  /** NaN matches any time and size. */
  modified: number;
  /** If set, it goes only while this is another entry, and equal to it: see native/src/core/copies.h. */
  keeper?: Keeper;
}

/** Some entries of one folder. */
export interface KnownFolder {
  /** From the root. */
  path: Uint8Array;
  /** If set, the folder itself must still be this one. */
  self?: KnownEntry;
  entries: KnownEntry[];
}

export const ExtentKind = {
  Exclusive: 0,
  /** Another file or a snapshot has these blocks too. */
  Shared: 1,
  /** Exclusive, but smaller on the disk than its length says. */
  Compressed: 2,
  /** No blocks are known to be its own: it is stored inline, or may be a clone on ReFS. */
  Uncertain: 3,
  /** Shared, on a file system that does not tell where the blocks lie. */
  SharedSomewhere: 4,
  SharedCompressed: 5,
} as const;

/** A run of a file's blocks, in bytes. */
export interface Extent {
  kind: number;
  /** Its offset on the device. */
  start: number;
  length: number;
}

export interface FileBlocks {
  /** The link count, on Windows, where a listing lacks it. Otherwise 0. */
  links: number;
  /** Bytes of the file that no extent lists are exclusive. */
  extents: Extent[];
}

/** What a system says about a volume beyond statfs, in bytes. */
export interface VolumeFacts {
  /** XFS: all free blocks, also those that it has set aside for its own use. */
  freeExtents?: number;
  /** NTFS: the master file table. */
  fileTable?: number;
  /** Windows: kept for updates. */
  reservedStorage?: number;
  /** APFS: what this volume uses, without the others of its container. */
  ownUsed?: number;
  /** Windows: what the user's Recycle Bin holds. */
  recycleBinUsed?: number;
  /** Windows: the limit that the user has set for the bin. 0 if it is turned off. */
  recycleBinLimit?: number;
  /** Windows: the same, as an administrator's policy sets it. */
  recycleBinPolicyLimit?: number;
}

/** Roots are absolute paths. Results follow the order of the folders' entries. */
export interface Freeing {
  /**
   * Deletes each entry that is still as it was known, and gives an error number for each. A folder
   * must be empty by its turn. No link below the root is followed. A read-only folder of the
   * user's own is made writable meanwhile, if it comes with its `self`. Absent where that cannot be done
   * safely.
   */
  deleteEntries?(root: Uint8Array, folders: KnownFolder[]): Promise<Uint8Array>;
  /**
   * One call that neither replaces nor copies. It gives an error number, which is that of ENOTSUP if the
   * file system has no such call. Only the addon has it: use `moveWithoutReplacing`.
   */
  renameWithoutReplacing?(from: Uint8Array, to: Uint8Array): Promise<number>;
  /** Takes regular files. A file of which nothing can be found out has no result. */
  inspectFiles(root: Uint8Array, folders: KnownFolder[]): Promise<(FileBlocks | undefined)[]>;
  /** The bytes in a block that statfs counts, or 0. On some mounts that is not Node's `bsize`. */
  blockUnit?(folder: Uint8Array): Promise<number>;
  /** Windows: whether the folder is on a hard disk. */
  hasSeekPenalty?(folder: Uint8Array): Promise<boolean>;
  /** Whether one of the entries is open in a program (Windows), or has a locked flag (macOS). */
  hasLockedEntry?(root: Uint8Array, folders: KnownFolder[]): Promise<boolean>;
  /**
   * Windows and macOS: moves an entry to the system's trash, and never destroys it. `place` is its
   * absolute path there, and is empty if the system did not tell.
   */
  moveToTrash?(path: Uint8Array): Promise<{ error: number; place: Uint8Array }>;
  /** Windows: the folders that sync services have registered with the shell. */
  registeredSyncRoots?(): { path: Uint8Array; service: Uint8Array }[];
  /** macOS: whether the system marks the folder as a sync root. */
  isSyncRoot?(folder: Uint8Array): Promise<boolean>;
  volumeFacts(mountPoint: Uint8Array): Promise<VolumeFacts>;
  /**
   * Linux, as root: a descriptor of a private copy of a mount, on which nothing else is mounted.
   * The caller closes it. Otherwise -1.
   */
  openWithoutMounts(mountPoint: Uint8Array): Promise<number>;
}

export function toKnownEntry({ batch, at }: EntryAt): KnownEntry {
  return {
    name: nameBytes(batch, at),
    type: batch.types[at],
    device: batch.devices[at],
    inode: inodeAt(batch, at),
    size: batch.sizes[at],
    modified: modifiedAt(batch, at),
  };
}
