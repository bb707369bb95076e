/**
 * Reads the paths in git's index file, versions 2 to 4. Git itself is never run, since a
 * repository's own configuration can make it start any program.
 */
import { decodeName } from '../../../shared/names';

const HEADER_BYTES = 12;
/** Each entry starts with times, a mode and a size. Its object's hash and its flags follow. */
const STAT_BYTES = 40;
const HAS_EXTENDED_FLAGS = 0x4000;

export interface GitIndex {
  /** A folder that a sparse checkout leaves out is one path, with a slash after it. */
  paths: string[];
  /** For a split index: the hash in the name of the file that has the other paths. */
  sharedIndex?: string;
}

/** Git's variable-length number. Returns it, and the offset after it. */
function readOffset(bytes: Buffer, start: number): [value: number, end: number] {
  let value = -1;
  for (let at = start; ; at++) {
    const byte = bytes.readUInt8(at);
    value = (value + 1) * 128 + (byte & 0x7f);
    if (byte < 0x80) return [value, at + 1];
  }
}

/** Throws if the file is damaged, or of a kind that is not known. */
export function parseGitIndex(bytes: Buffer, hashBytes: number): GitIndex {
  const version = bytes.readUInt32BE(4);
  if (bytes.toString('latin1', 0, 4) !== 'DIRC' || version < 2 || version > 4) {
    throw new Error('This is no git index of a known version.');
  }

  const index: GitIndex = { paths: [] };
  let path: Uint8Array = new Uint8Array();
  let at = HEADER_BYTES;

  for (let left = bytes.readUInt32BE(8); left > 0; left--) {
    const flagsAt = at + STAT_BYTES + hashBytes;
    const afterFlags = flagsAt + (bytes.readUInt16BE(flagsAt) & HAS_EXTENDED_FLAGS ? 4 : 2);

    // Version 4 says how much of the previous path to drop, and has only the rest of this one.
    const [dropped, start] =
      version === 4 ? readOffset(bytes, afterFlags) : [path.length, afterFlags];
    const end = bytes.indexOf(0, start);
    if (end < 0 || dropped > path.length) throw new Error('A path in the git index is damaged.');

    path = Buffer.concat([path.subarray(0, path.length - dropped), bytes.subarray(start, end)]);
    index.paths.push(decodeName(path));
    // The other versions pad each entry to a multiple of eight bytes.
    at = version === 4 ? end + 1 : at + ((end - at + 8) & ~7);
  }

  // Extensions follow, each with a name and a length, and then a checksum.
  for (; at < bytes.length - hashBytes; at += 8 + bytes.readUInt32BE(at + 4)) {
    const isLink = bytes.toString('latin1', at, at + 4) === 'link';
    if (isLink) index.sharedIndex = bytes.toString('hex', at + 8, at + 8 + hashBytes);
  }
  if (at !== bytes.length - hashBytes) throw new Error('The git index is damaged.');
  return index;
}
