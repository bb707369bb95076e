/** Acting on the journal: Put Back from the History list, and what to do about an interrupted job. */
import { create } from 'zustand';
import type { InterruptedJob, PastJob } from '../../shared/journal';
import { childPath, pathBelow } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import { service } from '../remote/connection';
import { showDialog, useDialog } from './dialog';
import { goTo } from './navigation';
import { putBack, reviewRemainder } from './removal';
import { localRootPath, useSource } from './source';

export const useInterrupted = create<{ jobs: InterruptedJob[] }>(() => ({ jobs: [] }));

export async function loadInterruptedJobs(): Promise<void> {
  useInterrupted.setState({ jobs: await service.interruptedJobs() });
}

/** A job runs on an open folder. If there is none, this opens the one that the job began in. */
async function needFolder(location: string): Promise<boolean> {
  const { source } = useSource.getState();
  return localRootPath(source) !== undefined || goTo({ location });
}

/** Takes the absolute paths that some of the job's items had. Without any, it puts back all. */
export async function putBackFromHistory({ id, root }: PastJob, paths?: string[]): Promise<void> {
  if (!(await needFolder(root))) return;
  await putBack(() => service.putBack({ job: id, paths }));
  // The progress of a long one has taken the list's place.
  if (!useDialog.getState().dialog) showDialog('history');
}

export async function dismissInterrupted({ id }: InterruptedJob): Promise<void> {
  useInterrupted.setState(({ jobs }) => ({ jobs: jobs.filter((job) => job.id !== id) }));
  await service.acknowledgeJob({ job: id });
}

export async function reverseInterrupted(job: InterruptedJob): Promise<void> {
  if (!(await needFolder(job.root))) return;
  await dismissInterrupted(job);
  await putBack(() => service.putBack({ job: job.id }));
}

/** The same review, for a source in which the job's folder lies at `root`. */
function below(root: string, request: Request<'review'>): Request<'review'> {
  const inRoot = (path: string): string => childPath(root, path);
  return {
    ...request,
    root,
    paths: request.paths.map(inRoot),
    picks: request.picks?.map((pick) => ({ ...pick, path: inRoot(pick.path) })),
    copies: request.copies?.map(({ path, keeper }) => ({
      path: inRoot(path),
      keeper: inRoot(keeper),
    })),
  };
}

export async function finishInterrupted(job: InterruptedJob): Promise<void> {
  const { remainder, putBackRemainder } = job;
  if (!(await goTo({ location: job.root }))) return;

  const root = pathBelow(useSource.getState().source?.rootPath ?? '', job.root);
  if (root === undefined)
    throw new Error('The folder of that job has moved, so it cannot be finished.');

  if (remainder) return reviewRemainder(below(root, remainder), () => dismissInterrupted(job));

  await dismissInterrupted(job);
  if (putBackRemainder) await putBack(() => service.putBack(putBackRemainder));
}
