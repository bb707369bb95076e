/** The page's side of electron/close-guard.ts. */
import type { Status } from '../../shared/contract';
import type { Desktop } from '../../shared/desktop';
import { service } from '../remote/connection';
import { frontTab } from '../remote/front-tab';
import { useJobs } from '../remote/late-replies';
import { report } from './notices';
import { cancelRemoval } from './removal';
import { useSource } from './source';

/** Measuring for a review changes nothing, so it may be cut short unasked. */
function hasJob({ removal, export: exporting }: Partial<Status> = {}): boolean {
  return exporting !== undefined || (removal !== undefined && removal.phase !== 'measuring');
}

export function guardClosing(desktop: Desktop): void {
  const inBackground = () => useJobs.getState().jobs.filter(({ tab }) => tab !== frontTab());
  let wasBusy = false;

  function update(): void {
    const isBusy = hasJob(useSource.getState().status) || inBackground().length > 0;
    if (isBusy !== wasBusy) void desktop.setBusy(isBusy);
    wasBusy = isBusy;
  }
  useSource.subscribe(update);
  useJobs.subscribe(update);

  desktop.onEvent(({ kind }) => {
    if (kind !== 'stopJob') return;
    cancelRemoval();
    service.cancelExport().catch(report);
    for (const { sourceId } of inBackground()) {
      service.cancelRemoval(undefined, sourceId).catch(report);
      service.cancelExport(undefined, sourceId).catch(report);
    }
  });
}
