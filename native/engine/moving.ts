/** Renaming through node:fs, with the care that a user's files need. Paths are absolute. */
import { ASIDE_SUFFIX, codeOf } from '../../shared/errors';
import { encodeName } from '../../shared/names';
import { forFs, fs } from './fs';

const { chmod, link, lstat, unlink, writeFile } = fs.promises;

export const OWNER_WRITE = 0o200;
export const PERMISSION_BITS = 0o7777;

/**
 * Makes a read-only folder of the user's own writable. Returns its mode from before, or nothing if
 * it was left as it is.
 */
export async function makeWritable(folder: string): Promise<number | undefined> {
  const stats = await lstat(forFs(folder)).catch(() => undefined);
  if (!stats?.isDirectory() || stats.mode & OWNER_WRITE) return undefined;

  const mode = stats.mode & PERMISSION_BITS;
  return chmod(forFs(folder), mode | OWNER_WRITE).then(
    () => mode,
    () => undefined,
  );
}

/** Takes what `makeWritable` has returned. */
export async function restoreMode(folder: string, mode: number | undefined): Promise<void> {
  if (mode !== undefined) await chmod(forFs(folder), mode).catch(() => {});
}

function plainRename(from: string, to: string): Promise<void> {
  return fs.promises.rename(forFs(from), forFs(to));
}

/** A rename that also takes a read-only folder, whose link to its parent has to be rewritten. */
export async function move(from: string, to: string, rename = plainRename): Promise<void> {
  try {
    await rename(from, to);
  } catch (error) {
    const mode = codeOf(error) === 'EACCES' ? await makeWritable(from) : undefined;
    if (mode === undefined) throw error;

    await rename(from, to).catch(async (again: unknown) => {
      await restoreMode(from, mode);
      throw again;
    });
    await restoreMode(to, mode);
  }
}

/** An error as node:fs would throw it. `causeOfThrown` has the words for its code. */
export function renameError(code: string): Error {
  return Object.assign(new Error(`rename failed with ${code}`), { code });
}

async function renameIfFree(from: string, to: string): Promise<void> {
  if (await exists(to)) throw renameError('EEXIST');
  await plainRename(from, to).catch((error: unknown) => {
    throw codeOf(error) === 'ENOTEMPTY' ? renameError('EEXIST') : error;
  });
}

/**
 * The nearest that node:fs comes to a rename that never replaces. A file's new name is first claimed by
 * a call that fails if it is taken: a second link, or else an empty placeholder. A folder needs no claim,
 * since all that its rename can replace is an empty folder.
 */
export async function claimAndRename(from: string, to: string): Promise<void> {
  const [source, target] = [forFs(from), forFs(to)];
  const stats = await lstat(source);
  if (stats.isDirectory()) return renameIfFree(from, to);

  // A network mount can report an error for a call that it has carried out. The new name is then the
  // file's only one, so it goes only while the old name is there.
  const giveUpClaim = async (error: unknown): Promise<never> => {
    if (await exists(from).catch(() => false)) await unlink(target).catch(() => {});
    throw error;
  };

  // On macOS, a link to a symbolic link would lead to its target.
  const isLinked =
    stats.isFile() &&
    (await link(source, target).then(
      () => true,
      () => false,
    ));
  if (isLinked) {
    // If the old name has gone meanwhile, the new one is the file's last, and must stay.
    return unlink(source).catch((error) =>
      codeOf(error) === 'ENOENT' ? undefined : giveUpClaim(error),
    );
  }

  try {
    await writeFile(target, '', { flag: 'wx' });
  } catch (error) {
    // A full disk may have no room for a placeholder, and still allow the rename.
    if (codeOf(error) !== 'ENOSPC' && codeOf(error) !== 'EDQUOT') throw error;
    return renameIfFree(from, to);
  }
  await plainRename(from, to).catch(giveUpClaim);
}

/** Whether anything has that name. A link counts, wherever it leads. */
export async function exists(path: string): Promise<boolean> {
  return lstat(forFs(path)).then(
    () => true,
    (error: unknown) => (codeOf(error) === 'ENOENT' ? false : Promise.reject(error)),
  );
}

/** As `exists`, but true where the system does not tell. */
export function mayExist(path: string): Promise<boolean> {
  return exists(path).catch(() => true);
}

const MAX_NAME_BYTES = 255;

/**
 * The name that a copy has while its keeper is checked. A name that would be too long is cut, and gets
 * a digest so that it differs from others that start alike.
 */
export function asideNameOf(name: string): string {
  const fits = (text: string): boolean => encodeName(text).length <= MAX_NAME_BYTES;
  if (fits(name + ASIDE_SUFFIX)) return name + ASIDE_SUFFIX;

  // FNV-1a, as in native/src/core/copies.cc.
  const hash = encodeName(name).reduce(
    (sum, byte) => Math.imul(sum ^ byte, 0x01000193),
    0x811c9dc5,
  );
  const ending = (hash >>> 0).toString(16).padStart(8, '0') + ASIDE_SUFFIX;
  const characters = [...name];
  while (!fits(characters.join('') + ending)) characters.pop();
  return characters.join('') + ending;
}
