/** Encodes one block of a snapshot. docs/formats.md has its layout. */
import { type Listing, mayBeLinkedAt } from '../../../shared/batch';
import { narrowColumn, toColumn, widestOf } from '../../../shared/batch-builder';
import {
  type Column,
  NUMBER_COLUMNS,
  TEXT_COLUMNS,
  type TextColumn,
} from '../../../shared/columns';
import { gatherNumbers, gatherTexts } from '../../../shared/listings';
import type { Tree } from '../../index/tree/tree';
import type { TimeSlicer } from '../../jobs/time-slicer';
import { encodeColumn, uint32 } from './format';

/** So many entries can be encoded without delaying the answer to a click. */
export const BLOCK_ENTRIES = 16_384;

/** One folder's entries as they were at one moment. */
export interface CapturedListing extends Listing {
  error: number;
  subfolders: Uint32Array;
}

/** Some of a block's entries. A folder is never split across blocks, so a block may be huge. */
type Part = readonly CapturedListing[];

function partsOf(listings: readonly CapturedListing[]): Part[] {
  const parts: CapturedListing[][] = [[]];
  for (const listing of listings) {
    const { start, end, subfolders } = listing;
    if (end - start <= BLOCK_ENTRIES) {
      parts[parts.length - 1].push(listing);
      continue;
    }

    for (let from = start; from < end; from += BLOCK_ENTRIES) {
      const to = Math.min(from + BLOCK_ENTRIES, end);
      const some = subfolders.subarray(from - start, to - start);
      parts.push([{ ...listing, start: from, end: to, subfolders: some }]);
    }
  }
  return parts;
}

function textsOf(part: Part, column: TextColumn): { lengths: Column; bytes: Uint8Array } {
  const [bytes, ends] = gatherTexts(part, column);
  const lengths = new Uint32Array(ends.length);
  for (let at = 0; at < ends.length; at++) lengths[at] = ends[at] - (at === 0 ? 0 : ends[at - 1]);
  return { lengths: narrowColumn(lengths), bytes };
}

function numbersOf({ table }: Tree, part: Part, column: (typeof NUMBER_COLUMNS)[number]): Column {
  const values = gatherNumbers(part, column.name);
  // A folder's own blocks and time are newer in the folder table than in its parent's listing.
  const newer =
    column.name === 'allocated' ? table.ownAllocated : column.name === 'times' && table.modified;

  let first = 0;
  for (const { batch, start, end, subfolders } of part) {
    for (let slot = 0; newer && slot < subfolders.length; slot++) {
      values[first + slot] = newer[subfolders[slot]];
    }
    for (let at = start; 'isOnlyForLinks' in column && at < end; at++) {
      if (!mayBeLinkedAt(batch, at)) values[first + at - start] = 0;
    }
    first += end - start;
  }
  return toColumn(column.kind, values);
}

/** As `map`, but lets other work in between. */
async function mapInTurns<Item, Result>(
  items: readonly Item[],
  slicer: TimeSlicer,
  convert: (item: Item) => Result,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    results.push(convert(item));
    if (slicer.shouldPause(BLOCK_ENTRIES)) await slicer.pause();
  }
  return results;
}

/** The pieces of what `encodeColumn` would make of the joined columns. */
async function encodeJoined(columns: Column[], slicer: TimeSlicer): Promise<Uint8Array[]> {
  const widest = widestOf(columns);
  const Widest = widest.constructor as new (values: Column) => Column;
  const encoded = await mapInTurns(columns, slicer, (column) =>
    encodeColumn(column instanceof Widest ? column : new Widest(column)).subarray(1),
  );

  const pieces: Uint8Array[] = [Uint8Array.of(widest.BYTES_PER_ELEMENT)];
  for (let plane = 0; plane < widest.BYTES_PER_ELEMENT; plane++) {
    for (const [index, { length }] of columns.entries()) {
      pieces.push(encoded[index].subarray(plane * length, (plane + 1) * length));
    }
  }
  return pieces;
}

export async function encodeBlock(
  tree: Tree,
  listings: readonly CapturedListing[],
  slicer: TimeSlicer,
): Promise<Buffer> {
  const parts = partsOf(listings);
  const counts = listings.map(({ start, end }) => end - start);
  const pieces = [
    uint32(
      listings.length,
      counts.reduce((sum, count) => sum + count),
    ),
    encodeColumn(narrowColumn(counts)),
    encodeColumn(Uint8Array.from(listings, ({ error }) => error)),
  ];

  for (const column of TEXT_COLUMNS) {
    const texts = await mapInTurns(parts, slicer, (part) => textsOf(part, column));
    const lengths = await encodeJoined(
      texts.map((text) => text.lengths),
      slicer,
    );
    pieces.push(...lengths, ...texts.map((text) => text.bytes));
  }
  for (const column of NUMBER_COLUMNS) {
    const numbers = await mapInTurns(parts, slicer, (part) => numbersOf(tree, part, column));
    pieces.push(...(await encodeJoined(numbers, slicer)));
  }

  const block = Buffer.allocUnsafe(pieces.reduce((sum, { length }) => sum + length, 0));
  let used = 0;
  await mapInTurns(pieces, slicer, (piece) => {
    block.set(piece, used);
    used += piece.length;
  });
  return block;
}
