/** What has become of each job's items, as far as later jobs and the disk can tell. */
import { MountMap } from '../../../native/engine/mounts';
import type { EntryAt } from '../../../shared/batch';
import { isForGood } from '../../../shared/freeing';
import type { Whereabouts } from '../../../shared/journal';
import { describeAbsolute } from '../survey/survey';
import { originOf } from '../trash/records';
import { describeTrashed } from '../trash/system-trash';
import { fingerprintOf, matches } from './fingerprint';
import type { Fingerprint, JournalItem, JournalJob } from './format';
import type { Journal } from './journal';
import { holdsLandmark } from './landmarks';
import { Volumes } from './volumes';

/** An item that a job has taken, wholly or in part. `fate` is by the journal alone. */
export interface TakenItem extends JournalItem {
  fate: Exclude<Whereabouts, 'unplugged' | 'changed'>;
  /** Set if a move or its Put Back has stopped while it deleted: what lies at `path` as well. */
  alsoAtHome?: Fingerprint;
  /** A Put Back has been tried, and has left it where it is. */
  hasFailedToReturn?: boolean;
}

export interface JobWithFates extends JournalJob {
  kind: Exclude<JournalJob['kind'], 'putBack'>;
  taken: TakenItem[];
}

/** Whether Put Back has something to try. What was missing once may have turned up since. */
export function mayBeAway({ fate }: TakenItem): boolean {
  return fate === 'away' || fate === 'missing';
}

const keyOf = (...parts: (string | undefined)[]): string => parts.join('\0');

/** Takes jobs from the newest on, and remembers what each means for the earlier ones. */
class LaterJobs {
  private readonly deleted = new Set<string>();
  /** By job and place: the Put Back that has got furthest with an item. */
  private readonly putBack = new Map<string, JournalItem>();
  /** By job and place: the items that a Put Back has failed on. */
  private readonly failed = new Set<string>();
  /** The old and new paths of the items that have been moved. */
  private readonly moved = new Set<string>();
  /** By path and inode: the copy that took an entry's place when it came back from another volume. */
  private readonly successors = new Map<string, Fingerprint>();

  notePutBack({ reverses, items }: JournalJob): void {
    for (const item of items) {
      const key = keyOf(reverses, item.path);
      if (item.state === 'stayed') this.failed.add(key);

      const isTelling = item.state === 'missing' || item.isPlaced;
      if (item.state === 'gone' || (isTelling && !this.putBack.has(key)))
        this.putBack.set(key, item);
    }
  }

  take(job: JournalJob, item: JournalItem): TakenItem | undefined {
    const { path, state, to, removed, isPlaced } = item;
    if (state !== 'gone' && !isPlaced)
      return removed?.files ? { ...item, fate: 'partlyDeleted' } : undefined;
    if (isForGood(job.kind)) {
      this.deleted.add(path);
      return { ...item, fate: 'deleted' };
    }
    return to === undefined ? { ...item, fate: 'untraced' } : this.takeAway(job, item, to);
  }

  private takeAway(job: JournalJob, item: JournalItem, to: string): TakenItem | undefined {
    const { path, state, fingerprint } = item;
    const back = this.putBack.get(keyOf(job.id, to));
    const copy = this.successors.get(keyOf(to, (item.copy ?? fingerprint).inode)) ?? item.copy;
    const isMovedAgain = this.moved.has(keyOf(path, to));
    if (job.kind === 'move') this.moved.add(keyOf(path, to));

    if (back?.state === 'gone') {
      if (back.copy) this.successors.set(keyOf(path, fingerprint.inode), back.copy);
      return { ...item, fate: 'back' };
    }

    // A later move has gone on with it, and answers for it from then on.
    const alsoAtHome = back?.isPlaced ? back.copy : state === 'gone' ? undefined : fingerprint;
    if (alsoAtHome && isMovedAgain) return undefined;

    const fate = back?.state === 'missing' ? 'missing' : this.deleted.has(to) ? 'deleted' : 'away';
    const hasFailedToReturn = this.failed.has(keyOf(job.id, to));
    // A Put Back that has begun to delete may have taken them.
    const landmarks = back?.isPlaced ? undefined : item.landmarks;
    return { ...item, copy, landmarks, alsoAtHome, fate, hasFailedToReturn };
  }
}

/** The jobs but for Put Backs, newest first. It gives `undefined` for a file that cannot be read. */
export async function* jobsWithFates(journal: Journal): AsyncGenerator<JobWithFates | undefined> {
  const later = new LaterJobs();

  for await (const job of journal.jobs()) {
    if (!job) yield undefined;
    else if (job.kind === 'putBack') later.notePutBack(job);
    else
      yield {
        ...job,
        kind: job.kind,
        taken: job.items.flatMap((item) => later.take(job, item) ?? []),
      };
  }
}

/** A name in the trash is used again once it is free, perhaps by a file of the same size and time. */
async function isFromElsewhere(
  { path, to = '', fingerprint }: JournalItem,
  entry: EntryAt,
): Promise<boolean> {
  const { inode, created } = fingerprintOf(entry);
  if (inode === fingerprint.inode && created === fingerprint.created) return false;

  const origin = await originOf(to);
  return origin !== undefined && origin.toLowerCase() !== path.toLowerCase();
}

/** Whether a folder that has only its type in common with the noted one lacks all its landmarks too. */
async function isStrangeFolder(
  item: JournalItem,
  entry: EntryAt,
  mounts: MountMap,
): Promise<boolean> {
  const { to = '', landmarks, copy, fingerprint } = item;
  if (!landmarks || mounts.hasStableInodes(entry.batch.devices[entry.at])) return false;
  if (landmarks.length === 0)
    return fingerprintOf(entry).modified !== (copy ?? fingerprint).modified;
  return !(await holdsLandmark(to, landmarks));
}

/** Returns a function that looks for an item where it went. */
export function createFinder(): (item: JournalItem) => Promise<'away' | 'unplugged' | 'missing'> {
  const mounts = new MountMap('/');
  const volumes = new Volumes();

  return async (item) => {
    const { to, toVolume, volume, fingerprint, copy } = item;
    const entry = to === undefined ? undefined : await describeTrashed(to);
    const isAlike = entry && matches(copy ?? fingerprint, entry, mounts);
    if (
      isAlike &&
      !(await isFromElsewhere(item, entry)) &&
      !(await isStrangeFolder(item, entry, mounts))
    )
      return 'away';
    return (await volumes.isConnected(toVolume ?? volume)) ? 'missing' : 'unplugged';
  };
}

/** For a moved item that was not found: whether something has its new name all the same. */
export async function hasChangedThere({ move }: JournalJob, { to }: JournalItem): Promise<boolean> {
  return move !== undefined && to !== undefined && (await describeAbsolute(to)) !== undefined;
}
