/** An entry that only one of two scans has, and what is found out about its bytes. */

import { isCountedAt, type Position } from '../../../shared/batch';
import type { Bytes } from '../../../shared/entry';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { refsBelow } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { OBJECT_WORK, type Steps } from '../../jobs/steps';
import { Tally } from '../../query/tally';

/** The bytes in a folder that nothing has explained. */
export interface Remainder extends Bytes {
  /** The part of `allocated` that is folders' own blocks. */
  folderBlocks: number;
}

export class OneSided {
  /** The bytes of what has moved, or counts under another name. */
  readonly explained = new Tally();
  /** Whether one of its files also has a name that has not changed. */
  hasOtherName: (file: EntryRef) => boolean = () => false;

  /** The entries that `explain` has had, by their parent. */
  private settled: Map<FolderId, Set<Position>> | undefined;

  constructor(
    /** The scan that has it. */
    readonly tree: Tree,
    readonly ref: EntryRef,
    /** From the root of the current scan. */
    readonly path: string,
  ) {}

  get isFolder(): boolean {
    return this.ref.folder !== NO_FOLDER;
  }

  /** The path of a file that is this entry or lies in it, from the root of the current scan. */
  pathOf(file: EntryRef): string {
    const { tree, ref } = this;
    return this.path + tree.pathOfEntry(file).slice(tree.pathOfEntry(ref).length);
  }

  /** The folder at a path that `pathOf` gave, or above one. NO_FOLDER if that is no folder. */
  folderAt(path: string): FolderId {
    if (!this.isFolder || path === this.path) return this.ref.folder;
    return this.tree.folderAt(this.tree.pathOfEntry(this.ref) + path.slice(this.path.length));
  }

  /** Adds an entry's own bytes to `explained`, unless they are in it already. */
  explain({ parent, batch, at, folder }: EntryRef): void {
    this.settled ??= new Map();
    const positions = this.settled.get(parent) ?? new Set();
    if (positions.has(at)) return;
    this.settled.set(parent, positions.add(at));

    if (folder === NO_FOLDER) this.explained.addBytes(batch, at);
    else this.explained.allocated += this.tree.table.ownAllocated[folder];
  }

  /** Explains all that is left of a folder, and returns how much that was. */
  *takeRemainder(folder: FolderId): Steps<Remainder> {
    const { explained } = this;
    const before = explained.sum;
    let folderBlocks = 0;

    yield* this.forEachIn(
      folder === this.ref.folder ? this.ref : this.tree.entryOf(folder),
      (ref) => {
        const { allocated } = explained;
        this.explain(ref);
        if (ref.folder !== NO_FOLDER) folderBlocks += explained.allocated - allocated;
      },
    );
    return {
      size: explained.size - before.size,
      allocated: explained.allocated - before.allocated,
      folderBlocks,
    };
  }

  /** Visits all that counts in it and is not a folder. */
  forEachFile(visit: (file: EntryRef) => void): Steps {
    return this.forEachIn(this.ref, (ref) => ref.folder === NO_FOLDER && visit(ref));
  }

  /** Visits its files and its empty folders. Any other folder is known by what it holds. */
  forEachLeaf(visit: (leaf: EntryRef) => void): Steps {
    return this.forEachIn(
      this.ref,
      (ref) => (ref.folder === NO_FOLDER || this.tree.table.count[ref.folder] === 0) && visit(ref),
    );
  }

  /** Visits an entry, and all that counts below it. */
  private *forEachIn(top: EntryRef, visit: (ref: EntryRef) => unknown): Steps {
    visit(top);
    yield OBJECT_WORK;
    if (top.folder === NO_FOLDER) return;

    for (const ref of refsBelow(this.tree, top.folder, {})) {
      if (isCountedAt(ref.batch, ref.at)) visit(ref);
      yield OBJECT_WORK;
    }
  }
}
