/** What the index knows of each folder, as one typed array for each field. */

/** A folder's own state. */
export const State = {
  /** It has a listing. */
  Listed: 1,
  /** A read is due. If it is also listed, that listing is an old one. */
  NeedsRead: 2,
  /** The read has not responded for a while. */
  Stalled: 4,
  /** Its total has to be added up again. */
  Dirty: 8,
  /** Removed from the tree. Its number is never used again. */
  Gone: 16,
  /** The walk has asked for it, and has had no answer yet. */
  Requested: 32,
} as const;

/** What is true of a folder or of anything that counts below it. */
export const SubtreeFlags = {
  Unread: 1,
  Unreadable: 2,
  Old: 4,
  HardLinks: 8,
  /** Something that is excluded, or apart from the total. */
  LeftOut: 16,
} as const;

const FIRST_CAPACITY = 1024;

export function grown<Numbers extends Uint8Array | Int32Array | Uint32Array | Float64Array>(
  numbers: Numbers,
  capacity: number,
): Numbers {
  const larger = new (numbers.constructor as new (length: number) => Numbers)(capacity);
  larger.set(numbers);
  return larger;
}

/** Growing replaces the arrays, so none may be kept across a call to `add`. */
export class FolderTable {
  length = 0;

  parent = new Uint32Array(FIRST_CAPACITY);
  /** Its position among its parent's entries. */
  slot = new Uint32Array(FIRST_CAPACITY);
  depth = new Uint32Array(FIRST_CAPACITY);
  state = new Uint8Array(FIRST_CAPACITY);
  error = new Uint8Array(FIRST_CAPACITY);

  /** Where its listing lies. */
  batch = new Uint32Array(FIRST_CAPACITY);
  start = new Uint32Array(FIRST_CAPACITY);
  count = new Uint32Array(FIRST_CAPACITY);

  /** Where the numbers of its subfolders lie. They are the first entries of its listing. */
  firstSubfolder = new Uint32Array(FIRST_CAPACITY);
  subfolderCount = new Uint32Array(FIRST_CAPACITY);

  /** Kept here, not only in the parent's listing, so that they can change without it. */
  ownAllocated = new Float64Array(FIRST_CAPACITY);
  modified = new Float64Array(FIRST_CAPACITY);

  /** Totals, with every hard link counted. */
  size = new Float64Array(FIRST_CAPACITY);
  allocated = new Float64Array(FIRST_CAPACITY);
  files = new Uint32Array(FIRST_CAPACITY);
  folders = new Uint32Array(FIRST_CAPACITY);
  subtreeFlags = new Uint8Array(FIRST_CAPACITY);

  /** Adds a folder whose fields are all 0, and returns its number. */
  add(): number {
    if (this.length === this.parent.length) this.grow();
    return this.length++;
  }

  private grow(): void {
    for (const [field, column] of Object.entries(this)) {
      if (typeof column === 'number') continue;
      Object.assign(this, { [field]: grown(column, this.length * 2) });
    }
  }
}
