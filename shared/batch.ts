/** Reading entries out of a batch. shared/columns.ts defines its columns. */
import type { Branded } from './brand';
import type { Batch, NumberColumnName } from './columns';
import { decodeAscii, decodeName } from './names';

export const ENTRY_TYPES = ['directory', 'file', 'symlink', 'other'] as const;
export type EntryType = (typeof ENTRY_TYPES)[number];

/**
 * Indexes into `ENTRY_TYPES`, except `Sum`. A sum is a nameless entry with the bytes of many files.
 * Only a scan for folders' totals makes one, and it is never shown or stored.
 */
export const Type = { Directory: 0, File: 1, Symlink: 2, Other: 3, Sum: 4 } as const;

/** A backend sets the first four, and the service the rest. Snapshots store these numbers. */
export const Flag = {
  Mount: 1,
  Hidden: 2,
  Cloud: 4,
  /** The mode column holds Windows attributes. */
  WindowsAttributes: 8,
  /** Matched an exclusion: never read, and in no total or count. */
  Excluded: 16,
  /** Counts as an item, but its bytes and contents stay out of its parent's total. */
  NotCounted: 32,
  /** On a pseudo file system such as /proc, where sizes mean nothing. */
  Pseudo: 64,
  /** Also reached by another path, and counted there: a bind mount, or a folder inside itself. */
  Repeat: 128,
} as const;

export const LEFT_OUT_FLAGS = Flag.Excluded | Flag.NotCounted;

/** An entry's index in its batch. */
export type Position = Branded<'position'>;

/** One entry, as one read found it. */
export interface EntryAt {
  batch: Batch;
  at: Position;
}

/** One folder's entries: positions `start` up to `end` of a batch. */
export interface Listing {
  batch: Batch;
  start: Position;
  end: Position;
}

const DOT = 0x2e;

export function nameStart(batch: Batch, at: Position): number {
  return at === 0 ? 0 : batch.nameEnds[at - 1];
}

export function nameBytes(batch: Batch, at: Position): Uint8Array {
  return batch.names.subarray(nameStart(batch, at), batch.nameEnds[at]);
}

/** Decoding costs far more for each call than for each byte, so neighbours are decoded together. */
const NAMES_AT_ONCE = 32;
const decoded: { names?: Uint8Array; first: number; after: number; offset: number; text?: string } =
  {
    first: 0,
    after: 0,
    offset: 0,
  };

export function nameAt(batch: Batch, at: Position): string {
  const { names, nameEnds } = batch;
  if (decoded.names !== names || at < decoded.first || at >= decoded.after) {
    decoded.names = names;
    decoded.first = at;
    decoded.after = Math.min(at + NAMES_AT_ONCE, nameEnds.length);
    decoded.offset = nameStart(batch, at);
    decoded.text = decodeAscii(names.subarray(decoded.offset, nameEnds[decoded.after - 1]));
  }

  const { text, offset } = decoded;
  return (
    text?.slice(nameStart(batch, at) - offset, nameEnds[at] - offset) ??
    decodeName(nameBytes(batch, at))
  );
}

/** As `nameAt`, for a caller that jumps from one listing to another, and has no use for neighbours. */
export function nameAlone(batch: Batch, at: Position): string {
  const codes: number[] = [];
  for (let offset = nameStart(batch, at); offset < batch.nameEnds[at]; offset++) {
    if (batch.names[offset] >= 0x80) return decodeName(nameBytes(batch, at));
    codes.push(batch.names[offset]);
  }
  return String.fromCharCode(...codes);
}

function targetStart(batch: Batch, at: Position): number {
  return at === 0 ? 0 : batch.targetEnds[at - 1];
}

export function targetAt(batch: Batch, at: Position): string {
  return decodeName(batch.targets.subarray(targetStart(batch, at), batch.targetEnds[at]));
}

export function inodeAt(batch: Batch, at: Position): bigint {
  const low = BigInt(batch.inodesLow[at]);
  return batch.inodesHigh[at] === 0 ? low : (BigInt(batch.inodesHigh[at]) << 32n) | low;
}

export function hasInodeAt(batch: Batch, at: Position): boolean {
  return batch.inodesLow[at] !== 0 || batch.inodesHigh[at] !== 0;
}

/** Unix milliseconds, or NaN when unknown. */
export function modifiedAt({ times, timeIndexes }: Batch, at: Position): number {
  return times[timeIndexes === undefined ? at : timeIndexes[at]];
}

export function numberAt(batch: Batch, name: NumberColumnName, at: Position): number {
  return name === 'times' ? modifiedAt(batch, at) : batch[name][at];
}

export function isFolderAt(batch: Batch, at: Position): boolean {
  return batch.types[at] === Type.Directory;
}

/** How many items an entry stands for: 1, or for a `Type.Sum` the number of files in it. */
export function itemsAt(batch: Batch, at: Position): number {
  return batch.types[at] === Type.Sum ? batch.links[at] : 1;
}

/** A sum has no name, so in a sorted listing it comes right after the folders. */
export function itemsInListing({ batch, start, end }: Listing): number {
  let at = start;
  while (at < end && isFolderAt(batch, at)) at++;
  return at < end ? end - start - 1 + itemsAt(batch, at) : end - start;
}

export function isHiddenAt(batch: Batch, at: Position): boolean {
  return batch.names[nameStart(batch, at)] === DOT || (batch.flags[at] & Flag.Hidden) !== 0;
}

/** `kMetadata` in native/src/windows/windows_record.h. */
const METADATA_ATTRIBUTE = 0x40;

/** Whether it is one of NTFS's own files, which only a file table shows. */
export function isMetadataAt({ flags, modes }: Batch, at: Position): boolean {
  return (flags[at] & Flag.WindowsAttributes) !== 0 && (modes[at] & METADATA_ATTRIBUTE) !== 0;
}

export function isCountedAt(batch: Batch, at: Position): boolean {
  return (batch.flags[at] & LEFT_OUT_FLAGS) === 0;
}

/**
 * Whether the entry may be a hard link. Windows gives file ids but no link count, so there any file
 * may be.
 */
export function mayBeLinkedAt(batch: Batch, at: Position): boolean {
  return batch.links[at] !== 1 && !isFolderAt(batch, at) && hasInodeAt(batch, at);
}
