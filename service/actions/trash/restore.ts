/** Puts an entry back from the trash, without ever replacing another. Paths are absolute. */
import { basename, dirname, join } from 'node:path';
import { moveWithoutReplacing } from '../../../native/backends/renaming';
import { forFs, fs } from '../../../native/engine/fs';
import { mayExist } from '../../../native/engine/moving';
import { withAbsoluteFolder } from '../../../native/engine/open-below';
import { recordOf } from '../../../native/engine/trash-locations';
import { codeOf, DirscopeError } from '../../../shared/errors';

/** A trash keeps a record beside each entry. This deletes the record of one that is not there. */
export async function dropUnusedRecord(trashed: string | undefined): Promise<void> {
  const record = trashed && recordOf(trashed);
  if (!trashed || !record || (await mayExist(trashed))) return;
  await fs.promises.unlink(forFs(record)).catch(() => {});
}

/** The folder that held it must exist. */
export async function restoreFromTrash(trashed: string, original: string): Promise<void> {
  try {
    await withAbsoluteFolder(dirname(original), (folder) =>
      moveWithoutReplacing(trashed, join(folder, basename(original))),
    );
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    throw new DirscopeError('EEXIST', 'something else has that name now, so it stays in the trash');
  }
  await dropUnusedRecord(trashed);
}
