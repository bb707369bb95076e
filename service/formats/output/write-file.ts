import { randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { causeOfThrown, codeOf, DirscopeError, explain } from '../../../shared/errors';
import { decodeName, printable } from '../../../shared/names';
import { streamNamedBy, writeToDescriptor } from './open-stream';
import { type FileRef, refuseDestructive } from './refusals';

const COPY_BYTES = 2 ** 20;

export type Chunks = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;

export interface WriteOptions {
  signal?: AbortSignal;
  /** The permissions of a new file. A file that is replaced keeps its own. */
  mode?: number;
}

async function statIfAny(path: string): Promise<Stats | undefined> {
  try {
    return await fs.promises.stat(forFs(path));
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

/**
 * Fails now, and not after a long scan, if a file clearly cannot be written or must not be.
 * `sources` are the files that the result comes from.
 */
export async function checkWritable(path: string, sources: readonly FileRef[] = []): Promise<void> {
  try {
    const descriptor = (await streamNamedBy(path))?.descriptor;
    await refuseDestructive(descriptor ?? path, path, sources);

    const existing = await statIfAny(path);
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    // An open stream can be written to, whoever may open the file behind it.
    if (descriptor !== undefined) await fs.promises.access(forFs(path));
    else await fs.promises.access(forFs(existing ? path : dirname(path)), fs.constants.W_OK);
  } catch (error) {
    throw explain(error, 'write', path);
  }
}

/**
 * Writes beside the target and renames only when all is on disk, so the old file stays whole
 * whatever goes wrong. Only another user's file is filled in place, from the finished result. A link is written through. An open stream, a terminal or a pipe is
 * written directly, and never truncated.
 */
export async function writeAtomically(
  path: string,
  chunks: Chunks,
  options: WriteOptions = {},
): Promise<void> {
  await checkWritable(path);
  try {
    const stream = await streamNamedBy(path);
    if (stream) return await writeToStream(path, stream.descriptor, chunks, options);

    const existing = await statIfAny(path);
    if (!existing) return await replace(path, chunks, options);
    if (!existing.isFile()) return await fs.promises.writeFile(forFs(path), chunks, options);

    const real = decodeName(await fs.promises.realpath(forFs(path), { encoding: 'buffer' }));
    await replace(real, chunks, options, existing);
  } catch (error) {
    throw explain(error, 'write', path);
  }
}

async function writeToStream(
  path: string,
  descriptor: number | undefined,
  chunks: Chunks,
  { signal }: WriteOptions,
): Promise<void> {
  if (descriptor === undefined)
    return fs.promises.writeFile(forFs(path), chunks, { flag: 'a', signal });

  for await (const chunk of chunks) {
    signal?.throwIfAborted();
    await writeToDescriptor(descriptor, typeof chunk === 'string' ? Buffer.from(chunk) : chunk);
  }
}

/** Gives a new file an old one's owner, group and mode. False if this user may not. */
async function takeOwnership(file: FileHandle, { uid, gid, mode }: Stats): Promise<boolean> {
  await file.chown(uid, gid).catch(() => {});
  const now = await file.stat();
  if (now.uid !== uid || now.gid !== gid) return false;

  // The mode comes second, since a change of owner clears the set-id bits.
  await file.chmod(mode).catch(() => {});
  return true;
}

async function copyRange(
  from: FileHandle,
  to: FileHandle,
  start: number,
  end: number,
): Promise<void> {
  const buffer = Buffer.alloc(COPY_BYTES);
  for (let position = start; position < end; ) {
    const { bytesRead } = await from.read(
      buffer,
      0,
      Math.min(COPY_BYTES, end - position),
      position,
    );
    position += (await to.write(buffer, 0, bytesRead, position)).bytesWritten;
  }
}

/** The file grows first, so that a full disk shows while its old bytes are whole. */
async function copyInPlace(
  from: FileHandle,
  path: string,
  onOverwriting: () => void,
): Promise<void> {
  const file = await fs.promises.open(forFs(path), fs.constants.O_WRONLY);
  try {
    const [{ size: oldSize }, { size }] = [await file.stat(), await from.stat()];
    await copyRange(from, file, oldSize, size).catch(async (error: unknown) => {
      await file.truncate(oldSize);
      throw error;
    });

    onOverwriting();
    await copyRange(from, file, 0, Math.min(oldSize, size));
    await file.truncate(size);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Each chunk is made while the one before it is being written. */
async function append(
  file: FileHandle,
  chunks: Chunks,
  signal: AbortSignal | undefined,
): Promise<void> {
  let writing: Promise<void> | undefined;
  for await (const chunk of chunks) {
    await writing;
    signal?.throwIfAborted();
    writing = file.writeFile(chunk);
    writing.catch(() => {});
  }
  await writing;
}

async function replace(
  path: string,
  chunks: Chunks,
  { signal, mode }: WriteOptions,
  existing?: Stats,
): Promise<void> {
  const partPath = join(dirname(path), `.dirscope-${randomBytes(6).toString('hex')}.part`);
  const tempPath = forFs(partPath);
  /** While the old file is being overwritten, the temporary one is the only one that is whole. */
  let isOverwriting = false;

  // Remove the temporary file synchronously, because whoever aborts may be about to end the
  // process.
  const discard = (): void => {
    if (!isOverwriting) fs.rmSync(tempPath, { force: true });
  };
  signal?.addEventListener('abort', discard);

  try {
    const file = await fs.promises.open(tempPath, 'wx+', existing ? 0o600 : mode);
    try {
      await append(file, chunks, signal);

      // Only root can give a file away, so another user's file keeps its owner by being filled anew.
      if (existing && !(await takeOwnership(file, existing))) {
        signal?.throwIfAborted();
        await copyInPlace(file, path, () => {
          isOverwriting = true;
        });
        isOverwriting = false;
        return discard();
      }
      await file.sync();
    } finally {
      await file.close();
    }
    signal?.throwIfAborted();
    await fs.promises.rename(tempPath, forFs(path));
  } catch (error) {
    discard();
    if (!isOverwriting) throw error;

    const { code, message } = causeOfThrown(error);
    const advice = `The whole result is in ${printable(partPath)}.`;
    throw new DirscopeError(code, `Cannot write ${printable(path)}: ${message}. ${advice}`, path);
  } finally {
    signal?.removeEventListener('abort', discard);
  }
}
