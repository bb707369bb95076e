/**
 * A whole folder as CSV, which can be millions of rows. As a fast path, an ordinary file's row is
 * copied from the index as bytes. Other rows go through `csvLine`. A test checks that both agree.
 */
import {
  ENTRY_TYPES,
  Flag,
  isCountedAt,
  modifiedAt,
  nameStart,
  type Position,
} from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { knownTime } from '../../../shared/format';
import { escapeBadBytes } from '../../../shared/names';
import { absolutePath, childPath } from '../../../shared/paths';
import { wholeFoldersAt } from '../../index/tree/chosen';
import { toEntry } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { refsBelow, type TraversalOptions } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { type CsvOptions, csvHeader, csvLine, textCell } from './csv';
import { isoTime } from './iso-time';
import { ENTRY_HEADER, entryCells } from './tables';

/**
 * Larger chunks would survive V8's young generation, and tens of megabytes of them would pile up.
 */
const CHUNK_BYTES = 64 * 1024;
/** An upper bound on the bytes of a row, without its path and name. */
const MAX_OTHER_CELL_BYTES = 120;

const needsNoEscaping = (text: string): boolean => textCell(text) === text;
const byteTable = (passes: (character: string) => boolean): Uint8Array =>
  new Uint8Array(256).map(
    (_, byte) => +(byte >= 0x20 && byte < 0x7f && passes(String.fromCharCode(byte))),
  );

const IS_PLAIN_BYTE = byteTable(
  (character) => character !== '\\' && needsNoEscaping(`a${character}`),
);
const IS_PLAIN_FIRST_BYTE = byteTable(
  (character) => character !== ' ' && needsNoEscaping(character),
);

function hasPlainName(batch: Batch, at: Position): boolean {
  const { names } = batch;
  const [start, end] = [nameStart(batch, at), batch.nameEnds[at]];
  let isPlain = IS_PLAIN_FIRST_BYTE[names[start]];
  for (let position = start; position < end; position++) isPlain &= IS_PLAIN_BYTE[names[position]];
  return isPlain === 1;
}

class ChunkBuffer {
  fullChunk: Buffer | undefined;
  private bytes = Buffer.allocUnsafe(CHUNK_BYTES);
  private length = 0;

  /** Starts a new chunk if so many bytes do not fit. The finished one moves to `fullChunk`. */
  reserve(needed: number): void {
    if (this.length + needed <= this.bytes.length) return;
    this.fullChunk = this.written;
    this.bytes = Buffer.allocUnsafe(Math.max(CHUNK_BYTES, needed));
    this.length = 0;
  }

  get written(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  text(text: string): void {
    this.reserve(text.length * 3);
    this.length += this.bytes.write(text, this.length);
  }

  fileRow(prefix: Uint8Array, batch: Batch, at: Position, separator: number): void {
    const { names } = batch;
    const start = nameStart(batch, at);
    const length = batch.nameEnds[at] - start;
    this.reserve(prefix.length + length * 2 + MAX_OTHER_CELL_BYTES);

    const { bytes } = this;
    bytes.set(prefix, this.length);
    let to = this.length + prefix.length;
    for (let offset = 0; offset < length; offset++) {
      bytes[to + offset] = bytes[to + length + 1 + offset] = names[start + offset];
    }
    bytes[to + length] = separator;
    to += length * 2 + 1;

    to = putAscii(bytes, to, separator, ENTRY_TYPES[batch.types[at]]);
    to = putNumber(bytes, to, separator, batch.sizes[at]);
    to = putNumber(bytes, to, separator, batch.allocated[at]);
    bytes[to++] = separator;
    bytes[to++] = separator;
    to = putAscii(bytes, to, separator, isoTime(knownTime(modifiedAt(batch, at))) ?? '');
    this.length = putAscii(bytes, to, separator, '\r\n');
  }
}

function putAscii(bytes: Uint8Array, start: number, separator: number, text: string): number {
  bytes[start] = separator;
  for (let offset = 0; offset < text.length; offset++)
    bytes[start + 1 + offset] = text.charCodeAt(offset);
  return start + 1 + text.length;
}

function putNumber(bytes: Uint8Array, start: number, separator: number, number: number): number {
  if (number >= 2 ** 31) return putAscii(bytes, start, separator, String(number));

  let end = start + 1;
  for (let power = 10; power <= number; power *= 10) end++;
  bytes[start] = separator;
  for (let to = end, rest = number | 0; to > start; rest = (rest / 10) | 0)
    bytes[to--] = 0x30 + (rest % 10);
  return end + 1;
}

/** The root first, and then depth first in tree order. Several roots follow one another. */
export function* folderCsv(
  tree: Tree,
  root: FolderId,
  options: TraversalOptions & CsvOptions,
): Generator<Buffer> {
  const { rootPath } = tree;
  const separator = (options.separator ?? ',').charCodeAt(0);
  const output = new ChunkBuffer();
  const lineFor = (ref: EntryRef): string =>
    csvLine(entryCells(rootPath, toEntry(tree, ref)), options);

  /** The common prefix of the paths in a folder. Undefined if it needs quoting or escaping. */
  function prefixFor(folder: FolderId): Buffer | undefined {
    const path = absolutePath(rootPath, childPath(tree.pathOf(folder), '_'));
    const isPlain = !options.escape && needsNoEscaping(path) && escapeBadBytes(path) === path;
    return isPlain ? Buffer.from(path.slice(0, -1)) : undefined;
  }

  output.text(csvHeader(ENTRY_HEADER, options));
  let [rows, parent] = [0, NO_FOLDER];
  let prefix: Buffer | undefined;

  for (const top of wholeFoldersAt(tree, root)) {
    output.text(lineFor(tree.entryOf(top)));
    rows++;
    if (output.fullChunk) yield output.fullChunk;
    output.fullChunk = undefined;

    for (const ref of refsBelow(tree, top, options)) {
      const { batch, at } = ref;
      const isOrdinary =
        ref.folder === NO_FOLDER &&
        isCountedAt(batch, at) &&
        !(batch.errors[at] || batch.flags[at] & Flag.Pseudo);
      if (isOrdinary && ref.parent !== parent)
        [parent, prefix] = [ref.parent, prefixFor(ref.parent)];

      if (isOrdinary && prefix && hasPlainName(batch, at))
        output.fileRow(prefix, batch, at, separator);
      else output.text(lineFor(ref));
      rows++;

      if (!output.fullChunk) continue;
      options.onRows?.(rows);
      yield output.fullChunk;
      output.fullChunk = undefined;
    }
  }
  options.onRows?.(rows);
  yield output.written;
}
