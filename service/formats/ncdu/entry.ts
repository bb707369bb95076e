/** Parses one entry of an ncdu export into the fields of a batch. */

import { ByteRange } from '../../../native/engine/byte-range';
import { Flag, Type } from '../../../shared/batch';
import { errorNumber } from '../../../shared/errors';
import { corrupt } from '../format-error';
import type { ParsedEntry } from '../tree-assembler';
import { type JsonBytes, numberOf, type Scalar } from './json-bytes';

const UNREADABLE = errorNumber('EUNREADABLE');
const FILE_TYPE_BITS = 0o170000;
const SYMLINK_BITS = 0o120000;

const MOUNT = Flag.NotCounted | Flag.Mount;

/** ncdu's reasons for leaving an entry out. All but the first are given only for folders. */
export const EXCLUSIONS = new Map<string, number>([
  ['pattern', Flag.Excluded],
  ['kernfs', MOUNT | Flag.Pseudo],
  ['frmlnk', Flag.NotCounted | Flag.Repeat],
  ['otherfs', MOUNT],
  ['othfs', MOUNT],
]);

export interface NcduEntry extends ParsedEntry {
  /** The device number, as the digits in the file. Absent if it is the same as the parent's. */
  dev?: string;
  /** Newer versions of gdu count a folder's whole subtree, and then its sizes do too. */
  items?: number;
}

/** ncdu's keys, the commonest first. */
const Key = {
  name: 0,
  asize: 1,
  dsize: 2,
  mtime: 3,
  mode: 4,
  uid: 5,
  gid: 6,
  ino: 7,
  nlink: 8,
  hlnkc: 9,
  notreg: 10,
  read_error: 11,
  excluded: 12,
  dev: 13,
  items: 14,
} as const;
const KEYS = Object.keys(Key).map((key) => Buffer.from(key));

function digitsOf(key: string, value: Scalar | undefined): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'number') return String(value);
  if (typeof value === 'object' && 'digits' in value) return value.digits;
  throw corrupt(`"${key}" is not a number`);
}

function whole(key: string, value: Scalar | undefined): number | undefined {
  if (typeof value === 'number') return value;
  if (digitsOf(key, value) === undefined) return undefined;

  const number = numberOf(value) as number;
  if (Number.isInteger(number) && number >= 0) return number;
  throw corrupt(`"${key}" is negative or not whole`);
}

function flagsOf(excluded: Scalar | undefined): number {
  if (excluded === undefined || excluded === null || excluded === false) return 0;
  return String(excluded) === '' ? 0 : (EXCLUSIONS.get(String(excluded)) ?? Flag.Excluded);
}

/** ncdu writes a time as an unsigned 64-bit number, so one before 1970 has wrapped around. */
function timeOf(seconds: Scalar | undefined): number | undefined {
  if (typeof seconds === 'number') return seconds * 1000;

  const digits = digitsOf('mtime', seconds);
  if (digits === undefined) return undefined;
  return Number(/^\d{19,20}$/.test(digits) ? BigInt.asIntN(64, BigInt(digits)) : digits) * 1000;
}

export function readEntry(json: JsonBytes, isFolder: boolean): NcduEntry {
  const values = json.fields(KEYS);
  const name = values[Key.name];
  if (!(name instanceof ByteRange)) throw corrupt('an entry has no name');

  const flags = flagsOf(values[Key.excluded]);
  const mode = whole('mode', values[Key.mode]);
  // Every field is set here, so that all entries have one shape, which V8 handles much faster.
  const entry: NcduEntry = {
    name,
    type: typeOf(isFolder || (flags & Flag.NotCounted) !== 0, values[Key.notreg] === true, mode),
    flags,
    mode,
    modified: timeOf(values[Key.mtime]),
    size: whole('asize', values[Key.asize]),
    allocated: whole('dsize', values[Key.dsize]),
    error: values[Key.read_error] === true ? UNREADABLE : 0,
    links: 1,
    dev: digitsOf('dev', values[Key.dev]),
    items: isFolder ? whole('items', values[Key.items]) : undefined,
    device: 0,
    inode: undefined,
    record: undefined,
    lead: undefined,
    orderKey: undefined,
  };

  // Either the flag or a count marks a hard link. A count of 0 is our "unknown".
  const inode = whole('ino', values[Key.ino]);
  const links = whole('nlink', values[Key.nlink]) ?? 0;
  if (inode && (values[Key.hlnkc] === true || links > 1)) {
    const digits = digitsOf('ino', values[Key.ino]) ?? '';
    entry.inode = BigInt.asUintN(64, BigInt(/^\d+$/.test(digits) ? digits : inode));
    entry.links = links > 1 ? links : 0;
  }
  return entry;
}

function typeOf(isFolder: boolean, isSpecial: boolean, mode = 0): number {
  if (isFolder) return Type.Directory;
  if ((mode & FILE_TYPE_BITS) === SYMLINK_BITS) return Type.Symlink;
  return isSpecial ? Type.Other : Type.File;
}
