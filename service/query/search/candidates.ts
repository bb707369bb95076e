import type { Batch } from '../../../shared/columns';
import { State } from '../../index/tree/folder-table';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import type { TimeSlicer } from '../../jobs/time-slicer';
import type { Prefilter } from './words';

/**
 * The entries and folders in which a prefilter has found possible matches. A search skips the rest.
 */
export class Candidates {
  private readonly marks = new Map<Batch, Uint8Array>();
  private folderMarks = new Uint8Array(0);

  constructor(private readonly prefilter: Prefilter) {}

  marksOf(batch: Batch): Uint8Array {
    let marks = this.marks.get(batch);
    if (!marks) {
      marks = this.prefilter(batch);
      this.marks.set(batch, marks);
    }
    return marks;
  }

  /** Also true for a folder whose id is beyond those that `markFolders` saw. */
  mayContainMatch(folder: FolderId): boolean {
    return this.folderMarks[folder] !== 0;
  }

  /**
   * Marks each folder with a possible match, and its ancestors. It goes by folder id, which is the
   * order in memory and far quicker than tree order.
   */
  async markFolders(tree: Tree, slicer: TimeSlicer): Promise<void> {
    this.folderMarks = new Uint8Array(tree.table.length);
    for (let folder = 0; folder < this.folderMarks.length; await slicer.pause()) {
      folder = this.markFoldersFrom(folder, tree, slicer);
    }
  }

  /** Works for one time slice, and returns the folder to resume at. */
  private markFoldersFrom(first: FolderId, tree: Tree, slicer: TimeSlicer): FolderId {
    const { folderMarks } = this;
    const { batch: batchIds, start, count, parent, state } = tree.table;
    let batchId = -1;
    let marks: Uint8Array = folderMarks;

    for (let folder = first; folder < folderMarks.length; folder++) {
      if ((state[folder] & State.Listed) === 0) continue;
      if (batchIds[folder] !== batchId) {
        batchId = batchIds[folder];
        marks = this.marksOf(tree.listingOf(folder).batch);
      }

      let at = start[folder];
      const end = at + count[folder];
      while (at < end && marks[at] === 0) at++;
      for (
        let ancestor = folder;
        at < end && folderMarks[ancestor] === 0;
        ancestor = parent[ancestor]
      )
        folderMarks[ancestor] = 1;
      if (slicer.shouldPause(count[folder])) return folder + 1;
    }
    return folderMarks.length;
  }
}
