/** One item on its way to another folder, and the renames and links that bring it there. Paths are absolute. */
import { randomBytes } from 'node:crypto';
import { basename, dirname, join } from 'node:path';
import { moveWithoutReplacing } from '../../../native/backends/renaming';
import { forFs, fs } from '../../../native/engine/fs';
import { withAbsoluteFolder } from '../../../native/engine/open-below';
import { type Cause, codeOf, DirscopeError } from '../../../shared/errors';
import { decodeName } from '../../../shared/names';
import { deleteItems } from '../delete';
import type { TakenItem } from '../journal/fates';
import type { Modes } from '../journal/format';
import { type SurveyedItem, surveyAbsolute } from '../survey/survey';
import type { Destination } from './destination';

const TEMPORARY_NAME = /^\.dirscope-(?:moving|trial)-[\da-f]{12}$/;

export const CHANGED: Cause = { code: 'ECHANGED', message: 'it has changed since you confirmed' };

export interface Move {
  item: SurveyedItem;
  /** Its new path, directly in `destination`. */
  to: string;
  destination: Destination;
  /** It lies on another volume, so a rename will not do. */
  needsCopy: boolean;
  /** An earlier move has put a whole copy at `to`, and stopped while it deleted the original. */
  isResumed?: boolean;
  /** What the review has said that the copy will lack, as `Lost` bits. */
  lacks?: number;
  /** For the copy, in place of the original's. */
  modes?: Modes;
  /** What the journal has on the move that this one resumes. */
  earlier?: TakenItem;
  leavesLink?: boolean;
  /** An earlier move has left a link at `to`, which leads to the item. */
  replacesLink?: boolean;
}

export function temporaryIn(folder: string, purpose: 'moving' | 'trial'): string {
  return join(folder, `.dirscope-${purpose}-${randomBytes(6).toString('hex')}`);
}

export function isTemporary(path: string): boolean {
  return TEMPORARY_NAME.test(basename(path));
}

/** Deletes what `temporaryIn` has named. It refuses any other path, even if a damaged journal gives one. */
export async function discard(temporary: string): Promise<void> {
  if (!isTemporary(temporary)) return;

  const items = await surveyAbsolute([temporary], { skipsMountedItems: true });
  await deleteItems(items, {
    signal: new AbortController().signal,
    beingWritten: new Set(),
    onProgress() {},
  });
}

/** Calls `use` with a path to the same entry, on which no link has been followed. */
export function inPlace<Result>(
  path: string,
  use: (held: string) => Promise<Result>,
): Promise<Result> {
  return withAbsoluteFolder(dirname(path), (folder) => use(join(folder, basename(path))));
}

export function nameTaken(): DirscopeError {
  return new DirscopeError('EEXIST', 'something else has that name there now');
}

export async function rename(from: string, to: string): Promise<void> {
  await inPlace(from, (held) => inPlace(to, (target) => moveWithoutReplacing(held, target))).catch(
    (error: unknown) => Promise.reject(codeOf(error) === 'EEXIST' ? nameTaken() : error),
  );
}

export async function targetOf(link: string): Promise<string | undefined> {
  return fs.promises.readlink(forFs(link), 'buffer').then(decodeName, () => undefined);
}

export async function isLinkTo(path: string, target: string): Promise<boolean> {
  // Windows ends a junction's target with a backslash.
  return [target, `${target}\\`].includes((await targetOf(path)) ?? '');
}

/** On Windows a folder gets a junction, which needs no privilege. */
export async function makeLink(path: string, target: string): Promise<void> {
  const type = (await fs.promises.lstat(forFs(target))).isDirectory() ? 'junction' : 'file';
  await inPlace(path, (held) => fs.promises.symlink(forFs(target), forFs(held), type));
}

/** Gives `from`, which is the item or its copy, the item's new path. It replaces nothing but the move's own link. */
export async function place(from: string, { item, to, replacesLink }: Move): Promise<void> {
  if (!replacesLink || !(await isLinkTo(to, item.absolute))) return rename(from, to);

  await inPlace(to, (held) => fs.promises.unlink(forFs(held)));
  await rename(from, to).catch(async (error: unknown) => {
    await makeLink(to, item.absolute).catch(() => {});
    throw error;
  });
}
