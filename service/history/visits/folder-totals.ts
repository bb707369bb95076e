/**
 * Every folder's totals at one visit, by a hash of its path. One can be looked up without reading the
 * rest, which a snapshot does not allow. docs/formats.md has the layout.
 */
import { open } from 'node:fs/promises';
import { promisify } from 'node:util';
import { deflate, inflateSync } from 'node:zlib';
import { narrowColumn } from '../../../shared/batch-builder';
import type { Column } from '../../../shared/columns';
import { BlockReader, encodeColumn, uint32 } from '../../formats/snapshot/format';
import { SubtreeFlags } from '../../index/tree/folder-table';
import { type FolderId, ROOT } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Totals, Tree } from '../../index/tree/tree';
import { TimeSlicer } from '../../jobs/time-slicer';

const MAGIC = Buffer.from('DSTOTAL1');
const FOLDERS_PER_BLOCK = 2048;
const MAX_BLOCK_BYTES = 2 ** 20;
/** Holds the blocks' lengths for eight million folders. */
const HEAD_BYTES = 16_384;

export interface PastTotals extends Totals {
  isLowerBound: boolean;
}

/** A row's hash in three parts. The first picks its block, and the other two are stored. */
type PathHash = [block: number, high: number, low: number];

function hashOf(path: string, blockCount: number): PathHash {
  let [first, second] = [0x811c9dc5, 0x9e3779b9];
  for (let at = 0; at < path.length; at++) {
    first = Math.imul(first ^ path.charCodeAt(at), 0x01000193);
    second = Math.imul(second ^ path.charCodeAt(at), 0x85ebca6b);
    second ^= second >>> 13;
  }
  return [(first >>> 8) % blockCount, second >>> 0, first & 0xff];
}

function rowOf({ table }: Tree, folder: FolderId, [, high, low]: PathHash): number[] {
  const isLowerBound = table.subtreeFlags[folder] & (SubtreeFlags.Unreadable | SubtreeFlags.Unread);
  const { size, allocated, files, folders } = table;
  return [
    high,
    low,
    size[folder],
    allocated[folder],
    files[folder],
    folders[folder],
    isLowerBound ? 1 : 0,
  ];
}

const COLUMN_COUNT = 7;

/** `values` has the `COLUMN_COUNT` numbers of each row in turn. */
function encodeBlock(values: readonly number[]): Promise<Buffer> {
  const columns = Array.from({ length: COLUMN_COUNT }, (_, column) =>
    encodeColumn(narrowColumn(values.filter((_, at) => at % COLUMN_COUNT === column))),
  );
  return promisify(deflate)(Buffer.concat([uint32(values.length / COLUMN_COUNT), ...columns]));
}

/** The pieces of the file. Takes a tree whose totals are up to date. */
export async function encodeFolderTotals(tree: Tree, signal?: AbortSignal): Promise<Buffer[]> {
  const blockCount = Math.ceil((tree.table.folders[ROOT] + 1) / FOLDERS_PER_BLOCK);
  const rows = Array.from({ length: blockCount }, (): number[] => []);

  function visit(folder: FolderId): boolean {
    const hash = hashOf(tree.pathOf(folder), blockCount);
    rows[hash[0]].push(...rowOf(tree, folder, hash));
    return true;
  }
  await visitFolders(tree, ROOT, visit, signal);

  const slicer = new TimeSlicer(signal);
  const blocks: Buffer[] = [];
  for (const values of rows) {
    blocks.push(await encodeBlock(values));
    if (slicer.shouldPause(values.length)) await slicer.pause();
  }
  return [MAGIC, uint32(blockCount, ...blocks.map(({ length }) => length)), ...blocks];
}

/** Where each block starts in the file, and where the last one ends. It takes the file's start. */
function blockOffsetsIn(head: Buffer): number[] {
  if (!head.subarray(0, MAGIC.length).equals(MAGIC)) throw new Error('These are no folder totals.');

  const blockCount = head.readUInt32LE(MAGIC.length);
  const offsets = [MAGIC.length + 4 + blockCount * 4];
  for (let block = 0; block < blockCount; block++) {
    offsets.push(offsets[block] + head.readUInt32LE(MAGIC.length + 4 + block * 4));
  }
  return offsets;
}

/** A damaged block gives no columns. */
function unpackBlock(packed: Buffer): Column[] {
  try {
    const reader = new BlockReader(inflateSync(packed, { maxOutputLength: MAX_BLOCK_BYTES }));
    const count = reader.uint32();
    return Array.from({ length: COLUMN_COUNT }, () => reader.wholeNumbers(count));
  } catch {
    return [];
  }
}

function findRow(columns: Column[], high: number, low: number): PastTotals | undefined {
  const [highs = new Uint8Array(), lows, size, allocated, files, folders, isLowerBound] = columns;

  for (let at = highs.indexOf(high); at >= 0; at = highs.indexOf(high, at + 1)) {
    if (lows[at] !== low) continue;
    const totals = {
      size: size[at],
      allocated: allocated[at],
      files: files[at],
      folders: folders[at],
    };
    return { ...totals, isLowerBound: isLowerBound[at] === 1 };
  }
  return undefined;
}

/** As `FolderTotals.get`, but it reads only one block of the file. It may throw if that is damaged. */
export async function readOneTotal(
  filePath: string,
  path: string,
): Promise<PastTotals | undefined> {
  const file = await open(filePath);
  async function read(start: number, length: number): Promise<Buffer> {
    const buffer = Buffer.allocUnsafe(Math.min(length, MAX_BLOCK_BYTES));
    return buffer.subarray(0, (await file.read(buffer, 0, buffer.length, start)).bytesRead);
  }

  try {
    const offsets = blockOffsetsIn(await read(0, HEAD_BYTES));
    const [block, high, low] = hashOf(path, offsets.length - 1);
    const packed = await read(offsets[block], offsets[block + 1] - offsets[block]);
    return findRow(unpackBlock(packed), high, low);
  } finally {
    await file.close();
  }
}

export class FolderTotals {
  private readonly offsets: number[];
  private readonly unpacked: (Column[] | undefined)[] = [];

  /** Throws if the bytes are not those of `encodeFolderTotals`. */
  constructor(private readonly bytes: Buffer) {
    this.offsets = blockOffsetsIn(bytes);
    if (this.offsets.at(-1) !== bytes.length || !this.get('')) {
      throw new Error('The folder totals are damaged.');
    }
  }

  /** Takes a path from the visit's root. Nothing if no such folder was measured. */
  get(path: string): PastTotals | undefined {
    const { bytes, offsets, unpacked } = this;
    const [block, high, low] = hashOf(path, offsets.length - 1);
    unpacked[block] ??= unpackBlock(bytes.subarray(offsets[block], offsets[block + 1]));
    return findRow(unpacked[block], high, low);
  }
}
