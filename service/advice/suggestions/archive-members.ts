/** Lists the files in a zip or tar archive, and unpacks none. The archive is untrusted input. */
import type { FileHandle } from 'node:fs/promises';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { decodeName } from '../../../shared/names';
import { childPath } from '../../../shared/paths';
import { OBJECT_WORK } from '../../jobs/steps';
import { TimeSlicer } from '../../jobs/time-slicer';

export interface Member {
  path: string;
  size: number;
}

export interface Members {
  files: Member[];
  /** False if the limit was reached first. */
  isComplete: boolean;
  bytesRead: number;
}

/** Stops after about `maxBytes`. It throws for an archive that is damaged. */
export type MemberReader = (
  file: FileHandle,
  maxBytes: number,
  signal?: AbortSignal,
) => Promise<Members>;

const damaged = (): Error => new Error('The archive is damaged.');

async function bytesAt(file: FileHandle, position: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, position);
  return buffer.subarray(0, bytesRead);
}

const ZIP_END = Buffer.from('PK\x05\x06', 'latin1');
const ZIP64_END = Buffer.from('PK\x06\x06', 'latin1');
const ZIP_RECORD = 0x02014b50;
const ZIP_RECORD_LENGTH = 46;
/** The end records, and the longest comment that may follow them. */
const ZIP_TAIL_LENGTH = 66_000;
/** In place of a number that needs 64 bits. */
const ZIP_OVERFLOW = 0xffffffff;

async function zipDirectoryOf(file: FileHandle): Promise<{ start: number; length: number }> {
  const { size } = await file.stat();
  const tail = await bytesAt(file, Math.max(size - ZIP_TAIL_LENGTH, 0), ZIP_TAIL_LENGTH);
  const end = tail.lastIndexOf(ZIP_END);
  if (end < 0) throw damaged();

  const [length, start] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  if (length !== ZIP_OVERFLOW && start !== ZIP_OVERFLOW) return { start, length };

  const end64 = tail.lastIndexOf(ZIP64_END, end);
  if (end64 < 0) throw damaged();
  return {
    length: Number(tail.readBigUInt64LE(end64 + 40)),
    start: Number(tail.readBigUInt64LE(end64 + 48)),
  };
}

/** A size of 4 GiB or more stands first in the extra field whose id is 1. */
function zip64SizeIn(extra: Buffer): number {
  let at = 0;
  while (extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  return Number(extra.readBigUInt64LE(at + 4));
}

export const zipMembers: MemberReader = async (file, maxBytes, signal) => {
  const { start, length } = await zipDirectoryOf(file);
  const records = await bytesAt(file, start, Math.min(length, maxBytes));
  const slicer = new TimeSlicer(signal);
  const files: Member[] = [];

  let at = 0;
  while (at + ZIP_RECORD_LENGTH <= records.length) {
    if (records.readUInt32LE(at) !== ZIP_RECORD) throw damaged();
    const nameEnd = at + ZIP_RECORD_LENGTH + records.readUInt16LE(at + 28);
    const extraEnd = nameEnd + records.readUInt16LE(at + 30);
    if (extraEnd > records.length) break;

    const path = decodeName(records.subarray(at + ZIP_RECORD_LENGTH, nameEnd)).replaceAll(
      '\\',
      '/',
    );
    const stated = records.readUInt32LE(at + 24);
    const size =
      stated === ZIP_OVERFLOW ? zip64SizeIn(records.subarray(nameEnd, extraEnd)) : stated;
    if (!path.endsWith('/')) files.push({ path, size });

    at = extraEnd + records.readUInt16LE(at + 32);
    if (slicer.shouldPause(OBJECT_WORK)) await slicer.pause();
  }
  if (length <= maxBytes && at !== length) throw damaged();
  return { files, isComplete: at === length, bytesRead: records.length };
};

const BLOCK = 512;
const MAX_TAR_NAME_BYTES = 2 ** 20;

/** A tar's bytes, asked for in rising order. It gives nothing once the limit has been reached. */
interface TarBytes {
  at(position: number, length: number): Promise<Buffer | undefined>;
  bytesRead: number;
}

function tarText(bytes: Buffer, start = 0, length = bytes.length): string {
  const field = bytes.subarray(start, start + length);
  return decodeName(field.subarray(0, field.includes(0) ? field.indexOf(0) : length));
}

/** In octal, or in binary after a first byte of 0x80. */
function tarSize(header: Buffer): number {
  return header[124] === 0x80
    ? header.readUIntBE(130, 6)
    : Number.parseInt(tarText(header, 124, 12), 8);
}

function tarPath(header: Buffer): string {
  const isPosix = tarText(header, 257, 6) === 'ustar';
  return childPath(isPosix ? tarText(header, 345, 155) : '', tarText(header, 0, 100));
}

/** GNU tar's `L` and POSIX's `x` hold what does not fit in the header that follows them. */
function overridesIn(type: string, body: Buffer): Partial<Member> {
  if (type === 'L') return { path: tarText(body) };

  const records = `\n${decodeName(body)}`;
  const size = /\n\d+ size=(\d+)/.exec(records)?.[1];
  return { path: /\n\d+ path=([^\n]*)/.exec(records)?.[1], size: size ? Number(size) : undefined };
}

async function membersOfTar(bytes: TarBytes, signal?: AbortSignal): Promise<Members> {
  const slicer = new TimeSlicer(signal);
  const files: Member[] = [];
  let overrides: Partial<Member> = {};

  for (let position = 0; ; ) {
    const header = await bytes.at(position, BLOCK);
    if (header && header.length < BLOCK) throw damaged();
    if (!header || header[0] === 0)
      return { files, isComplete: header !== undefined, bytesRead: bytes.bytesRead };

    const type = tarText(header, 156, 1);
    const size = overrides.size ?? tarSize(header);
    if (!Number.isSafeInteger(size) || size < 0) throw damaged();

    if (type === 'L' || type === 'x') {
      if (size > MAX_TAR_NAME_BYTES) throw damaged();
      overrides = overridesIn(type, (await bytes.at(position + BLOCK, size)) ?? Buffer.alloc(0));
    } else if (type !== 'K') {
      // The others are links, devices, folders and comments. A sparse file states another size, and so is missed.
      if (!/[1-6g]/.test(type)) files.push({ path: overrides.path ?? tarPath(header), size });
      overrides = {};
    }
    position += BLOCK + Math.ceil(size / BLOCK) * BLOCK;
    if (slicer.shouldPause(OBJECT_WORK)) await slicer.pause();
  }
}

/** Jumping to a header costs about as much time as unpacking this many bytes. */
const SEEK_COST = 8192;

export const tarMembers: MemberReader = (file, maxBytes, signal) => {
  const bytes: TarBytes = {
    bytesRead: 0,
    async at(position, length) {
      bytes.bytesRead += SEEK_COST;
      return bytes.bytesRead > maxBytes ? undefined : bytesAt(file, position, length);
    },
  };
  return membersOfTar(bytes, signal);
};

/** In Electron 25, the `createReadStream` of a file from `original-fs` fails. */
async function* chunksOf(file: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ; ) {
    const chunk = await bytesAt(file, position, 2 ** 18);
    if (chunk.length === 0) return;
    position += chunk.length;
    yield chunk;
  }
}

export const gzippedTarMembers: MemberReader = async (file, maxBytes, signal) => {
  // An error reaches the loop below, through the last stream.
  const unpacked = pipeline(chunksOf(file), createGunzip({ chunkSize: 2 ** 18 }), () => {});
  const chunks: AsyncIterator<Buffer> = unpacked[Symbol.asyncIterator]();
  /** The last bytes of those that have been read. */
  let held: Buffer = Buffer.alloc(0);

  const bytes: TarBytes = {
    bytesRead: 0,
    async at(position, length) {
      if (position > maxBytes) return undefined;
      while (bytes.bytesRead < position + length) {
        signal?.throwIfAborted();
        const { done, value } = await chunks.next();
        if (done) throw damaged();

        const wanted = Math.max(bytes.bytesRead - position, 0);
        held = wanted > 0 ? Buffer.concat([held.subarray(-wanted), value]) : value;
        bytes.bytesRead += value.length;
      }
      const start = held.length - (bytes.bytesRead - position);
      return held.subarray(start, start + length);
    },
  };
  return membersOfTar(bytes, signal).finally(() => unpacked.destroy());
};
