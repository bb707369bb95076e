/** Renaming without ever replacing, by the best means that the backend and the file system have. */
import { causeOf, NO_ERROR } from '../../shared/errors';
import { encodeName } from '../../shared/names';
import { claimAndRename, move, renameError } from '../engine/moving';
import { engine } from './chosen';

async function renameExclusively(from: string, to: string): Promise<void> {
  const { freeing } = engine().backend;
  const error = await freeing.renameWithoutReplacing?.(encodeName(from), encodeName(to));
  if (error === NO_ERROR) return;

  // An error that the addon has no number for is met again through node:fs, which names it.
  const code = error === undefined ? 'ENOTSUP' : causeOf(error).code;
  if (code === 'ENOTSUP' || code === 'EUNKNOWN') return claimAndRename(from, to);
  throw renameError(code);
}

/**
 * Takes absolute paths. It fails with EEXIST if the name is taken, and with EXDEV where it would have to
 * copy. With the addon it is one atomic call, except on the file systems that lack one.
 */
export function moveWithoutReplacing(from: string, to: string): Promise<void> {
  return move(from, to, renameExclusively);
}
