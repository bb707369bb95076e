import { isAscii } from 'node:buffer';
import { nameAt, nameStart, type Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';

const LOWER = new Uint8Array(256).map((_, byte) => (byte >= 65 && byte <= 90 ? byte + 32 : byte));

/** Folds case and decomposes accents (NFD), so that equivalent spellings compare equal. */
export function foldCase(text: string): string {
  return text.toUpperCase().toLowerCase().replaceAll('ς', 'σ').normalize('NFD');
}

/** Tests whether a name contains a word. An ASCII name, as most are, is never decoded. */
export function wordMatcher(word: string): (batch: Batch, at: Position) => boolean {
  const folded = foldCase(word);
  const wanted = new TextEncoder().encode(folded);
  const [first] = wanted;

  return (batch, at) => {
    const { names } = batch;
    const end = batch.nameEnds[at];

    for (let position = nameStart(batch, at); position < end; position++) {
      const byte = LOWER[names[position]];
      if (byte >= 0x80) return foldCase(nameAt(batch, at)).includes(folded);
      if (byte !== first || position + wanted.length > end) continue;

      let same = 1;
      while (same < wanted.length && LOWER[names[position + same]] === wanted[same]) same++;
      if (same === wanted.length) return true;
    }
    return false;
  };
}

/** Marks with 1 the entries of a batch that may match. The others certainly do not. */
export type Prefilter = (batch: Batch) => Uint8Array;

/** Horspool's search, which skips most of the bytes. */
function markWord(
  { names, nameEnds }: Batch,
  marks: Uint8Array,
  wanted: Uint8Array,
  skips: Int32Array,
): void {
  const last = wanted.length - 1;
  const lastByte = wanted[last];

  for (let end = last, at = 0; end < names.length; end += skips[names[end]]) {
    if (LOWER[names[end]] !== lastByte) continue;

    let same = 1;
    while (same <= last && LOWER[names[end - same]] === wanted[last - same]) same++;
    if (same <= last) continue;
    while (nameEnds[at] <= end) at++;
    marks[at] = 1;
  }
}

/** A prefilter that searches all of a batch's names for a word in one pass. */
export function wordPrefilter(word: string): Prefilter {
  const wanted = new TextEncoder().encode(foldCase(word));
  const last = wanted.length - 1;
  const skips = new Int32Array(256).map(
    (_, byte) => last - wanted.subarray(0, last).lastIndexOf(LOWER[byte]),
  );

  return (batch) => {
    const marks = new Uint8Array(batch.types.length);
    markWord(batch, marks, wanted, skips);
    markNotAscii(batch, marks, 0, marks.length);
    return marks;
  };
}

/**
 * Marks names that are not ASCII, since those can only be compared after decoding and case folding.
 * They are usually few, so bisection finds them quickly.
 */
function markNotAscii(batch: Batch, marks: Uint8Array, first: Position, after: Position): void {
  if (
    first === after ||
    isAscii(batch.names.subarray(nameStart(batch, first), batch.nameEnds[after - 1]))
  )
    return;

  if (after - first <= 16) {
    marks.fill(1, first, after);
  } else {
    markNotAscii(batch, marks, first, (first + after) >>> 1);
    markNotAscii(batch, marks, (first + after) >>> 1, after);
  }
}
