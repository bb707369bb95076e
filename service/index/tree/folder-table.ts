/** What the index knows of each folder, as one typed array for each field. */
import type { FolderId } from './ids';

/** A folder's own state. docs/architecture.md shows how one leads to another. */
export const State = {
  /** It has a listing. */
  Listed: 1,
  /** It is being measured. If it is also listed, that listing is about to be replaced. */
  NeedsRead: 2,
  /** Its read has not responded for a while. */
  Stalled: 4,
  /** Its total has to be added up again. */
  Dirty: 8,
  /** It is no longer in the tree. */
  Removed: 16,
  /** Its listing is known to be old, but reading it has failed or has to wait. */
  Outdated: 32,
  /** It stays out of its parent's total. This repeats the flags of its entry. */
  NotCounted: 64,
  /** Its listing has a file that may also have another name. */
  HasLinkCandidates: 128,
  /** It takes up one of the system's watches. */
  HoldsWatch: 256,
  /** Every change since its listing was read is reported, so the listing needs no re-check. */
  Watched: 512,
} as const;

/** What is true of a folder or of anything that counts below it. */
export const SubtreeFlags = {
  Unread: 1,
  Unreadable: 2,
  Old: 4,
  HardLinks: 8,
  /** Something is excluded, or not counted. */
  LeftOut: 16,
  /** There is a file whose time is known. */
  DatedFile: 32,
  /** There is a file whose time is not known, as in an ncdu export made without `-e`. */
  UndatedFile: 64,
} as const;

const FIRST_CAPACITY = 1024;

type Numbers = Uint8Array | Uint16Array | Int32Array | Uint32Array | Float64Array;

export function grown<Array extends Numbers>(numbers: Array, capacity: number): Array {
  const larger = new (numbers.constructor as new (length: number) => Array)(capacity);
  larger.set(numbers);
  return larger;
}

/** Growing replaces the arrays, so none may be kept across a call to `add`. */
export class FolderTable {
  /** One more than the highest id that has been used. */
  length = 0;

  parent = new Uint32Array(FIRST_CAPACITY);
  /** Its slot in its parent's listing. */
  slot = new Uint32Array(FIRST_CAPACITY);
  depth = new Uint32Array(FIRST_CAPACITY);
  state = new Uint16Array(FIRST_CAPACITY);
  error = new Uint8Array(FIRST_CAPACITY);

  /** Where its listing lies: the batch's id in the `BatchStore`, and a range of that batch. */
  batch = new Uint32Array(FIRST_CAPACITY);
  start = new Uint32Array(FIRST_CAPACITY);
  count = new Uint32Array(FIRST_CAPACITY);
  /** The `inodeBit` of each of its files, so that a search for an inode can skip most folders. */
  inodeBits = new Int32Array(FIRST_CAPACITY);

  /** Its range of the `SubfolderLists`. Subfolders are the first entries of its listing. */
  firstSubfolder = new Uint32Array(FIRST_CAPACITY);
  subfolderCount = new Uint32Array(FIRST_CAPACITY);

  /** Kept here, not only in the parent's listing, so that they can change without it. */
  ownAllocated = new Float64Array(FIRST_CAPACITY);
  modified = new Float64Array(FIRST_CAPACITY);

  /** Totals, with each hard-linked file counted once. */
  size = new Float64Array(FIRST_CAPACITY);
  allocated = new Float64Array(FIRST_CAPACITY);
  files = new Uint32Array(FIRST_CAPACITY);
  folders = new Uint32Array(FIRST_CAPACITY);
  /**
   * The newest time of any file that counts within it, or its own if it has no file. NaN if none
   * of its files has a time. service/index/tree/last-change.ts says how far it can be trusted.
   */
  lastChange = new Float64Array(FIRST_CAPACITY);
  /** The tree's version when its totals were last added up, even if they came out the same. */
  addedUpAt = new Uint32Array(FIRST_CAPACITY);
  subtreeFlags = new Uint8Array(FIRST_CAPACITY);

  private freeIds: FolderId[] = [];

  /** Adds a folder whose fields are all 0. */
  add(): FolderId {
    const free = this.freeIds.pop();
    if (free !== undefined) {
      this.state[free] = 0;
      return free;
    }

    if (this.length === this.parent.length) this.grow();
    return this.length++;
  }

  /** Lets `add` use these ids again. Until it does, they are still marked as removed. */
  free(folders: readonly FolderId[]): void {
    for (const [, column] of this.columns()) {
      for (const folder of folders) column[folder] = column === this.state ? State.Removed : 0;
    }
    this.freeIds = this.freeIds.concat(folders);
  }

  private grow(): void {
    for (const [field, column] of this.columns()) {
      Object.assign(this, { [field]: grown(column, this.length * 2) });
    }
  }

  columns(): [field: string, column: Numbers][] {
    return Object.entries(this).filter(([, value]) => ArrayBuffer.isView(value));
  }
}

/** One of 32 bits. Files of one folder tend to have nearby inodes, and those share a bit. */
export function inodeBit(inodeLow: number): number {
  return 1 << ((inodeLow >>> 11) & 31);
}
