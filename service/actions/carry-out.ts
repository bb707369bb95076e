/** Carries out a confirmed review: writes its plan to the journal, acts, and says what came of it. */
import { moveWithoutReplacing } from '../../native/backends/renaming';
import { recordOf } from '../../native/engine/trash-locations';
import { causeOfThrown } from '../../shared/errors';
import type { RemovalKind } from '../../shared/freeing';
import { deleteItems, type Removed } from './delete';
import { withFreed } from './freed';
import type { JobLog } from './journal/job-log';
import type { Journal } from './journal/journal';
import { foldersAbove, plannedItemsOf } from './journal/plan';
import { filesIn } from './review/candidate';
import type { Measured, Reasons, ShowProgress } from './review/measure';
import { dropUnusedRecord } from './trash/restore';
import type { TrashCan } from './trash/trash-can';

export interface CarryOutOptions {
  kind: RemovalKind;
  /** The absolute path of the open folder. */
  root: string;
  reasons: Reasons;
  journal: Journal;
  trashCan: TrashCan;
  signal: AbortSignal;
  showProgress: ShowProgress;
}

export interface CarriedOut extends Removed {
  /** Absolute paths, besides the items', where something has come or gone. */
  touched: string[];
  canUndo: boolean;
  freed?: number;
  /** Why the journal could not be written. */
  journalProblem?: string;
}

type Act = (measured: Measured, log: JobLog, options: CarryOutOptions) => Promise<CarriedOut>;

const trash: Act = async ({ candidates, keepers }, log, { trashCan, signal, showProgress }) => {
  const items = candidates.map(({ item }) => item);
  const onProgress = showProgress('removing', items.length);
  const trashed = await trashCan.move(items, { signal, onProgress, keepers, log });

  const touched = trashed.trashedPaths.flatMap((path) => [path, recordOf(path) ?? path]);
  return { ...trashed, touched, canUndo: touched.length > 0 };
};

const deleteForGood: Act = async ({ candidates, keepers }, log, { signal, showProgress }) => {
  const total = candidates.reduce(
    (sum, { contents }) => sum + contents.files + contents.folders + 1,
    0,
  );
  const items = candidates.map(({ item }) => item);
  const allocated = candidates.reduce((sum, { contents }) => sum + contents.allocated, 0);
  const removed = await withFreed(items, allocated, () =>
    deleteItems(items, {
      signal,
      beingWritten: new Set(candidates.flatMap(({ beingWritten }) => beingWritten)),
      copies: keepers,
      onProgress: showProgress('removing', total),
    }),
  );

  const gone = new Set(removed.gone);
  for (const item of items) {
    if (gone.has(item)) log.note({ item: item.absolute, state: 'gone' });
    else log.note({ item: item.absolute, state: 'stayed', removed: removed.filesFrom(item) });
  }

  for (const { absolute } of gone) await dropUnusedRecord(absolute);
  const touched = removed.gone.flatMap(({ absolute }) => recordOf(absolute) ?? []);
  return { ...removed, touched, canUndo: false };
};

const move: Act = async ({ candidates, move }, log, { signal, showProgress }) => {
  const { gone, failures }: Omit<Removed, 'files'> = { gone: [], failures: [] };
  const touched: string[] = [];
  const onProgress = showProgress('removing', candidates.length);

  for (const { item } of candidates) {
    if (signal.aborted || !move?.destination) break;
    const to = move.destination.pathFor(item);
    log.note({ item: item.absolute, state: 'begun', to });
    await log.flush();
    try {
      await moveWithoutReplacing(item.absolute, to);
      log.note({ item: item.absolute, state: 'gone' });
      gone.push(item);
      touched.push(to);
    } catch (error) {
      log.note({ item: item.absolute, state: 'stayed' });
      failures.push({ path: item.absolute, ...causeOfThrown(error) });
    }
    onProgress(1);
  }
  return { gone, files: filesIn(gone), failures, touched, canUndo: gone.length > 0 };
};

const ACTS: Record<RemovalKind, Act> = {
  trash,
  move,
  delete: deleteForGood,
  emptyTrash: deleteForGood,
};

export async function carryOut(measured: Measured, options: CarryOutOptions): Promise<CarriedOut> {
  const { kind, root, reasons, journal } = options;
  const items = measured.candidates.map(({ item }) => item);
  const log = await journal.begin({
    kind,
    root,
    move: reasons.move,
    items: await plannedItemsOf(items),
    folders: ACTS[kind] === deleteForGood ? [] : await foldersAbove(items),
    copies: [...(reasons.copies?.all ?? [])],
    reasons: reasons.picks.flatMap(({ path, reason }) => (reason ? { path, reason } : [])),
  });

  const result = await ACTS[kind](measured, log, options).finally(() => log.end());
  return { ...result, journalProblem: log.problem };
}
