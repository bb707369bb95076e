/** An entry that only one of two scans has, and what is found out about its bytes. */
import { isCountedAt, isFolderAt, type Position } from '../../../shared/batch';
import { type EntryRef, NO_FOLDER } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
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
  async forEachFile(visit: (file: EntryRef) => void, signal?: AbortSignal): Promise<void> {
    const { tree, ref } = this;
    if (ref.folder === NO_FOLDER) return visit(ref);

    await visitFolders(
      tree,
      ref.folder,
      (parent, { batch, start, end }) => {
        for (let at: Position = start; at < end; at++) {
          if (!isFolderAt(batch, at) && isCountedAt(batch, at))
            visit({ parent, batch, at, folder: NO_FOLDER });
        }
        return true;
      },
      signal,
    );
  }
}
