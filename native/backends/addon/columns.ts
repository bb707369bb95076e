/** Makes batches of the addon's columns, of which some come as one number for all entries. */
import { columnFor } from '../../../shared/batch-builder';
import { assembleBatch, type Batch, type Column } from '../../../shared/columns';
import type { Packed } from '../../engine/backend';

type AddonBatch = Pick<Batch, 'names' | 'targets' | 'timeIndexes' | 'created'> &
  Record<Exclude<keyof Batch, 'timeIndexes' | 'created'>, Column | number>;

export interface AddonPacked extends Omit<Packed, 'columns' | 'selves'> {
  columns: AddonBatch;
  selves?: AddonBatch;
}

/** One for zeros and one for each device. Subvolumes make devices without end. */
const MAX_SHARED_COLUMNS = 32;
const sharedColumns = new Map<number, Column>();

/** All batches share its memory, so nothing may write another value to it. */
function constantColumn(value: number, length: number): Column {
  let shared = sharedColumns.get(value);
  if (!shared || shared.length < length) {
    if (sharedColumns.size === MAX_SHARED_COLUMNS) sharedColumns.clear();
    shared = columnFor(value, length * 2);
    // Memory that stays untouched costs nothing.
    if (value !== 0) shared.fill(value);
    sharedColumns.set(value, shared);
  }
  return shared.subarray(0, length);
}

function toBatch(columns: AddonBatch): Batch {
  const { length } = columns.flags as Column;
  const toColumn = (packed: Column | number): Column =>
    typeof packed === 'number' ? constantColumn(packed, length) : packed;

  const batch = assembleBatch(
    ({ name, ends }) => [columns[name], toColumn(columns[ends])],
    ({ name }) => toColumn(columns[name]),
    columns.timeIndexes,
  );
  if (columns.created) batch.created = columns.created;
  return batch;
}

export function toPacked(packed: AddonPacked): Packed {
  const { columns, selves } = packed;
  return { ...packed, columns: toBatch(columns), selves: selves && toBatch(selves) };
}
