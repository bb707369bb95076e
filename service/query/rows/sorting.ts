import { isCountedAt } from '../../../shared/batch';
import type { Measure, Row, SortColumn } from '../../../shared/entry';
import { type FolderDate, lastChangeOf, modifiedOf } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { itemsIn } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { rankOf, rankOfEntry } from '../no-blocks';

/** The number that an entry is sorted by. */
export type SortKey = (ref: EntryRef) => number;

/**
 * The key of an entry that has no value. It is the lowest, so it comes last in descending order.
 */
const NO_VALUE = Number.NEGATIVE_INFINITY;

/** A tree, and the earlier scan that it is compared with. */
export interface TreeWithBaseline {
  readonly tree: Tree;
  /** Its version goes up when changes that were pending have become ready. */
  readonly baseline?: {
    version: number;
    changeOf(entry: EntryRef): Row['change'];
    orderOf?(folder: FolderId, name: string, keyOf: SortKey): Uint32Array | undefined;
  };
}

export function sortKeyFor(
  { tree, baseline }: TreeWithBaseline,
  column: Exclude<SortColumn, 'name'>,
  measure: Measure,
  folderDate: FolderDate,
): SortKey {
  switch (column) {
    case 'size':
      return (ref) => (isCountedAt(ref.batch, ref.at) ? rankOfEntry(tree, ref, measure) : NO_VALUE);
    case 'change':
      return (ref) => {
        const change = baseline?.changeOf(ref);
        return typeof change === 'object' ? rankOf(change[measure], change.size) : NO_VALUE;
      };
    case 'items':
      return ({ folder }) => (folder === NO_FOLDER ? NO_VALUE : itemsIn(tree, folder));
    case 'modified': {
      const dateOf = folderDate === 'own' ? modifiedOf : lastChangeOf;
      return (ref) => {
        const date = dateOf(tree, ref);
        return Number.isNaN(date) ? NO_VALUE : date;
      };
    }
  }
}
