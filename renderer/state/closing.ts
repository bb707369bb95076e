/** The page's side of electron/close-guard.ts. */
import type { Status } from '../../shared/contract';
import type { Desktop } from '../../shared/desktop';
import { service } from '../remote/connection';
import { report } from './notices';
import { cancelRemoval } from './removal';
import { useSource } from './source';

/** Measuring for a review changes nothing, so it may be cut short unasked. */
function hasJob({ removal, export: exporting }: Partial<Status> = {}): boolean {
  return exporting !== undefined || (removal !== undefined && removal.phase !== 'measuring');
}

export function guardClosing(desktop: Desktop): void {
  useSource.subscribe(({ status }, before) => {
    if (hasJob(status) !== hasJob(before.status)) void desktop.setBusy(hasJob(status));
  });

  desktop.onEvent(({ kind }) => {
    if (kind !== 'stopJob') return;
    cancelRemoval();
    service.cancelExport().catch(report);
  });
}
