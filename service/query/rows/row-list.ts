import { nameAt, nameStart } from '../../../shared/batch';
import type { Row, RowIndex } from '../../../shared/entry';
import type { EntryRef } from '../../index/tree/ids';

export const NO_ROW: RowIndex = -1;

/** All rows of a view, of which the window asks for a few at a time. */
export interface RowList {
  readonly count: number;
  readonly isOutOfOrder: boolean;
  refAt(index: RowIndex): EntryRef;
  rowAt(index: RowIndex): Row;
  /** The rows of the folders above a row, outermost first. */
  ancestorsOf(index: RowIndex): RowIndex[];
  /** NO_ROW if the path is not among the rows. */
  indexOf(path: string): RowIndex;
}

export function* rowsOf(
  list: RowList,
  start: RowIndex = 0,
  end: RowIndex = list.count,
): Generator<Row> {
  for (let index = start; index < Math.min(end, list.count); index++) yield list.rowAt(index);
}

/** The first row at or after `from`, wrapping around, whose name has the prefix, ignoring case. */
export function findByPrefix(list: RowList, prefix: string, from: RowIndex): RowIndex {
  const fold = (text: string): string => text.normalize('NFC').toLowerCase();
  const wanted = fold(prefix);

  // Most names are ruled out by an ASCII byte, without the cost of decoding them.
  function mayMatch({ batch, at }: EntryRef): boolean {
    const start = nameStart(batch, at);
    for (let offset = 0; offset < wanted.length; offset++) {
      const byte = batch.names[start + offset];
      const letter = wanted.charCodeAt(offset);
      if (byte >= 0x80 || letter >= 0x80) return true;
      if ((byte | 0x20) !== (letter | 0x20)) return false;
    }
    return true;
  }

  for (let step = 0; step < list.count; step++) {
    const index = (from + step) % list.count;
    const ref = list.refAt(index);
    if (mayMatch(ref) && fold(nameAt(ref.batch, ref.at)).startsWith(wanted)) return index;
  }
  return NO_ROW;
}
