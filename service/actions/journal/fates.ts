/** What has become of each job's items, as far as later jobs and the disk can tell. */
import { MountMap } from '../../../native/engine/mounts';
import type { Whereabouts } from '../../../shared/journal';
import { describeTrashed } from '../trash/system-trash';
import { matches } from './fingerprint';
import type { JournalItem, JournalJob } from './format';
import type { Journal } from './journal';
import { Volumes } from './volumes';

/** An item that a job has taken, wholly or in part. `fate` is by the journal alone. */
export interface TakenItem extends JournalItem {
  fate: Exclude<Whereabouts, 'unplugged'>;
}

export interface JobWithFates extends JournalJob {
  kind: Exclude<JournalJob['kind'], 'putBack'>;
  taken: TakenItem[];
}

export function deletesForGood({ kind }: Pick<JournalJob, 'kind'>): boolean {
  return kind === 'delete' || kind === 'emptyTrash';
}

/** Whether Put Back has something to try. What was missing once may have turned up since. */
export function mayBeAway({ fate }: TakenItem): boolean {
  return fate === 'away' || fate === 'missing';
}

/** The jobs but for Put Backs, newest first. It gives `undefined` for a file that cannot be read. */
export async function* jobsWithFates(journal: Journal): AsyncGenerator<JobWithFates | undefined> {
  // What the jobs so far, which are the later ones, have done.
  const deleted = new Set<string>();
  const putBack = new Map<string, Map<string, 'back' | 'missing'>>();

  function notePutBack({ reverses = '', items }: JournalJob): void {
    const fates = putBack.get(reverses) ?? new Map<string, 'back' | 'missing'>();
    putBack.set(reverses, fates);
    for (const { path, state } of items) {
      if (state === 'gone') fates.set(path, 'back');
      if (state === 'missing' && !fates.has(path)) fates.set(path, 'missing');
    }
  }

  function fateOf(
    job: JournalJob,
    { state, to, removed }: JournalItem,
  ): TakenItem['fate'] | undefined {
    if (state !== 'gone') return removed?.files ? 'partlyDeleted' : undefined;
    if (deletesForGood(job)) return 'deleted';
    if (to === undefined) return 'untraced';
    return putBack.get(job.id)?.get(to) ?? (deleted.has(to) ? 'deleted' : 'away');
  }

  for await (const job of journal.jobs()) {
    if (!job) {
      yield undefined;
    } else if (job.kind === 'putBack') {
      notePutBack(job);
    } else {
      const taken = job.items.flatMap((item) => {
        const fate = fateOf(job, item);
        return fate ? { ...item, fate } : [];
      });
      for (const { path, fate } of taken)
        if (deletesForGood(job) && fate === 'deleted') deleted.add(path);
      yield { ...job, kind: job.kind, taken };
    }
  }
}

/** Returns a function that looks for an item where it went. */
export function createFinder(): (item: JournalItem) => Promise<'away' | 'unplugged' | 'missing'> {
  const mounts = new MountMap('/');
  const volumes = new Volumes();

  return async ({ to, toVolume, volume, fingerprint }) => {
    const entry = to === undefined ? undefined : await describeTrashed(to);
    if (entry && matches(fingerprint, entry, mounts)) return 'away';
    return (await volumes.isConnected(toVolume ?? volume)) ? 'missing' : 'unplugged';
  };
}
