/** Puts an entry back from Linux's trash, without ever replacing another. */
import { basename, dirname, join } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { exists, moveWithoutReplacing } from '../../../native/engine/moving';
import { withAbsoluteFolder } from '../../../native/engine/open-below';
import { codeOf, DirscopeError } from '../../../shared/errors';
import type { TrashRecord } from './freedesktop';

const { mkdir, rm } = fs.promises;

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
      moveWithoutReplacing(trashed, join(folder, basename(original))),
    );
  } catch (error) {
    if (codeOf(error) !== 'EEXIST' && codeOf(error) !== 'ENOTEMPTY') throw error;
    throw new DirscopeError('EEXIST', 'something else has that name now, so it stays in the trash');
  }
  await rm(forFs(info), { force: true });
}
