/** What becomes of a reply that arrives after the user has gone to another tab. */
import { create } from 'zustand';
import type { Method } from '../../shared/requests';
import { frontTab, tabLeftError, whenInFront } from './front-tab';

/** These write files. Closing their tab or window would cut them short. */
const JOBS: readonly Method[] = ['export', 'remove', 'undoLast', 'putBack', 'shareBlocks'];

/** The user wants to hear how these went, so the reply waits until its tab is shown again. */
const HELD: readonly Method[] = [...JOBS, 'space', 'compare', 'reconnect'];

/** These are about no tab, or their callers keep the reply with the tab that has asked. */
const DELIVERED: readonly Method[] = [
  'greet',
  'changeSettings',
  'interruptedJobs',
  'open',
  'bookmarks',
  'identities',
];

interface Job {
  tab: string;
  sourceId: string | undefined;
}

/** The jobs whose replies have yet to arrive. A tab in the background gets no status to tell of them. */
export const useJobs = create<{ jobs: Job[] }>(() => ({ jobs: [] }));

export function hasJobIn(tab: string): boolean {
  return useJobs.getState().jobs.some((job) => job.tab === tab);
}

/** Gives a reply only to the tab that has asked. Most that come late count as cancelled. */
export async function forOwnTab<Reply>(
  method: Method,
  sourceId: string | undefined,
  reply: Promise<Reply>,
): Promise<Reply> {
  if (DELIVERED.includes(method)) return reply;

  const tab = frontTab();
  const job = JOBS.includes(method) && { tab, sourceId };
  if (job) useJobs.setState(({ jobs }) => ({ jobs: [...jobs, job] }));
  await reply.catch(() => {});
  if (job) useJobs.setState(({ jobs }) => ({ jobs: jobs.filter((one) => one !== job) }));

  if (HELD.includes(method)) await whenInFront(tab);
  if (tab !== frontTab()) throw tabLeftError();
  return reply;
}
