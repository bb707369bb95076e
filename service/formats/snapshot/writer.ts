import { createHash } from 'node:crypto';
import { promisify } from 'node:util';
import { deflateRaw } from 'node:zlib';
import { Flag, isCountedAt } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import { OUT_OF_TIME } from '../../../shared/errors';
import { absolutePath } from '../../../shared/paths';
import { State } from '../../index/tree/folder-table';
import type { FolderId } from '../../index/tree/ids';
import { itemsIn } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import { TimeSlicer } from '../../jobs/time-slicer';
import { checkLimit } from '../limits';
import { BLOCK_ENTRIES, type CapturedListing, encodeBlock } from './block';
import { type Header, uint32, VERSION } from './format';
import { MAGIC } from './magic';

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
  const slicer = new TimeSlicer();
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
    if (slicer.shouldPause(end - start)) await slicer.pause();
    if (count + listings.length < BLOCK_ENTRIES) continue;
    yield encodeBlock(tree, listings, slicer);
    [listings, count] = [[], 0];
  }
  if (listings.length > 0) yield encodeBlock(tree, listings, slicer);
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
