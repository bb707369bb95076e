/** Packs steps for the addon, and unpacks its results: see native/src/bindings/bind_copying.cc. */
import { encodeName } from '../../../shared/names';
import type { Copying, CopyOperation, CopyResult, CopyStep } from '../../engine/copying';

type PackedOperation = (
  fromRoot: Uint8Array,
  toRoot: Uint8Array,
  numbers: Float64Array,
  paths: Uint8Array,
) => Promise<Uint8Array>;

export type AddonCopying = Record<keyof Copying, PackedOperation>;

const NUMBERS_PER_STEP = 7;

/** Offsets in the addon's `CopyResult`, which starts with `reached`. */
const AT = {
  version: 8,
  originalVersion: 16,
  signature: 24,
  error: 28,
  isAtCopy: 29,
  lost: 30,
  isRecent: 31,
};
const RESULT_BYTES = 32;

function packSteps(steps: readonly CopyStep[]): [numbers: Float64Array, paths: Uint8Array] {
  const numbers = new Float64Array(steps.length * NUMBERS_PER_STEP);
  let paths = '';

  for (const [index, step] of steps.entries()) {
    const { from, to, type, size, start, length, mode = 0, skipsHoles, flushes } = step;
    const fields = [type, size, start, length, mode, skipsHoles ? 1 : 0, flushes ? 1 : 0];
    numbers.set(fields, index * NUMBERS_PER_STEP);
    paths += `${from}\0${to}\0`;
  }
  return [numbers, encodeName(paths)];
}

function unpackResults(packed: Uint8Array): CopyResult[] {
  const bytes = Buffer.from(packed.buffer);
  const text = bytes.toString('latin1');
  const results: CopyResult[] = [];

  for (let start = 0; start < bytes.length; start += RESULT_BYTES) {
    results.push({
      error: bytes[start + AT.error],
      isAtCopy: bytes[start + AT.isAtCopy] === 1,
      reached: bytes.readDoubleLE(start),
      lost: bytes[start + AT.lost],
      signature: bytes.readUInt32LE(start + AT.signature),
      version: text.slice(start + AT.version, start + AT.originalVersion),
      originalVersion: text.slice(start + AT.originalVersion, start + AT.signature),
      isRecent: bytes[start + AT.isRecent] === 1,
    });
  }
  return results;
}

function wrap(operation: PackedOperation): CopyOperation {
  return async ({ from, to }, steps) =>
    unpackResults(await operation(encodeName(from), encodeName(to), ...packSteps(steps)));
}

export function asCopying(addon: AddonCopying): Copying {
  return {
    inspect: wrap(addon.inspect),
    copy: wrap(addon.copy),
    copyDetails: wrap(addon.copyDetails),
    link: wrap(addon.link),
    compare: wrap(addon.compare),
    flushFolder: wrap(addon.flushFolder),
    flushVolume: wrap(addon.flushVolume),
    tryLimits: wrap(addon.tryLimits),
  };
}
