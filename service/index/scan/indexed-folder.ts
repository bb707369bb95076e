import type { ListedFolder } from '../../../native/engine/rules';
import type { EntryAt } from '../../../shared/batch';
import { type FolderId, TOP } from '../tree/ids';
import type { Tree } from '../tree/tree';

/** A folder of the index, as the rules see it. */
export class IndexedFolder implements ListedFolder {
  readonly flags: number;

  constructor(
    private readonly tree: Tree,
    private readonly folder: FolderId,
  ) {
    this.flags = tree.flagsOf(folder);
  }

  path(): string {
    return this.tree.pathOf(this.folder);
  }

  ancestry(): EntryAt[] {
    const { tree } = this;
    const entries: EntryAt[] = [];
    for (let step = this.folder; step !== TOP; step = tree.table.parent[step]) {
      entries.push(tree.entryOf(step));
    }
    return entries;
  }
}
