import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { promisify } from 'node:util';
import { inflateRaw } from 'node:zlib';
import * as v from 'valibot';
import { ENTRY_TYPES, type Position, Type } from '../../../shared/batch';
import { columnFor } from '../../../shared/batch-builder';
import type { Batch, Column, NumberColumn } from '../../../shared/columns';
import { READ_ERROR_COUNT } from '../../../shared/errors';
import { State } from '../../index/tree/folder-table';
import { type FolderId, ROOT } from '../../index/tree/ids';
import { Tree } from '../../index/tree/tree';
import { inSlices, OBJECT_WORK, type Steps } from '../../jobs/steps';
import { TimeSlicer } from '../../jobs/time-slicer';
import { ByteStream } from '../byte-stream';
import { corrupt, FormatError } from '../format-error';
import { checkLimit, checkNames } from '../limits';
import { assembleInSteps, makeRoom } from '../loading';
import { claimMemory } from '../memory';
import type { StoredScan } from '../stored';
import { BlockReader, DIGEST_BYTES, type Header, headerSchema, VERSION } from './format';
import { MAGIC } from './magic';

/** Other threads unpack this many bytes of blocks while this one decodes. */
const UNPACK_AHEAD_BYTES = 4 * 2 ** 20;
/** Deflate's highest ratio. A block that claims more is refused before anything is allocated. */
const MAX_DEFLATE_RATIO = 1032;
/** What the arrays of a batch take, however few entries it has. */
const BYTES_PER_BATCH = 4096;

async function unpack(packed: Buffer, length: number): Promise<Buffer | undefined> {
  // With a chunk larger than the output, zlib finishes in one trip to the thread pool.
  const room = { chunkSize: length + 64, maxOutputLength: Math.max(length, 1) };
  const block = await promisify(inflateRaw)(packed, room).catch(() => undefined);
  return block?.length === length ? block : undefined;
}

/** Yields the unpacked blocks, and throws at the end if the file's checksum is wrong. */
async function* blocksIn(input: ByteStream): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  async function take(length: number): Promise<Buffer> {
    const bytes = await input.take(length);
    hash.update(bytes);
    return bytes;
  }

  if (!(await take(MAGIC.length)).equals(MAGIC)) throw corrupt('it was transferred as text');
  const version = (await take(4)).readUInt32LE();
  if (version === 0) throw corrupt('it has no version');
  if (version > VERSION) {
    throw new FormatError(
      'ENEWER',
      `it is a version ${version} snapshot, which needs a newer Dirscope`,
    );
  }

  const ahead: { length: number; block: Promise<Buffer | undefined> }[] = [];
  let unpackedBytes = 0;

  for (let isLast = false; !isLast; ) {
    const frame = await take(8);
    const [packedLength, length] = [frame.readUInt32LE(0), frame.readUInt32LE(4)];
    if (length > packedLength * MAX_DEFLATE_RATIO)
      throw corrupt('a block has an impossible length');
    unpackedBytes += length;
    checkLimit('blockBytes', Math.max(length, packedLength));
    checkLimit('unpackedBytes', unpackedBytes);

    // Both forms of a block are held twice: as they are gathered, and as they are decoded.
    claimMemory(2 * (packedLength + length) + BYTES_PER_BATCH);

    isLast = packedLength === 0;
    if (!isLast) ahead.push({ length, block: unpack(await take(packedLength), length) });

    const room = isLast ? -1 : UNPACK_AHEAD_BYTES;
    while (ahead.length > 0 && ahead.reduce((sum, one) => sum + one.length + 2 ** 16, 0) > room) {
      const block = await ahead.shift()?.block;
      if (!block) throw corrupt('a block does not unpack');
      yield block;
    }
  }

  if (!(await input.take(DIGEST_BYTES)).equals(hash.digest()))
    throw corrupt('its checksum is wrong');
  if ((await input.peek(1)).length > 0) throw corrupt('there is more after its end');
}

function* readTexts(block: BlockReader, count: number): Steps<[Uint8Array, Column]> {
  const lengths = block.wholeNumbers(count);
  yield count;
  return textsOfLengths(block, lengths);
}

function textsOfLengths(block: BlockReader, lengths: Column): [Uint8Array, Column] {
  let total = 0;
  for (let at = 0; at < lengths.length; at++) total += lengths[at];

  const bytes = block.bytes(total);
  const ends = columnFor(total, lengths.length);
  for (let at = 0, end = 0; total > 0 && at < lengths.length; at++) {
    end += lengths[at];
    ends[at] = end;
  }
  return [bytes, ends];
}

function checkBelow(column: Column, bound: number): void {
  let isValid = column instanceof Uint8Array;
  for (let at = 0; isValid && at < column.length; at++) isValid = column[at] < bound;
  if (!isValid) throw corrupt('an entry has an unknown type, flag or error');
}

function* readNumbers(block: BlockReader, count: number, { kind }: NumberColumn): Steps<Column> {
  yield count;
  const column = kind === 'time' ? block.column(count) : block.wholeNumbers(count);
  const isOfKind =
    kind === 'whole' || column instanceof (kind === 'time' ? Float64Array : Uint8Array);
  if (!isOfKind) throw corrupt('a block is malformed');
  return column;
}

function* readBatch(block: BlockReader, count: number): Steps<Batch> {
  const batch = yield* assembleInSteps(
    () => readTexts(block, count),
    (column) => readNumbers(block, count, column),
  );
  if (!block.isAtEnd) throw corrupt('a block is malformed');

  yield count;
  checkNames(batch.names, batch.nameEnds);
  yield count;
  checkBelow(batch.types, ENTRY_TYPES.length);
  checkBelow(batch.errors, READ_ERROR_COUNT);
  return batch;
}

function countFolders({ types }: Batch): number {
  let count = 0;
  for (let at = 0; at < types.length; at++) if (types[at] === Type.Directory) count++;
  return count;
}

/**
 * Builds a tree from blocks. Listings come breadth first, which is also the order in which a new
 * tree numbers its folders. So each belongs to the next folder that needs one.
 */
class TreeLoader {
  private tree: Tree | undefined;
  private nextFolder: FolderId = ROOT;
  private entries = 0;

  constructor(readonly header: Header) {}

  *add(block: BlockReader): Steps {
    const [listingCount, count] = [block.uint32(), block.uint32()];
    this.entries += count;
    checkLimit('entries', this.entries);

    const counts = block.wholeNumbers(listingCount);
    const errors = block.wholeNumbers(listingCount);
    const batch = yield* readBatch(block, count);
    checkBelow(errors, READ_ERROR_COUNT);

    const { tree } = this;
    const folderCount = (tree?.table.length ?? 0) + countFolders(batch);
    if (tree && folderCount > tree.table.parent.length) yield* makeRoom(tree, folderCount);

    let start = 0;
    for (let at = 0; at < listingCount; start += counts[at++]) {
      if (start + counts[at] > count) throw corrupt('a listing is longer than its block');
      this.addListing(batch, start, start + counts[at], errors[at]);
      yield counts[at] + OBJECT_WORK;
    }
    if (start !== count) throw corrupt('some entries belong to no folder');
  }

  finish(): Tree {
    if (!this.tree || this.tree.needsReadCount > 0) throw corrupt('some folders are missing');
    return this.tree;
  }

  private addListing(batch: Batch, start: Position, end: Position, error: number): void {
    const { tree } = this;
    if (!tree) {
      if (end !== 1 || batch.types[0] !== Type.Directory) throw corrupt('it has no root');
      this.tree = new Tree(this.header.rootPath, { batch, start, end });
      return;
    }

    if (tree.needsReadCount === 0) throw corrupt('a listing belongs to no folder');
    while (!tree.has(this.nextFolder, State.NeedsRead)) this.nextFolder++;
    checkLimit('levels', tree.table.depth[this.nextFolder] - 1);

    tree.setListing(this.nextFolder, { batch, start, end }, error);
  }
}

function parseHeader(block: Buffer): Header {
  checkLimit('entryBytes', block.length);
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), headerSchema), String(block));
  if (!parsed.success) throw corrupt('its header is malformed');
  checkLimit('entries', parsed.output.entries);
  return parsed.output;
}

export async function readSnapshot(input: ByteStream, signal?: AbortSignal): Promise<StoredScan> {
  const slicer = new TimeSlicer(signal);
  let loader: TreeLoader | undefined;

  for await (const block of blocksIn(input)) {
    signal?.throwIfAborted();
    if (loader) await inSlices(loader.add(new BlockReader(block)), slicer);
    else loader = new TreeLoader(parseHeader(block));
  }

  if (!loader) throw corrupt('it has no header');
  return { tree: loader.finish(), stored: { format: 'snapshot', takenAt: loader.header.takenAt } };
}

/** When a snapshot was taken. It reads little more than the header, and checks nothing else. */
export async function readTakenAt(path: string): Promise<number | undefined> {
  const file = createReadStream(path);
  try {
    const input = new ByteStream(file);
    const frame = (await input.take(MAGIC.length + 12)).subarray(-8);
    const [packedLength, length] = [frame.readUInt32LE(0), frame.readUInt32LE(4)];
    checkLimit('entryBytes', Math.max(length, packedLength));

    const block = await unpack(await input.take(packedLength), length);
    return (block && parseHeader(block).takenAt) ?? undefined;
  } finally {
    file.destroy();
  }
}
