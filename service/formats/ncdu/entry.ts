/** Parses one entry of an ncdu export into the fields of a batch. */
import { Flag, Type } from '../../../shared/batch';
import type { Fields } from '../../../shared/columns';
import { errorNumber } from '../../../shared/errors';
import { corrupt } from '../format-error';
import type { JsonBytes, Scalar } from './json-bytes';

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

export interface NcduEntry extends Fields {
  /** The device number, as the digits in the file. Absent if it is the same as the parent's. */
  dev?: string;
  /** Newer versions of gdu count a folder's whole subtree, and then its sizes do too. */
  items?: number;
}

function digitsOf(key: string, value: Scalar | undefined): string | undefined {
  if (value === undefined || value === null) return undefined;
  if (typeof value === 'object') return value.digits;
  throw corrupt(`"${key}" is not a number`);
}

/** ncdu writes a time as an unsigned 64-bit number, so one before 1970 has wrapped around. */
function signedSeconds(digits: string): number {
  return /^\d{19,20}$/.test(digits) ? Number(BigInt.asIntN(64, BigInt(digits))) : Number(digits);
}

export function readEntry(json: JsonBytes, isFolder: boolean): NcduEntry {
  const info = new Map<string, Scalar>();
  json.object((key, value) => info.set(key, value));

  function whole(key: string): number | undefined {
    const digits = digitsOf(key, info.get(key));
    const value = digits === undefined ? undefined : Number(digits);
    if (value === undefined || (Number.isInteger(value) && value >= 0)) return value;
    throw corrupt(`"${key}" is negative or not whole`);
  }

  const name = info.get('name');
  if (typeof name !== 'string') throw corrupt('an entry has no name');

  const excluded = info.get('excluded');
  const flags = excluded ? (EXCLUSIONS.get(String(excluded)) ?? Flag.Excluded) : 0;
  const mode = whole('mode');
  const seconds = digitsOf('mtime', info.get('mtime'));

  const entry: NcduEntry = {
    name: Buffer.from(name, 'latin1'),
    type: typeOf(isFolder || (flags & Flag.NotCounted) !== 0, info.get('notreg') === true, mode),
    flags,
    mode,
    size: whole('asize'),
    allocated: whole('dsize'),
    error: info.get('read_error') === true ? UNREADABLE : 0,
    modified: seconds === undefined ? undefined : signedSeconds(seconds) * 1000,
    links: 1,
    dev: digitsOf('dev', info.get('dev')),
    items: isFolder ? whole('items') : undefined,
  };

  // Either the flag or a count marks a hard link. A count of 0 is our "unknown".
  const [inode, links = 0] = [whole('ino'), whole('nlink')];
  if (inode && (info.get('hlnkc') === true || links > 1)) {
    const digits = digitsOf('ino', info.get('ino')) ?? '';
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
