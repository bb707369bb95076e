/** Packs ranges for the addon, and unpacks its results: see native/src/bindings/bind_contents.cc. */
import { encodeName } from '../../../shared/names';
import type { Contents, FileRange, RangeOperation, RangeResult } from '../../engine/contents';

type PackedOperation = (
  rootPath: Uint8Array,
  numbers: Float64Array,
  paths: Uint8Array,
  isBackground: boolean,
) => Promise<Uint8Array>;

export type AddonContents = Record<'hash' | 'compare' | 'share', PackedOperation>;

/** Offsets in the addon's `RangeResult`, which starts with the hash. */
const [VERSION_AT, ERROR_AT, IS_RECENT_AT, RESULT_BYTES] = [16, 24, 25, 26];

function packRanges(ranges: readonly FileRange[]): [numbers: Float64Array, paths: Uint8Array] {
  const numbers = new Float64Array(ranges.length * 4);
  let paths = '';
  let to = 0;

  for (const { path, otherPath = '', size, start, length, tail = 0 } of ranges) {
    numbers[to++] = size;
    numbers[to++] = start;
    numbers[to++] = length;
    numbers[to++] = tail;
    paths += `${path}\0${otherPath}\0`;
  }
  return [numbers, encodeName(paths)];
}

function unpackResults(bytes: Uint8Array): RangeResult[] {
  const text = Buffer.from(bytes.buffer).toString('latin1');
  const results: RangeResult[] = [];

  for (let at = 0; at < bytes.length; at += RESULT_BYTES) {
    results.push({
      error: bytes[at + ERROR_AT],
      hash: text.slice(at, at + VERSION_AT),
      version: text.slice(at + VERSION_AT, at + ERROR_AT),
      isRecent: bytes[at + IS_RECENT_AT] === 1,
    });
  }
  return results;
}

function wrap(operation: PackedOperation): RangeOperation {
  return async (rootPath, ranges, isBackground) =>
    unpackResults(await operation(encodeName(rootPath), ...packRanges(ranges), isBackground));
}

export function asContents({ hash, compare, share }: AddonContents): Contents {
  return {
    skipsHoles: true,
    hash: wrap(hash),
    compare: wrap(compare),
    share: process.platform === 'linux' ? wrap(share) : undefined,
  };
}
