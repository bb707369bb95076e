/**
 * Deletes for good. It never lists a folder itself: it deletes the entries of a survey, each only if
 * it is still the one surveyed. So whatever is new, replaced or mounted meanwhile stays.
 */
import { engine } from '../../native/engine';
import { type KnownEntry, toKnownEntry } from '../../native/freeing';
import { MountMap } from '../../native/mounts';
import { type EntryAt, isFolderAt, nameAt } from '../../shared/batch';
import { causeOf, DirscopeError, errorNumber, type Problem } from '../../shared/errors';
import { absolutePath, ancestorsOf, childPath } from '../../shared/paths';
import { entriesBottomUp, inChunks, toRequest } from './chunks';
import type { SurveyedItem } from './survey';

const NOT_FOUND = errorNumber('ENOENT');

export const NEEDS_ADDON = 'Deleting for good needs the native addon on this system.';

export interface DeleteOptions {
  /** Stops after the entries under way. The result then says what is gone. */
  signal: AbortSignal;
  /** Items whose files may have been written to since the survey. The user has agreed to that. */
  beingWritten: ReadonlySet<SurveyedItem>;
  /** Takes how many more entries have had their turn. */
  onProgress(entries: number): void;
}

export interface Removed {
  /** The items that are gone whole. */
  gone: SurveyedItem[];
  /** With absolute paths. */
  failures: Problem[];
}

export async function deleteItems(
  items: readonly SurveyedItem[],
  { signal, beingWritten, onProgress }: DeleteOptions,
): Promise<Removed> {
  const { deleteEntries } = engine().backend.freeing;
  if (!deleteEntries) throw new DirscopeError('ENOTSUP', NEEDS_ADDON);

  const mounts = new MountMap('/');
  const removed: Removed = { gone: [], failures: items.flatMap((item) => item.problems) };

  // A folder that holds a failure cannot go either, which needs no line of its own.
  const explained = new Set(removed.failures.map(({ path }) => path));
  function explainAncestors({ rootPath }: SurveyedItem, path: string): void {
    for (const folder of ancestorsOf(path)) explained.add(absolutePath(rootPath, folder));
  }

  function describe(entry: EntryAt, item: SurveyedItem): KnownEntry {
    const known = toKnownEntry(entry);
    if (!mounts.hasStableInodes(known.device)) known.inode = 0n;
    if (beingWritten.has(item)) known.modified = Number.NaN;
    return known;
  }

  for (const chunk of inChunks(entriesBottomUp(items))) {
    if (signal.aborted) break;
    const errors = await deleteEntries(...toRequest(chunk, describe));

    for (const [index, { batch, at, item, folderPath, parent }] of chunk.entries()) {
      const error = errors[index];
      if (!error && !parent) removed.gone.push(item);
      // What is missing inside a folder needs no deleting. If it was moved, the item says so.
      if (!error || (error === NOT_FOUND && parent)) continue;

      const path = childPath(folderPath, nameAt(batch, at));
      const absolute = absolutePath(item.rootPath, path);
      const isExplained = explained.has(absolute) && (isFolderAt(batch, at) || batch.errors[at]);
      if (!isExplained) removed.failures.push({ path: absolute, ...causeOf(error) });
      explainAncestors(item, path);
    }
    onProgress(chunk.length);
  }
  return removed;
}
