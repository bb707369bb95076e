import { nameAt, nameStart } from '../../shared/batch';
import type { Row } from '../../shared/entry';
import type { EntryRef } from '../tree/ids';

export const NO_ROW = -1;

/** All rows of a view, of which the window asks for a few at a time. */
export interface RowList {
  readonly count: number;
  readonly isOutOfOrder: boolean;
  refAt(index: number): EntryRef;
  rowAt(index: number): Row;
  /** The rows of the folders above a row, outermost first. */
  ancestorsOf(index: number): number[];
  /** NO_ROW if the path is not among the rows. */
  indexOf(path: string): number;
}

export function* rowsOf(list: RowList, start = 0, end: number = list.count): Generator<Row> {
  for (let index = start; index < Math.min(end, list.count); index++) yield list.rowAt(index);
}

/** The first row from an index on, wrapping round, whose name starts so. Case does not matter. */
export function findByPrefix(list: RowList, prefix: string, from: number): number {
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
