/**
 * The scan's phase, as the window shows it. A new folder on the disk starts a scan of a moment,
 * and labels and lists must not flicker for each of those.
 */
import { create } from 'zustand';
import type { Status } from '../../shared/contract';

/** After the first scan, a shorter one is not shown. */
const BRIEF_SCAN_MS = 750;

export const useScanPhase = create<{ phase?: Status['phase'] }>(() => ({}));

let timer: ReturnType<typeof setTimeout> | undefined;

export function updateScanPhase(status: Status | undefined, before: Status | undefined): void {
  const isSameSource = status?.sourceId === before?.sourceId;
  if (isSameSource && status?.phase === before?.phase) return;

  const show = (): void => useScanPhase.setState({ phase: status?.phase });
  const mayBeBrief = isSameSource && before?.phase === 'done' && status?.phase === 'measuring';

  clearTimeout(timer);
  if (mayBeBrief) timer = setTimeout(show, BRIEF_SCAN_MS);
  else show();
}

export function useIsMeasuring(): boolean {
  return useScanPhase(({ phase }) => phase === 'measuring');
}

export function isScanFinished(): boolean {
  return useScanPhase.getState().phase === 'done';
}

/** Whether an answer may be shown as final. One that was asked for during a scan never is. */
export function useIsFinal(isAfterScan: boolean): boolean {
  return useScanPhase(({ phase }) => isAfterScan && phase === 'done');
}
