import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRaw } from 'node:zlib';
import { Flag, isCountedAt, type Listing, mayBeLinkedAt } from '../../shared/batch';
import { buildBatch, narrowColumn, toColumn } from '../../shared/batch-builder';
import { NUMBER_COLUMNS, TEXT_COLUMNS, type TextColumn } from '../../shared/columns';
import { OUT_OF_TIME } from '../../shared/errors';
import { gatherNumbers, gatherTexts } from '../../shared/listings';
import { absolutePath } from '../../shared/paths';
import { TimeSlicer } from '../query/time-slicer';
import { State } from '../tree/folder-table';
import type { FolderId } from '../tree/ids';
import { itemsIn } from '../tree/totals';
import type { Tree } from '../tree/tree';
import { checkLimit } from './limits';
import { encodeColumn, type Header, MAGIC, uint32, VERSION } from './snapshot-format';

/** Keeps a block small enough to be encoded without delaying the answer to a click. */
const BLOCK_ENTRIES = 16_384;

/** One folder's entries as they were at one moment. */
interface CapturedListing extends Listing {
  error: number;
  subfolders: Uint32Array;
}

/** Encodes a text column: the lengths of its values, and then their bytes. */
function encodeTexts(listings: readonly CapturedListing[], column: TextColumn): Uint8Array[] {
  const [bytes, ends] = gatherTexts(listings, column);
  const lengths = new Uint32Array(ends.length);
  for (let at = 0; at < ends.length; at++) lengths[at] = ends[at] - (at === 0 ? 0 : ends[at - 1]);
  return [encodeColumn(narrowColumn(lengths)), bytes];
}

function* piecesOfBlock(
  tree: Tree,
  listings: readonly CapturedListing[],
  count: number,
): Generator<Uint8Array> {
  const isLinked = new Uint8Array(count);
  // A folder's own blocks and time are newer in the folder table than in its parent's listing.
  const allocated = gatherNumbers(listings, 'allocated');
  const modified = gatherNumbers(listings, 'modified');
  const updated: Record<string, Float64Array | undefined> = { allocated, modified };

  let first = 0;
  for (const { batch, start, end, subfolders } of listings) {
    for (let at = start; at < end; at++) isLinked[first + at - start] = +mayBeLinkedAt(batch, at);
    subfolders.forEach((folder, slot) => {
      allocated[first + slot] = tree.table.ownAllocated[folder];
      modified[first + slot] = tree.table.modified[folder];
    });
    first += end - start;
  }

  yield uint32(listings.length, count);
  yield encodeColumn(narrowColumn(listings.map(({ start, end }) => end - start)));
  yield encodeColumn(Uint8Array.from(listings, ({ error }) => error));
  for (const column of TEXT_COLUMNS) yield* encodeTexts(listings, column);

  for (const column of NUMBER_COLUMNS) {
    const values = updated[column.name] ?? gatherNumbers(listings, column.name);
    if ('isOnlyForLinks' in column) for (let at = 0; at < count; at++) values[at] *= isLinked[at];
    yield encodeColumn(toColumn(column.kind, values));
  }
}

/** A folder is never split across blocks, so a huge block pauses for other work between columns. */
async function encodeBlock(
  tree: Tree,
  listings: readonly CapturedListing[],
  count: number,
): Promise<Buffer> {
  const slicer = new TimeSlicer();
  const pieces: Uint8Array[] = [];
  for (const piece of piecesOfBlock(tree, listings, count)) {
    pieces.push(piece);
    if (slicer.shouldPause(count)) await slicer.pause();
  }
  return Buffer.concat(pieces);
}

/** The first listing has one entry, which describes the root. */
function rootListing(tree: Tree, root: FolderId): CapturedListing {
  const { batch, at } = tree.entryOf(root);
  const flags = batch.flags[at] & (Flag.WindowsAttributes | Flag.Pseudo);
  const self = { name: Buffer.from('root'), type: batch.types[at], mode: batch.modes[at], flags };
  return {
    batch: buildBatch([self]),
    start: 0,
    end: 1,
    error: 0,
    subfolders: Uint32Array.of(root),
  };
}

/** Breadth first, which lets a reader give each listing to its folder as it comes. */
async function* blocksOf(tree: Tree, root: FolderId): AsyncGenerator<Buffer> {
  const queue = [root];
  let listings = [rootListing(tree, root)];
  let count = 1;

  for (const folder of queue) {
    checkLimit('levels', tree.table.depth[folder] - tree.table.depth[root]);
    const { batch, start, end } = tree.listingOf(folder);
    const subfolders = tree.subfoldersOf(folder).slice();
    subfolders.forEach((subfolder, slot) => {
      if (isCountedAt(batch, start + slot)) queue.push(subfolder);
    });

    // A folder that has appeared since the writing began is unread, not empty.
    const error = tree.has(folder, State.Listed) ? tree.table.error[folder] : OUT_OF_TIME;
    listings.push({ batch, start, end, error, subfolders });
    count += end - start;
    if (count + listings.length < BLOCK_ENTRIES) continue;
    yield encodeBlock(tree, listings, count);
    [listings, count] = [[], 0];
  }
  if (listings.length > 0) yield encodeBlock(tree, listings, count);
}

async function framed(block: Buffer): Promise<Buffer> {
  checkLimit('blockBytes', block.length);
  const packed = await promisify(deflateRaw)(block, { level: 4, chunkSize: 256 * 1024 });
  return Buffer.concat([uint32(packed.length, block.length), packed]);
}

/** A folder and all that counts below it, as the bytes of a snapshot. */
export async function* snapshotChunks(
  tree: Tree,
  root: FolderId,
  takenAt: number | null,
): AsyncGenerator<Uint8Array> {
  const rootPath = absolutePath(tree.rootPath, tree.pathOf(root));
  const header: Header = { rootPath, takenAt, entries: itemsIn(tree, root) + 1 };
  checkLimit('entries', header.entries);

  const hash = createHash('sha256');
  function hashed(bytes: Buffer): Buffer {
    hash.update(bytes);
    return bytes;
  }

  yield hashed(Buffer.concat([MAGIC, uint32(VERSION)]));
  yield hashed(await framed(Buffer.from(JSON.stringify(header))));
  for await (const block of blocksOf(tree, root)) yield hashed(await framed(block));
  yield hashed(uint32(0, 0));
  yield hash.digest();
}
