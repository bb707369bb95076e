/** Limits on a stored scan. Each is far above real use, and bounds what a bad file can cost. */
import { corrupt, FormatError } from './format-error';

export const LIMITS = {
  entries: 100_000_000,
  levels: 10_000,
  nameBytes: 4096,
  /** For the root's path, and for a link's target. */
  pathBytes: 100_000,
  unpackedBytes: 32 * 2 ** 30,
  /** One block of a snapshot, which holds at least one whole folder. */
  blockBytes: 2 ** 30,
  /** One entry of an ncdu export, with the white space before it. */
  entryBytes: 2 ** 20,
  /** The history that zstd data may refer to. The zstd program has the same limit by default. */
  windowBytes: 2 ** 27,
  devices: 1_000_000,
};

const WORDS: Record<keyof typeof LIMITS, string> = {
  entries: 'entries',
  levels: 'levels of folders',
  nameBytes: 'bytes in one name',
  pathBytes: 'bytes in one path',
  unpackedBytes: 'bytes when unpacked',
  blockBytes: 'bytes in one block',
  entryBytes: 'bytes for one entry',
  windowBytes: 'bytes in a zstd window',
  devices: 'devices',
};

export function checkLimit(limit: keyof typeof LIMITS, amount: number): void {
  if (amount <= LIMITS[limit]) return;
  const maximum = LIMITS[limit].toLocaleString('en-US');
  throw new FormatError('ELIMIT', `it is past the limit of ${maximum} ${WORDS[limit]}`);
}

const [DOT, SLASH] = [0x2e, 0x2f];

/** Rejects names that no file system allows, since they would make paths ambiguous. */
export function checkNames(names: Uint8Array, ends: ArrayLike<number>): void {
  const bytes = Buffer.from(names.buffer, names.byteOffset, names.length);
  if (bytes.includes(SLASH) || bytes.includes(0)) throw corrupt('a name has a slash or a NUL');

  for (let at = 0, start = 0; at < ends.length; start = ends[at++]) {
    const length = ends[at] - start;
    const isDots = length <= 2 && names[start] === DOT && names[ends[at] - 1] === DOT;
    if (length === 0 || isDots) throw corrupt('a name is empty, "." or ".."');
    checkLimit('nameBytes', length);
  }
}
