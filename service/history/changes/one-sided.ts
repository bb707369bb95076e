/** An entry that only one of two scans has, and what is found out about its bytes. */

import { isCountedAt } from '../../../shared/batch';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import { refsBelow } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { OBJECT_WORK, type Steps } from '../../jobs/steps';
import { Tally } from '../../query/tally';

export class OneSided {
  /** The bytes of those of its files that have moved, or that count under another name. */
  readonly explained = new Tally();
  /** Whether one of its files also has a name that has not changed. */
  hasOtherName: (file: EntryRef) => boolean = () => false;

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

  /** Visits all that counts in it and is not a folder. */
  *forEachFile(visit: (file: EntryRef) => void): Steps {
    const { tree, ref, isFolder } = this;
    for (const inner of isFolder ? refsBelow(tree, ref.folder, {}) : [ref]) {
      if (!isFolder || (inner.folder === NO_FOLDER && isCountedAt(inner.batch, inner.at)))
        visit(inner);
      yield OBJECT_WORK;
    }
  }
}
