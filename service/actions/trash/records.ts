/**
 * Reads the record that a trash keeps of where an entry came from: a freedesktop `.trashinfo` file, or a
 * Recycle Bin's `$I` file. Any program, or a stranger's drive, may have written it. So what it says is
 * only ever shown or compared, and a record that is not whole says nothing.
 */
import { basename, dirname, join, resolve } from 'node:path';
import type { Location } from '../../../native/engine/backend';
import { forFs, fs } from '../../../native/engine/fs';
import { withAbsoluteFolder, withFolderPath } from '../../../native/engine/open-below';
import { recordOf, trashHolding } from '../../../native/engine/trash-locations';
import { decodeName } from '../../../shared/names';
import { pathBelow, separatorOf } from '../../../shared/paths';

const { O_RDONLY, O_NOFOLLOW = 0, O_NONBLOCK = 0, O_NOCTTY = 0 } = fs.constants;

/** Enough for a `$I` file with the longest path that Windows allows. */
const MAX_RECORD_BYTES = 66 * 1024;
/** Linux's PATH_MAX. Decoding a much longer path of bad bytes would hold up a click. */
const MAX_PATH_BYTES = 4096;

/** The path in a `.trashinfo` file, which may be relative. */
export function parseTrashInfo(record: Buffer): string | undefined {
  const lines = record.toString('latin1').split(/\r\n?|\n/);
  const header = lines.findIndex((line) => /^(?:\xef\xbb\xbf)?[ \t]*\[Trash Info\]/.test(line));
  const lineWith = (key: string): number =>
    lines.findIndex((line, at) => at > header && line.split('=', 1)[0].trim() === key);

  // The date comes last in a record that was written whole, so a path at the very end may be cut.
  const at = lineWith('Path');
  const mayBeCut = at === lines.length - 1 && lineWith('DeletionDate') < 0;
  if (header < 0 || at < 0 || mayBeCut) return undefined;

  const bytes = (/=[ \t]*(.*[^ \t])?/.exec(lines[at])?.[1] ?? '').replace(
    /%([\da-f]{2})/gi,
    (_, hex: string) => String.fromCharCode(Number.parseInt(hex, 16)),
  );
  const isPath = bytes !== '' && bytes.length <= MAX_PATH_BYTES && !bytes.includes('\0');
  return isPath ? decodeName(Buffer.from(bytes, 'latin1')) : undefined;
}

/** A lone surrogate, as the names of a listing have it: three bytes that are not valid UTF-8. */
function asBadBytes(surrogate: string): string {
  const unit = surrogate.charCodeAt(0);
  const bytes = [0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)];
  return String.fromCharCode(...bytes.map((byte) => 0xdc00 + byte));
}

/**
 * The path in a `$I` file. It starts with its version, a size and a time, of eight bytes each. In version
 * 1 the path follows. In version 2, from Windows 10 on, the path's length comes first. It ends with a NUL.
 */
export function parseBinRecord(record: Buffer): string | undefined {
  const version = record.length >= 28 ? record.readBigUInt64LE(0) : 0n;
  if (version !== 1n && version !== 2n) return undefined;

  const [start, units] = version === 1n ? [24, 260] : [28, record.readUInt32LE(24)];
  const [path, afterEnd] = record.toString('utf16le', start, start + 2 * units).split('\0', 2);
  const isPath = afterEnd !== undefined && separatorOf(path) === '\\';
  return isPath ? path.replace(/[\ud800-\udfff]/gu, asBadBytes) : undefined;
}

/** Nothing but a small regular file is opened, and no link is followed. */
async function readRecord(path: string): Promise<Buffer | undefined> {
  const stats = await fs.promises.lstat(forFs(path));
  if (!stats.isFile() || stats.size > MAX_RECORD_BYTES) return undefined;

  // The flags are for a name that has become a link's or a pipe's since.
  const file = await fs.promises.open(forFs(path), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY);
  const reading = file.read(Buffer.alloc(stats.size), 0, stats.size, 0);
  const { buffer, bytesRead } = await reading.finally(() => file.close());
  return buffer.subarray(0, bytesRead);
}

/**
 * The absolute path that an entry of a trash had, as its record has it. Nothing for any other path. With
 * `confinement`, only a record within that folder is read.
 */
export async function originOf(path: string, confinement?: Location): Promise<string | undefined> {
  const record = recordOf(path);
  if (!record) return undefined;

  const readIn = (folder: string) => readRecord(join(folder, basename(record)));
  const below = confinement && pathBelow(confinement.path, dirname(record));
  if (confinement && below === undefined) return undefined;

  const reading = confinement
    ? withFolderPath(confinement, below ?? '', readIn)
    : withAbsoluteFolder(dirname(record), readIn);
  const bytes = await reading.catch(() => undefined);
  if (!bytes) return undefined;
  if (dirname(record) === dirname(path)) return parseBinRecord(bytes);

  const origin = parseTrashInfo(bytes);
  return origin && resolve(dirname(trashHolding(path) ?? path), origin);
}
