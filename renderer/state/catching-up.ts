/** Opens the front tab's place again, so that it follows the settings and a service that was restarted. */
import { frontTab, subscribeInTab } from '../remote/front-tab';
import { hasJobIn, useJobs } from '../remote/late-replies';
import { closeSource, reopen } from './navigation';
import { report } from './notices';
import { useRemoval } from './removal';

let dueTab: string | undefined;

function reopenIfDue(): void {
  if (dueTab !== frontTab() || hasJobIn(dueTab) || useRemoval.getState().step) return;
  dueTab = undefined;
  void reopen();
}

/** New rules replace the source, so they wait for the end of a review or a job. */
export function reopenWhenIdle(): void {
  dueTab = frontTab();
  reopenIfDue();
}

/** For a source that the service no longer has. If it cannot be opened, the start screen shows. */
export function reopenLost(): Promise<boolean> {
  return reopen({
    onError(error) {
      closeSource();
      report(error);
    },
  });
}

export function startCatchingUp(): void {
  useJobs.subscribe(reopenIfDue);
  subscribeInTab(useRemoval, reopenIfDue);
}
