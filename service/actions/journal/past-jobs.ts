/** The journal as the History list shows it. */
import type { FileCount } from '../../../shared/freeing';
import type { PastItem, PastJob, PastJobs } from '../../../shared/journal';
import type { Request } from '../../../shared/requests';
import { sumOf } from '../review/candidate';
import {
  createFinder,
  hasChangedThere,
  type JobWithFates,
  jobsWithFates,
  mayBeAway,
  type TakenItem,
} from './fates';
import type { Journal } from './journal';

function filesTaken(item: TakenItem): FileCount {
  return sumOf([(item.fate === 'partlyDeleted' && item.removed) || item]);
}

async function describeJob(job: JobWithFates, itemCount: number): Promise<PastJob> {
  const { id, kind, startedAt, root } = job;
  const taken = job.taken.sort((left, right) => right.allocated - left.allocated);
  const find = createFinder();

  const items: PastItem[] = [];
  for (const item of taken.slice(0, itemCount)) {
    const { path, label, to, fingerprint, fate } = item;
    const found = mayBeAway(item) ? await find(item) : fate;
    const whereabouts =
      found === 'missing' && (await hasChangedThere(job, item)) ? 'changed' : found;
    const isInBothPlaces = whereabouts === 'away' && item.alsoAtHome ? true : undefined;
    items.push({
      path,
      label,
      to,
      type: fingerprint.type,
      whereabouts,
      isInBothPlaces,
      ...filesTaken(item),
    });
  }

  const canPutBack =
    items.some(({ whereabouts }) => whereabouts === 'away') ||
    taken.slice(itemCount).some(({ fate }) => fate === 'away');
  const total = sumOf(taken.map(filesTaken));
  return { id, kind, startedAt, root, total, items, count: taken.length, canPutBack };
}

/** A job that took nothing is left out. */
export async function listPastJobs(
  journal: Journal,
  { count, itemCount, itemCounts }: Request<'pastJobs'>,
): Promise<PastJobs> {
  const result: PastJobs = { jobs: [], hasMore: false, unreadableCount: 0 };

  for await (const job of jobsWithFates(journal)) {
    if (!job) result.unreadableCount++;
    if (!job?.taken.length) continue;
    if (result.jobs.length === count) return { ...result, hasMore: true };
    result.jobs.push(await describeJob(job, itemCounts?.[job.id] ?? itemCount));
  }
  return result;
}
