import type { Batch } from '../../shared/columns';
import type { TimeSlicer } from '../query/traverse';
import { State } from '../tree/folder-table';
import type { Tree } from '../tree/tree';
import type { Prefilter } from './words';

/** Where a prefilter says that matches may be. */
export class Candidates {
  private readonly marks = new Map<Batch, Uint8Array>();
  private leads = new Uint8Array(0);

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
  mayHoldMatch(folder: number): boolean {
    return this.leads[folder] !== 0;
  }

  /** Goes through the folders by number, which is their order in memory and far quicker than the tree's. */
  async survey(tree: Tree, slicer: TimeSlicer): Promise<void> {
    this.leads = new Uint8Array(tree.table.length);
    for (let folder = 0; folder < this.leads.length; await slicer.pause()) {
      folder = this.surveyFrom(folder, tree, slicer);
    }
  }

  /** Returns the folder to go on with. */
  private surveyFrom(first: number, tree: Tree, slicer: TimeSlicer): number {
    const { leads } = this;
    const { batch: places, start, count, parent, state } = tree.table;
    let place = -1;
    let marks: Uint8Array = leads;

    for (let folder = first; folder < leads.length; folder++) {
      if ((state[folder] & State.Listed) === 0) continue;
      if (places[folder] !== place) {
        place = places[folder];
        marks = this.marksOf(tree.listingOf(folder).batch);
      }

      let at = start[folder];
      const end = at + count[folder];
      while (at < end && marks[at] === 0) at++;
      for (let step = folder; at < end && leads[step] === 0; step = parent[step]) leads[step] = 1;
      if (slicer.isDue(count[folder])) return folder + 1;
    }
    return leads.length;
  }
}
