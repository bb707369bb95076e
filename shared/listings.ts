/** Copying and comparing whole listings, column by column. */
import { type Listing, modifiedAt } from './batch';
import { columnFor, toColumn } from './batch-builder';
import {
  assembleBatch,
  type Batch,
  type Column,
  NUMBER_COLUMNS,
  type NumberColumnName,
  TEXT_COLUMNS,
  type TextColumn,
} from './columns';

function countOf(listings: readonly Listing[]): number {
  return listings.reduce((sum, { start, end }) => sum + end - start, 0);
}

/** The offset at which the text of the entry at a position starts. */
function offsetOf(ends: Column, position: number): number {
  return position === 0 ? 0 : ends[position - 1];
}

/** One column's values for all entries of the listings, in order. */
export function gatherNumbers(listings: readonly Listing[], name: NumberColumnName): Float64Array {
  const values = new Float64Array(countOf(listings));
  let to = 0;
  for (const { batch, start, end } of listings) {
    const column = batch[name];
    for (let at = start; at < end; at++) {
      values[to++] = name === 'times' ? modifiedAt(batch, at) : column[at];
    }
  }
  return values;
}

/** One column's texts for all entries of the listings: their bytes, and where each ends. */
export function gatherTexts(
  listings: readonly Listing[],
  column: TextColumn,
): [bytes: Uint8Array, ends: Column] {
  const length = listings.reduce((sum, { batch, start, end }) => {
    return sum + offsetOf(batch[column.ends], end) - offsetOf(batch[column.ends], start);
  }, 0);
  const bytes = new Uint8Array(length);
  const ends = columnFor(length, countOf(listings));
  let [used, to] = [0, 0];

  for (const { batch, start, end } of listings) {
    const sourceEnds = batch[column.ends];
    const [first, last] = [offsetOf(sourceEnds, start), offsetOf(sourceEnds, end)];
    if (last > first) bytes.set(batch[column.name].subarray(first, last), used);
    for (let at = start; at < end; at++) ends[to++] = used + sourceEnds[at] - first;
    used += last - first;
  }
  return [bytes, ends];
}

/** A new batch with the entries of these listings, one listing after another. */
export function copyListings(listings: readonly Listing[]): Batch {
  return assembleBatch(
    (column) => gatherTexts(listings, column),
    ({ name, kind }) => toColumn(kind, gatherNumbers(listings, name)),
  );
}

function hasSameTexts(left: Listing, right: Listing, { name, ends }: TextColumn): boolean {
  const [leftEnds, rightEnds] = [left.batch[ends], right.batch[ends]];
  const first = offsetOf(leftEnds, left.start);
  const byteShift = offsetOf(rightEnds, right.start) - first;
  const shift = right.start - left.start;
  for (let at = left.start; at < left.end; at++) {
    if (leftEnds[at] + byteShift !== rightEnds[at + shift]) return false;
  }

  const [leftBytes, rightBytes] = [left.batch[name], right.batch[name]];
  for (let at = first, last = offsetOf(leftEnds, left.end); at < last; at++) {
    if (leftBytes[at] !== rightBytes[at + byteShift]) return false;
  }
  return true;
}

/** Whether two listings agree in every field of every entry. */
export function isSameListing(left: Listing, right: Listing): boolean {
  if (left.end - left.start !== right.end - right.start) return false;

  const shift = right.start - left.start;
  for (let at = left.start; at < left.end; at++) {
    if (!Object.is(modifiedAt(left.batch, at), modifiedAt(right.batch, at + shift))) return false;
  }

  for (const { name, kind } of NUMBER_COLUMNS) {
    if (kind === 'time') continue;
    const leftValues = left.batch[name];
    const rightValues = right.batch[name];
    for (let at = left.start; at < left.end; at++) {
      if (leftValues[at] !== rightValues[at + shift]) return false;
    }
  }
  return TEXT_COLUMNS.every((column) => hasSameTexts(left, right, column));
}
