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
import { entriesBottomUp, inChunks, type PlacedEntry, toRequest } from './chunks';
import type { SurveyedItem } from './survey';

const NOT_FOUND = errorNumber('ENOENT');

export const NEEDS_ADDON = 'Deleting for good needs the native addon on this system.';

export interface DeleteOptions {
  /** Stops after the entries under way. The result then says what is gone. */
  signal: AbortSignal;
  /** The absolute paths of files that may be written to meanwhile. The user has agreed to that. */
  beingWritten: ReadonlySet<string>;
  /** Takes how many more entries have had their turn. */
  onProgress(entries: number): void;
}

export interface Removed {
  /** The items that are gone whole. */
  gone: SurveyedItem[];
  /** With absolute paths. */
  failures: Problem[];
}

function pathOf({ batch, at, folderPath }: PlacedEntry): string {
  return childPath(folderPath, nameAt(batch, at));
}

export async function deleteItems(
  items: readonly SurveyedItem[],
  { signal, beingWritten, onProgress }: DeleteOptions,
): Promise<Removed> {
  const { deleteEntries } = engine().backend.freeing;
  if (!deleteEntries) throw new DirscopeError('ENOTSUP', NEEDS_ADDON);

  const mounts = new MountMap('/');
  const removed: Removed = { gone: [], failures: items.flatMap((item) => item.problems) };

  // Paths whose failure is listed already, or follows from that of an entry inside.
  const alreadyReported = new Set(removed.failures.map(({ path }) => path));
  function coverAncestors({ rootPath }: SurveyedItem, path: string): void {
    for (const folder of ancestorsOf(path)) alreadyReported.add(absolutePath(rootPath, folder));
  }

  function describe(entry: EntryAt | PlacedEntry): KnownEntry {
    const known = toKnownEntry(entry);
    if (!mounts.hasStableInodes(known.device)) known.inode = 0n;
    const mayBeWritten =
      beingWritten.size > 0 &&
      'item' in entry &&
      beingWritten.has(absolutePath(entry.item.rootPath, pathOf(entry)));
    if (mayBeWritten) known.modified = Number.NaN;
    return known;
  }

  for (const chunk of inChunks(entriesBottomUp(items))) {
    if (signal.aborted) break;
    const errors = await deleteEntries(...toRequest(chunk, describe));

    for (const [index, { batch, at, item, parent }] of chunk.entries()) {
      const error = errors[index];
      if (!error && !parent) removed.gone.push(item);
      // A missing child is no failure. If the whole item was moved, its own entry reports that.
      if (!error || (error === NOT_FOUND && parent)) continue;

      const path = pathOf(chunk[index]);
      const absolute = absolutePath(item.rootPath, path);
      const isReported =
        alreadyReported.has(absolute) && (isFolderAt(batch, at) || batch.errors[at]);
      if (!isReported) removed.failures.push({ path: absolute, ...causeOf(error) });
      coverAncestors(item, path);
    }
    onProgress(chunk.length);
  }
  return removed;
}
