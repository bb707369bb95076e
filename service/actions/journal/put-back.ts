/** Put Back and Undo. Putting back is a job of its own in the journal, so it too can be interrupted. */
import { causeOfThrown, DirscopeError } from '../../../shared/errors';
import type { Restored } from '../../../shared/freeing';
import { printable } from '../../../shared/names';
import { restoreFromTrash } from '../trash/restore';
import { createFinder, type JobWithFates, jobsWithFates, mayBeAway, type TakenItem } from './fates';
import type { PlannedItem } from './format';
import type { JobLog } from './job-log';
import type { Journal } from './journal';
import { Parents } from './parents';
import { Volumes } from './volumes';

/** Some items of one job, each with the place that it went to. */
export interface Reversal {
  job: JobWithFates;
  items: (TakenItem & { to: string })[];
}

function reversalOf(job: JobWithFates, test: (item: TakenItem) => unknown): Reversal {
  const items = job.taken.flatMap(({ to, ...item }) => (to && test(item) ? { ...item, to } : []));
  return { job, items };
}

/** What Undo puts back: the rest of the newest job that has something away. */
export async function lastReversal(journal: Journal): Promise<Reversal | undefined> {
  for await (const job of jobsWithFates(journal)) {
    const reversal = job && reversalOf(job, ({ fate }) => fate === 'away');
    if (reversal?.items.length) return reversal;
  }
  return undefined;
}

/** Takes the paths that the items had. Without any, it takes all of the job's. */
export async function chosenReversal(
  journal: Journal,
  id: string,
  paths?: readonly string[],
): Promise<Reversal> {
  const chosen = paths && new Set(paths);
  for await (const job of jobsWithFates(journal)) {
    if (job?.id === id)
      return reversalOf(job, (item) => mayBeAway(item) && (chosen?.has(item.path) ?? true));
  }
  throw new DirscopeError('ENOENT', 'That is no longer in the history.');
}

function unplugged(volume: string): DirscopeError {
  const message = `the drive at ${printable(volume)} is not connected. Connect it, and try again`;
  return new DirscopeError('ENODEV', message);
}

function beginPuttingBack(journal: Journal, { job, items }: Reversal): Promise<JobLog> {
  const planned = items.map(
    ({ path, to, toVolume, volume, fingerprint, files, size, allocated }): PlannedItem => ({
      ...{ path: to, original: path, volume: toVolume ?? volume },
      ...{ fingerprint, files, size, allocated },
    }),
  );
  return journal.begin({
    ...{ kind: 'putBack', root: job.root, reverses: job.id, items: planned },
    ...{ folders: [], copies: [], reasons: [] },
  });
}

/** Never replaces anything. What fails stays in the journal, and can be tried again. */
export async function putBack(
  journal: Journal,
  reversal: Reversal,
  { signal, onProgress }: { signal: AbortSignal; onProgress(count: number): void },
): Promise<Restored> {
  const result: Restored = { restored: [], failures: [] };
  const log = await beginPuttingBack(journal, reversal);
  const parents = new Parents(reversal.job.folders);
  const volumes = new Volumes();
  const find = createFinder();

  async function putBackOne(item: Reversal['items'][number]): Promise<void> {
    const whereabouts = await find(item);
    if (whereabouts === 'unplugged') throw unplugged(item.toVolume ?? item.volume);
    if (whereabouts === 'missing') {
      log.note({ item: item.to, state: 'missing' });
      throw new DirscopeError('ENOENT', 'it is no longer in the trash');
    }
    // Its folders would otherwise be made in the empty mount point, on another disk.
    if (!(await volumes.isConnected(item.volume))) throw unplugged(item.volume);

    log.note({ item: item.to, state: 'begun', to: item.path, toVolume: item.volume });
    await log.flush();
    await parents.makeFor(item.path);
    await restoreFromTrash(item.to, item.path);
    log.note({ item: item.to, state: 'gone' });
  }

  for (const item of reversal.items) {
    if (signal.aborted) break;
    await putBackOne(item).then(
      () => result.restored.push(item.path),
      (error: unknown) => result.failures.push({ path: item.path, ...causeOfThrown(error) }),
    );
    onProgress(1);
  }

  await parents.finish();
  await log.end();
  return result;
}
