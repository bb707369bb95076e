/** Runs a command's scan to its end or its deadline, showing progress on a terminal. */
import { setFlagsFromString } from 'node:v8';
import { engine } from '../native/backends/chosen';
import { tuneProcess } from '../native/backends/tuning';
import type { Scan } from '../service/index/scan/scan';
import { ROOT } from '../service/index/tree/ids';
import { updateTotals } from '../service/index/tree/totals';
import { readError } from '../shared/errors';
import { formats, showProgress, warn } from './output';

const PRECOMPUTE_INTERVAL_MS = 200;

function describeProgress({ reconciler: { entriesRead, scheduler } }: Scan): string {
  const stuck = scheduler.stalled.size > 0 ? `, ${scheduler.stalled.size} not responding` : '';
  return `Measuring: ${formats.counted(entriesRead, 'item')}${stuck}`;
}

/**
 * Adds up totals during the scan, so that less is left for the end, when only one core is in use.
 */
function startPrecomputing(scan: Scan): () => void {
  const timer = setInterval(() => updateTotals(scan.tree), PRECOMPUTE_INTERVAL_MS);
  return () => clearInterval(timer);
}

/** Call before a source is opened, since an NTFS image is scanned as it opens. */
export function tuneForScanning(): void {
  tuneProcess();

  // The first number is slow to format, since it loads the locale. Do that while the threads read.
  setTimeout(() => formats.count(0), PRECOMPUTE_INTERVAL_MS).unref();
}

export async function runScan(scan: Scan, deadline: AbortSignal | undefined): Promise<void> {
  // A scan makes only short-lived objects. Growing V8's young generation would cost 14 MB for
  // little speed.
  setFlagsFromString('--semi-space-growth-factor=1');

  const { slowPathNotice } = engine();
  const { link } = scan.root;
  const notice = link ? link.limits : slowPathNotice;
  if (notice) warn(notice);

  const hideProgress = showProgress(() => describeProgress(scan));
  const stopPrecomputing = startPrecomputing(scan);
  deadline?.addEventListener('abort', () => scan.expire());
  scan.start();
  await scan.whenIdle();
  stopPrecomputing();
  hideProgress();
  if (link?.problem) warn(`The connection has dropped: ${link.problem}.`);
  scan.close();

  const error = scan.tree.table.error[ROOT];
  if (error) throw readError(error, scan.tree.rootPath);
}
