import { randomBytes } from 'node:crypto';
import type { Stats } from 'node:fs';
import type { FileHandle } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { forFs, fs } from '../../native/fs';
import { codeOf, DirscopeError, explain } from '../../shared/errors';
import { decodeName, printable } from '../../shared/names';
import { holdsNtfs, isDisk } from '../ntfs/detect';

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

/** An image or a disk is a source, so a slip of the hand may name it as the output too. */
async function refuseNtfs(path: string, stats: Stats): Promise<void> {
  const mayHoldNtfs = stats.isFile() || isDisk(path, stats);
  if (!mayHoldNtfs || !(await holdsNtfs(path).catch(() => false))) return;

  const message = `Cannot write ${printable(path)}: it holds an NTFS volume, which would be lost.`;
  throw new DirscopeError('EEXIST', message, path);
}

/** Fails now, and not after a long scan, if a file clearly cannot be written. */
export async function checkWritable(path: string): Promise<void> {
  try {
    const existing = await statIfAny(path);
    if (existing?.isDirectory()) throw Object.assign(new Error(), { code: 'EISDIR' });
    if (existing) await refuseNtfs(path, existing);
    await fs.promises.access(forFs(existing ? path : dirname(path)), fs.constants.W_OK);
  } catch (error) {
    throw explain(error, 'write', path);
  }
}

/**
 * Writes beside the target and renames only when all is on disk, so the old file stays whole
 * whatever goes wrong. A link is written through. A device or a pipe is written directly.
 */
export async function writeAtomically(
  path: string,
  chunks: Chunks,
  options: WriteOptions = {},
): Promise<void> {
  await checkWritable(path);
  try {
    const existing = await statIfAny(path);
    if (!existing) return await replace(path, chunks, options);
    if (!existing.isFile()) return await fs.promises.writeFile(forFs(path), chunks, options);

    const real = decodeName(await fs.promises.realpath(forFs(path), { encoding: 'buffer' }));
    await replace(real, chunks, options, existing);
  } catch (error) {
    throw explain(error, 'write', path);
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
  const tempPath = forFs(join(dirname(path), `.dirscope-${randomBytes(6).toString('hex')}.part`));

  // Remove the temporary file synchronously, because whoever aborts may be about to end the
  // process.
  const discard = (): void => fs.rmSync(tempPath, { force: true });
  signal?.addEventListener('abort', discard);

  try {
    const file = await fs.promises.open(tempPath, 'wx', existing?.mode ?? mode);
    try {
      if (existing) await file.chmod(existing.mode).catch(() => {});
      await append(file, chunks, signal);
      await file.sync();
    } finally {
      await file.close();
    }
    signal?.throwIfAborted();
    await fs.promises.rename(tempPath, forFs(path));
  } catch (error) {
    discard();
    throw error;
  } finally {
    signal?.removeEventListener('abort', discard);
  }
}
