/** Packs entries in TypeScript, as native/src/core/columns.cc does in C++. */
import { assembleBatch, type Batch, type Column, type Fields, type NumberColumn } from './columns';

/** An empty column of the narrowest type that holds `largest`. */
export function columnFor(largest: number, length: number): Column {
  if (largest <= 0xff) return new Uint8Array(length);
  if (largest <= 0xffff) return new Uint16Array(length);
  return largest <= 0xffff_ffff ? new Uint32Array(length) : new Float64Array(length);
}

/** The column whose type can hold the values of all the others. */
export function widestOf(columns: readonly Column[]): Column {
  return columns.reduce((left, right) =>
    right.BYTES_PER_ELEMENT > left.BYTES_PER_ELEMENT ? right : left,
  );
}

export function narrowColumn(values: ArrayLike<number>): Column {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, values[at]);

  const column = columnFor(largest, values.length);
  column.set(values);
  return column;
}

function joinTexts(texts: readonly (Uint8Array | undefined)[]): [Uint8Array, Column] {
  let total = 0;
  const ends = texts.map((text) => {
    total += text?.length ?? 0;
    return total;
  });

  const bytes = new Uint8Array(total);
  texts.forEach((text, at) => {
    if (text) bytes.set(text, ends[at] - text.length);
  });
  return [bytes, narrowColumn(ends)];
}

/** The array that a batch keeps these values in. */
export function toColumn(kind: NumberColumn['kind'], values: ArrayLike<number>): Column {
  if (kind === 'whole') return narrowColumn(values);
  return kind === 'byte' ? new Uint8Array(values) : new Float64Array(values);
}

export function buildBatch(entries: readonly Fields[], withCreated = false): Batch {
  const batch = assembleBatch(
    ({ field }) => joinTexts(entries.map((entry) => entry[field])),
    ({ kind, get }) => {
      const unknown = kind === 'time' ? Number.NaN : 0;
      return toColumn(
        kind,
        entries.map((entry) => get(entry) ?? unknown),
      );
    },
  );

  if (withCreated)
    batch.created = Float64Array.from(entries, (entry) => entry.created ?? Number.NaN);
  return batch;
}
