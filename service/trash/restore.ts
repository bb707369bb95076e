/** Puts an entry back from Linux's trash, without ever replacing another. */
import { basename, dirname, join } from 'node:path';
import { forFs, fs } from '../../native/fs';
import { withAbsoluteFolder } from '../../native/open-below';
import { codeOf, DirscopeError } from '../../shared/errors';
import { exists, type TrashRecord } from './freedesktop';

const { link, lstat, mkdir, rename, rm, rmdir, unlink, writeFile } = fs.promises;

/**
 * A plain rename replaces its target. So the name is first claimed by a call that fails if it is
 * taken: a second link to the file, or else an empty placeholder that the rename then replaces.
 */
async function moveWithoutReplacing(from: string | Buffer, to: string | Buffer): Promise<void> {
  const isFolder = (await lstat(from)).isDirectory();
  const isLinked =
    !isFolder &&
    (await link(from, to).then(
      () => true,
      () => false,
    ));
  if (isLinked) return unlink(from);

  await (isFolder ? mkdir(to) : writeFile(to, '', { flag: 'wx' }));
  await rename(from, to).catch(async (error: unknown) => {
    await (isFolder ? rmdir(to) : unlink(to)).catch(() => {});
    throw error;
  });
}

/** Makes a folder and those above it where they are missing, following no link. */
async function makeFolders(folder: string): Promise<void> {
  if (await exists(folder)) return;
  await makeFolders(dirname(folder));
  await withAbsoluteFolder(dirname(folder), (above) => mkdir(forFs(join(above, basename(folder)))));
}

export async function restoreFromTrash({ original, trashed, info }: TrashRecord): Promise<void> {
  await makeFolders(dirname(original));
  try {
    await withAbsoluteFolder(dirname(original), (folder) =>
      moveWithoutReplacing(forFs(trashed), forFs(join(folder, basename(original)))),
    );
  } catch (error) {
    if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'ENOTEMPTY') throw error;
    throw new DirscopeError('EEXIST', 'something else has that name now, so it stays in the trash');
  }
  await rm(forFs(info), { force: true });
}
