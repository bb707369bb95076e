import { NO_ROOM_FOR_VISIT } from '../../service/history/visits/visit-store';
import { causeOf, DirscopeError, OUT_OF_TIME } from '../../shared/errors';
import { printable } from '../../shared/names';
import { openVisitStore } from '../data-folder';
import type { ScanFlags } from '../flags';
import { loadLive } from '../load';
import { printSummary } from '../result';

/** It prints nothing when all is well, since a scheduler would mail that. */
export async function remember(location: string, flags: ScanFlags): Promise<void> {
  const store = openVisitStore({ isReadOnly: false });
  const loaded = await loadLive(location, flags, 'targets');
  const refuse = (why: string): Error =>
    new DirscopeError('EREFUSED', `${printable(loaded.tree.rootPath)} was not remembered: ${why}.`);

  // Half a scan would show as a sudden fall in every chart.
  const isCutShort = loaded.problems.some(
    ({ message }) => message === causeOf(OUT_OF_TIME).message,
  );
  if (loaded.scan?.root.link?.problem) throw refuse('the connection has dropped');
  if (loaded.scan?.root.link?.isCoarse) throw refuse('what du tells is too rough for that');
  if (isCutShort) throw refuse('the scan did not end before the timeout');
  if (!(await store.save(loaded.tree))) throw refuse(NO_ROOM_FOR_VISIT);
  await printSummary([loaded], flags);
}
