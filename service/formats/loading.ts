/** The parts of building a tree from a file that take long if the tree, or one folder, is huge. */
import {
  assembleBatch,
  type Batch,
  type Column,
  NUMBER_COLUMNS,
  TEXT_COLUMNS,
  type TextColumn,
} from '../../shared/columns';
import { grown } from '../index/tree/folder-table';
import { updateRepeatedBytes } from '../index/tree/hard-links';
import { TOP } from '../index/tree/ids';
import { addUp } from '../index/tree/totals';
import type { Tree } from '../index/tree/tree';
import type { Steps } from '../jobs/steps';
import { BYTES_PER_FOLDER, claimMemory } from './memory';

/** A loop over a huge folder may pause after this many entries. */
export const ENTRIES_PER_STEP = 16_384;

/** As `assembleBatch`, for columns that are made in steps. */
export function* assembleInSteps(
  makeTexts: (column: TextColumn) => Steps<[bytes: Uint8Array, ends: Column]>,
  makeNumbers: (column: (typeof NUMBER_COLUMNS)[number]) => Steps<Column>,
): Steps<Batch> {
  const texts: Record<string, [Uint8Array, Column]> = {};
  const numbers: Record<string, Column> = {};
  for (const column of TEXT_COLUMNS) texts[column.name] = yield* makeTexts(column);
  for (const column of NUMBER_COLUMNS) numbers[column.name] = yield* makeNumbers(column);
  return assembleBatch(
    ({ name }) => texts[name],
    ({ name }) => numbers[name],
  );
}

/** Grows the table of folders a column at a time. Left to itself, it would copy them all at once. */
export function* makeRoom({ table }: Tree, folderCount: number): Steps {
  claimMemory(folderCount * BYTES_PER_FOLDER);
  const capacity = Math.max(folderCount, table.parent.length * 2);
  for (const [field, column] of table.columns()) {
    Object.assign(table, { [field]: grown(column, capacity) });
    yield table.length;
  }
}

/** As `updateTotals`, for a new tree. In that, each folder's id is higher than its parent's. */
export function* addUpAll(tree: Tree): Steps {
  updateRepeatedBytes(tree);
  for (let folder = tree.table.length - 1; folder >= TOP; ) {
    let entries = 0;
    for (; folder >= TOP && entries < ENTRIES_PER_STEP; folder--) {
      addUp(tree, folder);
      entries += tree.table.count[folder] + 1;
    }
    yield entries;
  }
}
