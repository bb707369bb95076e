import type { Batch } from '../../shared/columns';
import type { TimeSlicer } from '../query/traverse';
import { State } from '../tree/folder-table';
import type { FolderId } from '../tree/ids';
import type { Tree } from '../tree/tree';
import type { Prefilter } from './words';

/** Where a prefilter says that matches may be. */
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

  /** True also for a folder that has appeared since the survey. */
  mayContainMatch(folder: FolderId): boolean {
    return this.folderMarks[folder] !== 0;
  }

  /** Goes through the folders by number, which is their order in memory and far quicker than the tree's. */
  async markFolders(tree: Tree, slicer: TimeSlicer): Promise<void> {
    this.folderMarks = new Uint8Array(tree.table.length);
    for (let folder = 0; folder < this.folderMarks.length; await slicer.pause()) {
      folder = this.markFoldersFrom(folder, tree, slicer);
    }
  }

  /** Returns the folder to go on with. */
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
