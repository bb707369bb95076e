/** After a kill, or with a drive that was unplugged: finds out how far a move got, and tidies up. */
import { join } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { mayExist } from '../../../native/engine/moving';
import { createFinder } from '../journal/fates';
import { matches } from '../journal/fingerprint';
import type { JournalItem, JournalJob, Note } from '../journal/format';
import type { Journal } from '../journal/journal';
import { describeAbsolute } from '../survey/survey';
import { discard, isLinkTo, isTemporary, makeLink, rename } from './move';

/** No review's trial lasts this long, so one that is older has been left by a kill. */
const TRIAL_LIFETIME_MS = 3_600_000;

async function isOriginalThere({ path, fingerprint }: JournalItem): Promise<boolean> {
  const entry = await describeAbsolute(path);
  return entry !== undefined && matches(fingerprint, entry);
}

/** Where a file system cannot rename without replacing, an empty file claims the name just before. */
async function dropClaim(job: JournalJob, { to, copy }: JournalItem): Promise<void> {
  const stats = to && (await fs.promises.lstat(forFs(to)).catch(() => undefined));
  if (!to || !stats || copy?.type !== 'file') return;

  // FAT's times move in steps of two seconds.
  const isClaim = stats.isFile() && stats.size === 0 && stats.mtimeMs > job.startedAt - 2000;
  if (isClaim) await fs.promises.unlink(forFs(to)).catch(() => {});
}

/** A temporary copy goes only while its original is there, since it may otherwise be all that is left. */
async function tidyTemporary(job: JournalJob, item: JournalItem): Promise<void> {
  const { temporary, to, isPlaced, state } = item;
  if (!temporary || !to || !isTemporary(temporary) || !(await mayExist(temporary))) return;

  // A drive that loses power can forget a rename which it has reported as flushed.
  const entry = isPlaced && item.copy && (await describeAbsolute(temporary));
  const isForgotten = entry && item.copy && matches(item.copy, entry) && !(await mayExist(to));
  if (isForgotten) return rename(temporary, to).catch(() => {});

  if (!(await isOriginalThere(item))) return;
  if (state === 'begun' && !isPlaced) await dropClaim(job, item);
  await discard(temporary);
}

/** The note that an interrupted move did not live to write on an item. Nothing while that cannot be known. */
export async function settleMove(job: JournalJob, item: JournalItem): Promise<Note | undefined> {
  const { path, to, temporary, copy, state } = item;
  const hasTemporary = temporary !== undefined && (await mayExist(temporary));
  await tidyTemporary(job, item);
  if (state !== 'begun' || to === undefined) return undefined;

  const whereabouts = await createFinder()(item);
  if (whereabouts === 'unplugged') return undefined;

  const hasArrived = whereabouts === 'away';
  const isLinked = await isLinkTo(path, to);
  const isThere = (await describeAbsolute(path))
    ? await isOriginalThere(item)
    : await mayExist(path);
  if (isThere && !isLinked) {
    const isPlaced = item.isPlaced || (hasArrived && copy !== undefined && !hasTemporary);
    return { item: path, state: 'stayed', isPlaced };
  }
  if (!hasArrived) return { item: path, state: 'stayed' };

  if (job.move?.leavesLink && !isLinked) await makeLink(path, to).catch(() => {});
  return { item: path, state: 'gone' };
}

/** Deletes what ended jobs could not delete from a folder, as when its drive was unplugged. */
export async function tidyLeftovers(journal: Journal, folder: string): Promise<void> {
  const names = await fs.promises.readdir(forFs(folder)).catch(() => []);
  const leftovers = new Set(names.filter(isTemporary).map((name) => join(folder, name)));
  if (leftovers.size === 0) return;

  for (const path of [...leftovers].filter((one) => one.includes('.dirscope-trial-'))) {
    const stats = await fs.promises.lstat(forFs(path)).catch(() => undefined);
    if (stats && stats.mtimeMs < Date.now() - TRIAL_LIFETIME_MS) await discard(path);
  }

  const running = new Set(await journal.runningIds());
  for await (const job of journal.jobs()) {
    for (const item of job && !running.has(job.id) ? job.items : [])
      if (job && item.temporary && leftovers.has(item.temporary)) await tidyTemporary(job, item);
  }
}
