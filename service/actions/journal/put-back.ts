/** Put Back and Undo. Putting back is a job of its own in the journal, so it too can be interrupted. */

import { mayExist } from '../../../native/engine/moving';
import { causeOfThrown, DirscopeError } from '../../../shared/errors';
import type { Restored } from '../../../shared/freeing';
import { isLinkTo } from '../move/move';
import { moveBack } from '../move/move-back';
import type { ShowProgress } from '../review/measure';
import { restoreFromTrash } from '../trash/restore';
import {
  createFinder,
  hasChangedThere,
  type JobWithFates,
  jobsWithFates,
  mayBeAway,
  type TakenItem,
} from './fates';
import type { PlannedItem } from './format';
import type { JobLog } from './job-log';
import type { Journal } from './journal';
import { Parents } from './parents';
import { unplugged, Volumes } from './volumes';

const CHANGED_THERE =
  'it has been changed or replaced since it was moved. If it is the right one, bring it back with Move to…';

/** Some items of one job, each with the place that it went to. */
export interface Reversal {
  job: JobWithFates;
  items: (TakenItem & { to: string })[];
}

function reversalOf(job: JobWithFates, test: (item: TakenItem) => unknown): Reversal {
  const items = job.taken.flatMap(({ to, ...item }) => (to && test(item) ? { ...item, to } : []));
  return { job, items };
}

/** Whether a Put Back has failed on the item, and its path is still taken or its drive still gone. */
async function isBlocked(item: TakenItem, volumes: Volumes): Promise<boolean> {
  if (!item.hasFailedToReturn) return false;
  if (!(await volumes.isConnected(item.volume)) || !(await volumes.isConnected(item.toVolume)))
    return true;

  const isTaken = await mayExist(item.path);
  return isTaken && !item.alsoAtHome && !(await isLinkTo(item.path, item.to ?? ''));
}

/**
 * What Undo puts back: the rest of the newest job that has something away. It passes over a job whose
 * items are all blocked, or one such job would keep Undo from all those before it.
 */
export async function lastReversal(journal: Journal): Promise<Reversal | undefined> {
  const volumes = new Volumes();
  let newestBlocked: Reversal | undefined;

  for await (const job of jobsWithFates(journal)) {
    const reversal = job && reversalOf(job, ({ fate }) => fate === 'away');
    if (!reversal?.items.length) continue;

    for (const item of reversal.items) if (!(await isBlocked(item, volumes))) return reversal;
    newestBlocked ??= reversal;
  }
  return newestBlocked;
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

function beginPuttingBack(journal: Journal, { job, items }: Reversal): Promise<JobLog> {
  const planned = items.map(
    ({ path, to, toVolume, volume, fingerprint, copy, files, size, allocated }): PlannedItem => ({
      ...{ path: to, original: path, volume: toVolume ?? volume },
      ...{ fingerprint: copy ?? fingerprint, files, size, allocated },
    }),
  );
  return journal.begin({
    ...{ kind: 'putBack', root: job.root, reverses: job.id, items: planned },
    move: job.move && { ...job.move, leavesLink: false },
    ...{ folders: [], copies: [], reasons: [] },
  });
}

/** Never replaces anything. What fails stays in the journal, and can be tried again. */
export async function putBack(
  journal: Journal,
  reversal: Reversal,
  { signal, showProgress }: { signal: AbortSignal; showProgress: ShowProgress },
): Promise<Restored> {
  const { job, items } = reversal;
  const result: Restored = { restored: [], failures: [] };
  const onProgress = showProgress('removing', items.length);
  const log = await beginPuttingBack(journal, reversal);
  const parents = new Parents(job.folders);
  const volumes = new Volumes();
  const find = createFinder();
  const toMove: Reversal['items'] = [];

  async function confirmAway(item: Reversal['items'][number]): Promise<void> {
    const whereabouts = await find(item);
    if (whereabouts === 'unplugged') throw unplugged(item.toVolume ?? item.volume);
    if (whereabouts === 'missing') {
      log.note({ item: item.to, state: 'missing' });
      if (await hasChangedThere(job, item)) throw new DirscopeError('ECHANGED', CHANGED_THERE);
      throw new DirscopeError(
        'ENOENT',
        `it is no longer ${job.move ? 'where it was moved to' : 'in the trash'}`,
      );
    }
    // Its folders would otherwise be made in the empty mount point, on another disk.
    if (!(await volumes.isConnected(item.volume))) throw unplugged(item.volume);
  }

  async function restore(item: Reversal['items'][number]): Promise<void> {
    log.note({ item: item.to, state: 'begun', to: item.path, toVolume: item.volume });
    await log.flush();
    await parents.makeFor(item.path);
    await restoreFromTrash(item.to, item.path);
    log.note({ item: item.to, state: 'gone' });
    result.restored.push(item.path);
  }

  async function prepareToMove(item: Reversal['items'][number]): Promise<void> {
    await parents.makeFor(item.path);
    toMove.push(item);
  }

  try {
    for (const item of items) {
      if (signal.aborted) break;
      await confirmAway(item)
        .then(() => (job.move ? prepareToMove(item) : restore(item)))
        .catch((error: unknown) => {
          const cause = causeOfThrown(error);
          result.failures.push({ path: item.path, ...cause });
          if (['EEXIST', 'ENODEV'].includes(cause.code))
            log.note({ item: item.to, state: 'stayed' });
        });
      onProgress(1);
    }
    if (!job.move) return result;

    // Moves go together, which keeps the hard links between them.
    const { restored, failures } = await moveBack(toMove, job.move.leavesLink, {
      log,
      signal,
      showProgress,
    });
    return { restored, failures: [...result.failures, ...failures] };
  } finally {
    await parents.finish();
    await log.end();
  }
}
