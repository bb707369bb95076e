/** Packs entries in TypeScript, as native/src/pack.cc does in C++. */
import type { Batch, Column } from './batch';

/** One entry on its way into a batch. Whatever is left out is 0, or unknown for a time. */
export interface Fields {
  name: Uint8Array;
  type: number;
  target?: Uint8Array;
  flags?: number;
  error?: number;
  size?: number;
  allocated?: number;
  mode?: number;
  links?: number;
  device?: number;
  inode?: bigint;
  modified?: number;
  created?: number;
}

/** An empty column of the narrowest type that holds `largest`. */
export function columnFor(largest: number, length: number): Column {
  if (largest <= 0xff) return new Uint8Array(length);
  if (largest <= 0xffff) return new Uint16Array(length);
  return largest <= 0xffff_ffff ? new Uint32Array(length) : new Float64Array(length);
}

export function narrowColumn(values: ArrayLike<number>): Column {
  let largest = 0;
  for (let at = 0; at < values.length; at++) largest = Math.max(largest, values[at]);

  const column = columnFor(largest, values.length);
  column.set(values);
  return column;
}

function joinTexts(texts: readonly (Uint8Array | undefined)[]): [Uint8Array, Column] {
  let total = 0;
  const ends = texts.map((text) => {
    total += text?.length ?? 0;
    return total;
  });

  const bytes = new Uint8Array(total);
  texts.forEach((text, at) => {
    if (text) bytes.set(text, ends[at] - text.length);
  });
  return [bytes, narrowColumn(ends)];
}

export function buildBatch(entries: readonly Fields[], withCreated = false): Batch {
  const numbers = (get: (entry: Fields) => number | undefined): number[] =>
    entries.map((entry) => get(entry) ?? 0);
  const times = (get: (entry: Fields) => number | undefined): Float64Array =>
    new Float64Array(entries.map((entry) => get(entry) ?? Number.NaN));

  const [names, nameEnds] = joinTexts(entries.map((entry) => entry.name));
  const [targets, targetEnds] = joinTexts(entries.map((entry) => entry.target));

  return {
    names,
    nameEnds,
    targets,
    targetEnds,
    types: new Uint8Array(numbers((entry) => entry.type)),
    flags: new Uint8Array(numbers((entry) => entry.flags)),
    errors: new Uint8Array(numbers((entry) => entry.error)),
    sizes: narrowColumn(numbers((entry) => entry.size)),
    allocated: narrowColumn(numbers((entry) => entry.allocated)),
    modes: narrowColumn(numbers((entry) => entry.mode)),
    links: narrowColumn(numbers((entry) => entry.links)),
    devices: narrowColumn(numbers((entry) => entry.device)),
    inodesLow: narrowColumn(numbers(({ inode }) => (inode ? Number(inode & 0xffff_ffffn) : 0))),
    inodesHigh: narrowColumn(numbers(({ inode }) => (inode ? Number(inode >> 32n) : 0))),
    modified: times((entry) => entry.modified),
    ...(withCreated && { created: times((entry) => entry.created) }),
  };
}
