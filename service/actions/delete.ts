/**
 * Deletes for good. It never lists a folder itself: it deletes the entries of a survey, each only if
 * it is still the one surveyed. So whatever is new, replaced or mounted meanwhile stays.
 */
import { engine } from '../../native/backends/chosen';
import { type Keeper, type KnownEntry, toKnownEntry } from '../../native/engine/freeing';
import { MountMap } from '../../native/engine/mounts';
import { OWNER_WRITE } from '../../native/engine/moving';
import { type EntryAt, isFolderAt } from '../../shared/batch';
import { causeOf, DirscopeError, errorNumber, type Problem } from '../../shared/errors';
import type { FileCount } from '../../shared/freeing';
import { absolutePath, ancestorsOf } from '../../shared/paths';
import { FileCounter } from './review/candidate';
import {
  absoluteOf,
  entriesBottomUp,
  inChunks,
  linkKeyOf,
  type PlacedEntry,
  pathOf,
  toRequest,
} from './survey/chunks';
import type { SurveyedItem } from './survey/survey';

const LANES = 3;
const NOT_FOUND = errorNumber('ENOENT');

export const NEEDS_ADDON = 'Deleting for good needs the native addon on this system.';

export interface CopyRules {
  isCopy(entry: PlacedEntry): boolean;
  /** For a copy: what has to outlive it. */
  backendKeeperOf(entry: PlacedEntry): Keeper | undefined;
}

export interface DeleteOptions {
  /** Stops after the entries under way. The result then says what is gone. */
  signal: AbortSignal;
  /** The absolute paths of files that may be written to meanwhile. The user has agreed to that. */
  beingWritten: ReadonlySet<string>;
  /** Set if some entries may go only as copies. */
  copies?: CopyRules;
  /** A failure with this code stops it, as `signal` does. */
  stopsAt?: string;
  /** Takes how many more entries have had their turn. */
  onProgress(entries: number): void;
}

export interface Removed {
  /** The items that are gone whole. */
  gone: SurveyedItem[];
  /** Also of the items that are partly gone. */
  files: FileCount;
  /** With absolute paths. */
  failures: Problem[];
}

export interface Deleted extends Removed {
  /** The files that went from one item. */
  filesFrom(item: SurveyedItem): FileCount | undefined;
}

const isFolder = ({ batch, at }: EntryAt): boolean => isFolderAt(batch, at);

/**
 * The entries in chunks. Files that are no copies go first: one of them may be a keeper under another
 * path, and its copy then finds that it has to stay.
 */
function* inSafeOrder(
  items: readonly SurveyedItem[],
  copies: CopyRules | undefined,
): Generator<PlacedEntry[]> {
  function* entriesWhere(goesFirst: boolean): Generator<PlacedEntry> {
    for (const entry of entriesBottomUp(items))
      if ((!isFolder(entry) && !copies?.isCopy(entry)) === goesFirst) yield entry;
  }

  if (copies) yield* inChunks(entriesWhere(true));
  yield* inChunks(copies ? entriesWhere(false) : entriesBottomUp(items));
}

/**
 * Splits files among a few threads, since deleting mostly waits for the disk. A read-only folder gets
 * only one: it is writable just while that thread is in it. So do copies that share a file, since deleting
 * one name would look like a write to the thread that is comparing another.
 */
function inLanes(files: readonly PlacedEntry[], areCopies: boolean): PlacedEntry[][] {
  const isInReadOnly = ({ parent }: PlacedEntry): boolean =>
    parent !== undefined && (parent.batch.modes[parent.at] & OWNER_WRITE) === 0;
  const linked = areCopies ? files.flatMap((file) => linkKeyOf(file) ?? []) : [];
  const needsOne =
    new Set(linked).size < linked.length ||
    (process.platform !== 'win32' && files.some(isInReadOnly));
  const count = needsOne ? 1 : LANES;

  const length = Math.ceil(files.length / count);
  return Array.from({ length: count }, (_, lane) =>
    files.slice(lane * length, (lane + 1) * length),
  );
}

export async function deleteItems(
  items: readonly SurveyedItem[],
  { signal, beingWritten, copies, stopsAt, onProgress }: DeleteOptions,
): Promise<Deleted> {
  const { deleteEntries } = engine().backend.freeing;
  if (!deleteEntries) throw new DirscopeError('ENOTSUP', NEEDS_ADDON);

  const mounts = new MountMap('/');
  const gone: SurveyedItem[] = [];
  const files = new FileCounter();
  const filesByItem = new Map<SurveyedItem, FileCounter>();
  const failures = items.flatMap((item) => item.problems);
  let hasStopped = false;

  // Paths whose failure is listed already, or follows from that of an entry inside.
  const alreadyReported = new Set(failures.map(({ path }) => path));
  function report(entry: PlacedEntry, error: number): void {
    const { batch, at, item } = entry;
    const absolute = absoluteOf(entry);
    const isReported = alreadyReported.has(absolute) && (isFolder(entry) || batch.errors[at]);
    if (!isReported) failures.push({ path: absolute, ...causeOf(error) });
    hasStopped ||= causeOf(error).code === stopsAt;

    for (const folder of ancestorsOf(pathOf(entry)))
      alreadyReported.add(absolutePath(item.rootPath, folder));
  }

  function describe(entry: EntryAt | PlacedEntry): KnownEntry {
    const known = toKnownEntry(entry);
    if (!mounts.hasStableInodes(known.device)) known.inode = 0n;
    if (!('item' in entry)) return known;

    // A copy that is written to after it was compared is a copy no longer.
    known.keeper = copies?.backendKeeperOf(entry);
    const mayBeWritten =
      !known.keeper && beingWritten.size > 0 && beingWritten.has(absoluteOf(entry));
    if (mayBeWritten) known.modified = Number.NaN;
    return known;
  }

  function count(entry: PlacedEntry): void {
    files.add(entry);
    if (!entry.parent) return;

    const ofItem = filesByItem.get(entry.item) ?? new FileCounter();
    filesByItem.set(entry.item, ofItem);
    ofItem.add(entry);
  }

  async function deleteAll(entries: readonly PlacedEntry[]): Promise<void> {
    if (!deleteEntries || entries.length === 0) return;
    const errors = await deleteEntries(...toRequest(entries, describe));

    for (const [index, entry] of entries.entries()) {
      const error = errors[index];
      if (!error) count(entry);
      if (!error && !entry.parent) gone.push(entry.item);
      // A missing child is no failure. If the whole item was moved, its own entry reports that.
      if (error && !(error === NOT_FOUND && entry.parent)) report(entry, error);
    }
  }

  for (const chunk of inSafeOrder(items, copies)) {
    if (signal.aborted || hasStopped) break;
    const others = chunk.filter((entry) => !isFolder(entry));
    await Promise.all(inLanes(others, copies !== undefined).map(deleteAll));
    await deleteAll(chunk.filter(isFolder));
    onProgress(chunk.length);
  }
  return { gone, files: files.total, failures, filesFrom: (item) => filesByItem.get(item)?.total };
}
