/**
 * Unpacks zstd (RFC 8878) as a stream. fzstd does the decoding. This file feeds it one block at a
 * time, which bounds its output, and checks what it does not: the window's size and the checksum.
 */

import { Decompress } from 'fzstd';
import xxhash, { type XXHashAPI } from 'xxhash-wasm';
import type { ByteStream } from '../byte-stream';
import { corrupt } from '../format-error';
import { checkLimit } from '../limits';
import { claimMemory, isAllocationFailure } from '../memory';
import { isSkippable, isZstd } from './magic';

const MAX_BLOCK_BYTES = 128 * 1024;
const REPEATED_BYTE_BLOCK = 1;

const damaged = (): Error => corrupt('its zstd data is damaged');

function littleEndian(bytes: Uint8Array): number {
  return bytes.reduceRight((value, byte) => value * 256 + byte, 0);
}

interface FrameHeader {
  bytes: Buffer;
  /** How much of its earlier output the decoder has to keep. */
  windowBytes: number;
  hasChecksum: boolean;
}

async function takeFrameHeader(input: ByteStream): Promise<FrameHeader> {
  const start = await input.take(5);
  const descriptor = start[4];
  const hasWindow = (descriptor & 0x20) === 0;
  const dictionaryLength = [0, 1, 2, 4][descriptor & 3];
  const sizeLength = [hasWindow ? 0 : 1, 2, 4, 8][descriptor >> 6];
  const rest = await input.take(Number(hasWindow) + dictionaryLength + sizeLength);

  const dictionary = rest.subarray(Number(hasWindow), rest.length - sizeLength);
  if (littleEndian(dictionary) !== 0) throw corrupt('its zstd data needs a dictionary');

  // Without a stated window, the window is the whole content.
  const windowBytes = hasWindow
    ? 2 ** (10 + (rest[0] >> 3)) * (1 + (rest[0] & 7) / 8)
    : littleEndian(rest.subarray(dictionaryLength));
  return { bytes: Buffer.concat([start, rest]), windowBytes, hasChecksum: (descriptor & 4) !== 0 };
}

async function takeBlock(input: ByteStream): Promise<{ bytes: Buffer; isLast: boolean }> {
  const header = littleEndian(await input.peek(3));
  const length = header >> 3;
  if (length > MAX_BLOCK_BYTES) throw damaged();

  const isRepeatedByte = ((header >> 1) & 3) === REPEATED_BYTE_BLOCK;
  return { bytes: await input.take(3 + (isRepeatedByte ? 1 : length)), isLast: (header & 1) === 1 };
}

let hashes: Promise<XXHashAPI | undefined> | undefined;

/** Undefined where WebAssembly cannot start, as under `ulimit -v`. The file is still read there. */
async function newChecksum(): Promise<ReturnType<XXHashAPI['create64']> | undefined> {
  hashes ??= xxhash().catch(() => undefined);
  return (await hashes)?.create64();
}

async function* unpackFrame(input: ByteStream): AsyncGenerator<Buffer> {
  const header = await takeFrameHeader(input);
  checkLimit('windowBytes', header.windowBytes);
  claimMemory(header.windowBytes);

  const checksum = header.hasChecksum ? await newChecksum() : undefined;
  const unpacked: Buffer[] = [];
  const decoder = new Decompress((bytes) => {
    checksum?.update(bytes);
    unpacked.push(Buffer.from(bytes));
  });

  function decode(bytes: Buffer, isLast: boolean): void {
    try {
      decoder.push(bytes, isLast);
    } catch (error) {
      throw isAllocationFailure(error) ? error : damaged();
    }
  }

  decode(header.bytes, false);
  let block = await takeBlock(input);
  for (; !block.isLast; block = await takeBlock(input)) {
    decode(block.bytes, false);
    yield* unpacked.splice(0);
  }

  const stated = await input.take(header.hasChecksum ? 4 : 0);
  decode(Buffer.concat([block.bytes, stated]), true);
  if (checksum && Number(checksum.digest() & 0xffff_ffffn) !== stated.readUInt32LE())
    throw damaged();
  yield* unpacked;
}

async function skipFrame(input: ByteStream): Promise<void> {
  const length = (await input.take(8)).readUInt32LE(4);
  for (let left = length; left > 0; left -= MAX_BLOCK_BYTES) {
    await input.take(Math.min(left, MAX_BLOCK_BYTES));
  }
}

export async function* unzstd(input: ByteStream): AsyncGenerator<Buffer> {
  while (isZstd(await input.peek(4))) {
    if (isSkippable((await input.peek(4)).readUInt32LE())) await skipFrame(input);
    else yield* unpackFrame(input);
  }
  if ((await input.peek(1)).length > 0) throw damaged();
}
