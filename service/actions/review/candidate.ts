/** A surveyed item on its way through the review, and what it holds. */
import { isCountedAt, isFolderAt, modifiedAt, nameAt } from '../../../shared/batch';
import { knownTime } from '../../../shared/format';
import type { FileCount, Obstacle, ReviewItem, Sample } from '../../../shared/freeing';
import { namesIn, pathFrom } from '../../../shared/paths';
import { Tally } from '../../query/tally';
import { entriesBottomUp, type PlacedEntry } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';

const MAX_NAMES = 4;

type Contents = Pick<
  ReviewItem,
  'size' | 'allocated' | 'files' | 'folders' | 'largest' | 'lastChange'
>;

/** A surveyed item, and what has been found out about removing it. */
export interface Candidate extends Pick<ReviewItem, 'label' | 'unmatched' | 'excluded' | 'losses'> {
  item: SurveyedItem;
  contents: Contents;
  obstacle?: Obstacle;
  /** What has happened to it since it was picked, where that makes removing it doubtful. */
  warning?: string;
  /** For a duplicate: the absolute path of its keeper. */
  keeper?: string;
  hasChanged: boolean;
  /** The absolute paths of its files that the user is told are being written to. */
  beingWritten: string[];
}

export function contentsOf(item: SurveyedItem): Contents {
  const tally = new Tally();
  const counts = { files: 0, folders: 0 };
  const bytesByName = new Map<string, number>();
  let branch = { folderPath: item.path, name: '' };
  let newest = Number.NEGATIVE_INFINITY;

  for (const { batch, at, folderPath, parent } of entriesBottomUp([item])) {
    const isFolder = isFolderAt(batch, at);
    if (parent) counts[isFolder ? 'folders' : 'files']++;
    // The item's own entry comes last.
    const setsTime = parent ? !isFolder : counts.files === 0;
    if (setsTime && modifiedAt(batch, at) > newest) newest = modifiedAt(batch, at);
    if (!isCountedAt(batch, at)) continue;

    if (isFolder) tally.allocated += batch.allocated[at];
    else tally.addBytes(batch, at);
    if (!parent) continue;

    // The bytes count towards the entry directly in the item that they lie in.
    if (folderPath !== branch.folderPath)
      branch = { folderPath, name: namesIn(pathFrom(item.path, folderPath))[0] };
    const name = folderPath === item.path ? nameAt(batch, at) : branch.name;
    bytesByName.set(name, (bytesByName.get(name) ?? 0) + batch.allocated[at]);
  }

  const ranked = [...bytesByName].sort(([, left], [, right]) => right - left);
  const largest = ranked.slice(0, MAX_NAMES).map(([name]) => name);
  const { size, allocated } = tally;
  return { size, allocated, ...counts, largest, lastChange: knownTime(newest) };
}

/** Counts the entries that pass a test. Nothing if none does. */
export function sampleOf(
  entries: Iterable<PlacedEntry>,
  test: (entry: PlacedEntry) => unknown = () => true,
): Sample | undefined {
  const sample: Sample = { count: 0, names: [] };
  for (const entry of entries) {
    if (test(entry) && sample.count++ < MAX_NAMES) sample.names.push(nameAt(entry.batch, entry.at));
  }
  return sample.count > 0 ? sample : undefined;
}

/** Adds up files, with the bytes of a hard-linked one counted once. It passes over folders. */
export class FileCounter {
  private readonly tally = new Tally();

  get total(): FileCount {
    const { count: files, size, allocated } = this.tally;
    return { files, size, allocated };
  }

  add({ batch, at }: PlacedEntry): void {
    if (isFolderAt(batch, at)) return;
    this.tally.count++;
    if (isCountedAt(batch, at)) this.tally.addBytes(batch, at);
  }
}

export function filesIn(items: readonly SurveyedItem[]): FileCount {
  const counter = new FileCounter();
  for (const entry of entriesBottomUp(items)) counter.add(entry);
  return counter.total;
}

export function sumOf(counts: readonly FileCount[]): FileCount {
  const total = { files: 0, size: 0, allocated: 0 };
  for (const { files, size, allocated } of counts) {
    total.files += files;
    total.size += size;
    total.allocated += allocated;
  }
  return total;
}
