/**
 * Every folder's totals at one visit, by a hash of its path. One can be looked up without reading the
 * rest, which a snapshot does not allow. docs/formats.md has the layout.
 */
import { promisify } from 'node:util';
import { deflate, inflateSync } from 'node:zlib';
import { narrowColumn } from '../../shared/batch-builder';
import type { Column } from '../../shared/columns';
import { TimeSlicer } from '../query/time-slicer';
import { visitFolders } from '../query/traverse';
import { BlockReader, encodeColumn, uint32 } from '../stored/snapshot-format';
import { SubtreeFlags } from '../tree/folder-table';
import { type FolderId, ROOT } from '../tree/ids';
import type { Totals, Tree } from '../tree/tree';

const MAGIC = Buffer.from('DSTOTAL1');
const FOLDERS_PER_BLOCK = 2048;
const MAX_BLOCK_BYTES = 2 ** 20;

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

/** Takes a tree whose totals are up to date. */
export async function encodeFolderTotals(tree: Tree, signal?: AbortSignal): Promise<Buffer> {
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
  return Buffer.concat([
    MAGIC,
    uint32(blockCount, ...blocks.map(({ length }) => length)),
    ...blocks,
  ]);
}

export class FolderTotals {
  private readonly packed: Buffer[] = [];
  private readonly unpacked = new Map<number, Column[]>();

  /** Throws if the bytes are not those of `encodeFolderTotals`. */
  constructor(bytes: Buffer) {
    const blockCount = bytes.readUInt32LE(MAGIC.length);
    let end = MAGIC.length + 4 + blockCount * 4;
    for (let block = 0; block < blockCount && end <= bytes.length; block++) {
      const length = bytes.readUInt32LE(MAGIC.length + 4 + block * 4);
      this.packed.push(bytes.subarray(end, end + length));
      end += length;
    }

    const isWhole = end === bytes.length && bytes.subarray(0, MAGIC.length).equals(MAGIC);
    if (!isWhole || !this.get('')) throw new Error('The folder totals are damaged.');
  }

  /** Takes a path from the visit's root. Nothing if no such folder was measured. */
  get(path: string): PastTotals | undefined {
    const [block, high, low] = hashOf(path, this.packed.length);
    const [highs = new Uint8Array(), lows, size, allocated, files, folders, isLowerBound] =
      this.columnsOf(block);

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

  /** A damaged block gives no columns. */
  private columnsOf(block: number): Column[] {
    let columns = this.unpacked.get(block);
    if (columns) return columns;

    try {
      const reader = new BlockReader(
        inflateSync(this.packed[block], { maxOutputLength: MAX_BLOCK_BYTES }),
      );
      const count = reader.uint32();
      columns = Array.from({ length: COLUMN_COUNT }, () => reader.wholeNumbers(count));
    } catch {
      columns = [];
    }
    this.unpacked.set(block, columns);
    return columns;
  }
}
