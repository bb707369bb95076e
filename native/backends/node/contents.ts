/** Hashing and comparing files without the addon. It does what native/src/core/contents.cc does. */
import type { BigIntStats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { actionErrorNumber, codeOf, NO_ERROR } from '../../../shared/errors';
import { absolutePath, baseName, parentPath } from '../../../shared/paths';
import type { Contents, FileRange, RangeOperation, RangeResult } from '../../engine/contents';
import { forFs, fs } from '../../engine/fs';
import { HAS_DESCRIPTOR_PATHS, withAbsoluteFolder, withFolderPath } from '../../engine/open-below';

const BUFFER_BYTES = 512 * 1024;
/** FAT's times move in steps of two seconds. */
const COARSEST_CLOCK_TICK_MS = 2000;

const { O_RDONLY, O_NOFOLLOW = 0, O_NONBLOCK = 0, O_NOCTTY = 0 } = fs.constants;

interface OpenFile {
  handle: FileHandle;
  version: string;
  changedAt: number;
}

function failure(code: string): Error {
  return Object.assign(new Error(code), { code });
}

/** Where a driver has no inodes, the path has to tell two files apart. */
function versionOf({ ino, size, mtimeNs, ctimeNs }: BigIntStats, path: string): string {
  return `${ino || path} ${size} ${mtimeNs} ${ctimeNs}`;
}

/** node:fs does not tell a cloud placeholder, so any file that has no blocks may be one. */
function mayBeInCloud({ blocks, size }: BigIntStats): boolean {
  return process.platform !== 'linux' && blocks === 0n && size > 1024n;
}

function openBelow(rootPath: string, path: string): Promise<FileHandle> {
  async function openIn(folder: string): Promise<FileHandle> {
    const file = forFs(absolutePath(folder, baseName(path)));
    const stats = await fs.promises.lstat(file, { bigint: true });
    if (!stats.isFile()) throw failure('EUNSTABLE');
    if (mayBeInCloud(stats)) throw failure('ECLOUD');
    return fs.promises.open(file, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY);
  }

  return HAS_DESCRIPTOR_PATHS
    ? withAbsoluteFolder(absolutePath(rootPath, parentPath(path)), openIn)
    : withFolderPath({ path: rootPath, descriptor: -1 }, parentPath(path), openIn);
}

/** Throws if the file does not have this size, or changes while it is used. */
async function withFile<Result>(
  rootPath: string,
  { path, size }: Pick<FileRange, 'path' | 'size'>,
  use: (file: OpenFile) => Promise<Result>,
): Promise<Result> {
  const handle = await openBelow(rootPath, path);
  try {
    const stats = await handle.stat({ bigint: true });
    if (!stats.isFile() || Number(stats.size) !== size) throw failure('EUNSTABLE');

    const version = versionOf(stats, path);
    const result = await use({ handle, version, changedAt: Number(stats.ctimeMs) });
    if (versionOf(await handle.stat({ bigint: true }), path) === version) return result;
    throw failure('EUNSTABLE');
  } finally {
    await handle.close();
  }
}

/** Each piece is valid until the next is asked for. */
async function* piecesOf(
  { handle }: OpenFile,
  start: number,
  length: number,
): AsyncGenerator<Buffer> {
  const buffer = Buffer.allocUnsafe(Math.min(length, BUFFER_BYTES));

  for (let offset = start; offset < start + length; offset += buffer.length) {
    const piece = buffer.subarray(0, start + length - offset);
    for (let done = 0; done < piece.length; ) {
      const { bytesRead } = await handle.read(piece, done, piece.length - done, offset + done);
      if (bytesRead === 0) throw failure('EUNSTABLE');
      done += bytesRead;
    }
    yield piece;
  }
}

async function hash(rootPath: string, range: FileRange): Promise<Partial<RangeResult>> {
  // Loaded only now, so that a scan starts without waiting for it.
  const hasher = (await import('node:crypto')).createHash('sha256');
  const { size, start, length, tail = 0 } = range;

  return withFile(rootPath, range, async (file) => {
    for await (const piece of piecesOf(file, start, length)) hasher.update(piece);
    for await (const piece of piecesOf(file, size - tail, tail)) hasher.update(piece);

    const isRecent = file.changedAt > Date.now() - COARSEST_CLOCK_TICK_MS;
    return { hash: hasher.digest('binary'), version: file.version, isRecent };
  });
}

function compare(rootPath: string, range: FileRange): Promise<Partial<RangeResult>> {
  const { otherPath = '', size, start, length } = range;

  return withFile(rootPath, range, (file) =>
    withFile(rootPath, { path: otherPath, size }, async (other) => {
      if (file.version === other.version) throw failure('ESAMEFILE');

      const otherPieces = piecesOf(other, start, length);
      for await (const piece of piecesOf(file, start, length)) {
        if (!piece.equals((await otherPieces.next()).value)) throw failure('EDIFFERS');
      }
      return {};
    }),
  );
}

function forEachRange(operation: typeof hash): RangeOperation {
  return async (rootPath, ranges) => {
    const results: RangeResult[] = [];
    for (const range of ranges) {
      const result = await operation(rootPath, range).catch((thrown: unknown) => ({
        error: actionErrorNumber(codeOf(thrown)),
      }));
      results.push({ error: NO_ERROR, hash: '', version: '', isRecent: false, ...result });
    }
    return results;
  };
}

export const nodeContents: Contents = { hash: forEachRange(hash), compare: forEachRange(compare) };
