import type { Row, RowIndex } from '../../../shared/entry';
import type { View } from '../../../shared/requests';
import { type FolderDate, toEntry } from '../../index/tree/entries';
import type { EntryRef } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import type { Matches } from '../search/matches';
import { argsort } from './argsort';
import { NO_ROW, type RowList } from './row-list';
import { sortKeyFor, type TreeWithBaseline } from './sorting';

/** A search's matches as rows. Sorted by name, they come folder by folder. */
export class SearchRows implements RowList {
  readonly isOutOfOrder = false;
  private readonly tree: Tree;
  private readonly order: Uint32Array | undefined;

  constructor(
    compared: TreeWithBaseline,
    readonly matches: Matches,
    private readonly view: View,
    folderDate: FolderDate = 'own',
  ) {
    this.tree = compared.tree;
    const { column, descending } = view.sort;
    if (column === 'name' && !descending) return;

    const sortKey =
      column === 'name' ? undefined : sortKeyFor(compared, column, view.measure, folderDate);
    const keys = new Float64Array(matches.count).map(
      (_, index) => sortKey?.(matches.refAt(index)) ?? index,
    );
    this.order = argsort(keys, descending);
  }

  get count(): number {
    return this.matches.count;
  }

  refAt(index: RowIndex): EntryRef {
    return this.matches.refAt(this.order ? this.order[index] : index);
  }

  rowAt(index: RowIndex): Row {
    const { measure } = this.view;
    const entry = toEntry(this.tree, this.refAt(index));
    const share = Math.min(entry[measure] / (this.matches.tally[measure] || 1), 1);
    return { ...entry, level: 0, position: index + 1, siblings: this.count, share, isResult: true };
  }

  ancestorsOf(): RowIndex[] {
    return [];
  }

  indexOf(path: string): RowIndex {
    const wanted = this.tree.find(path);
    for (let index = 0; wanted && index < this.count; index++) {
      const { batch, at } = this.refAt(index);
      if (at === wanted.at && batch === wanted.batch) return index;
    }
    return NO_ROW;
  }
}
