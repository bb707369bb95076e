/** Carries out a confirmed review: writes its plan to the journal, acts, and says what came of it. */
import { recordOf } from '../../native/engine/trash-locations';
import { isForGood, type RemovalKind } from '../../shared/freeing';
import { deleteItems, type Removed } from './delete';
import { withFreed } from './freed';
import type { PlannedItem } from './journal/format';
import type { JobLog } from './journal/job-log';
import type { Journal } from './journal/journal';
import { foldersAbove, plannedItemsOf } from './journal/plan';
import { moveItems } from './move/move-items';
import { sumOf } from './review/candidate';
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

const move: Act = async ({ move: checked }, log, { signal, showProgress }) => {
  const moves = checked?.moves ?? [];
  const moved = await moveItems(moves, { log, signal, showProgress });
  const canUndo = moved.gone.length + moved.files.files > 0;
  return { ...moved, touched: moves.map(({ to }) => to), canUndo };
};

/** An item whose move is resumed counts whole, and not by what is left of its original. */
async function planOf({ candidates, move }: Measured): Promise<PlannedItem[]> {
  const resumed = new Map(move?.moves.map(({ item, earlier }) => [item.absolute, earlier]));
  const labels = new Map(candidates.map(({ item, label }) => [item.absolute, label]));
  return (await plannedItemsOf(candidates.map(({ item }) => item))).map((item) => ({
    ...item,
    label: labels.get(item.path),
    ...sumOf([resumed.get(item.path) ?? item]),
  }));
}

const ACTS: Record<RemovalKind, Act> = {
  trash,
  move,
  delete: deleteForGood,
  emptyTrash: deleteForGood,
};

export async function carryOut(
  measured: Measured,
  options: CarryOutOptions,
): Promise<CarriedOut & { job: string }> {
  const { kind, root, reasons, journal } = options;
  const items = measured.candidates.map(({ item }) => item);
  const log = await journal.begin({
    kind,
    root,
    move: reasons.move,
    items: await planOf(measured),
    folders: isForGood(kind) ? [] : await foldersAbove(items),
    copies: [...(reasons.copies?.all ?? [])],
    reasons: reasons.picks.flatMap(({ path, reason }) => (reason ? { path, reason } : [])),
  });

  const result = await ACTS[kind](measured, log, options).finally(() => log.end());
  return { ...result, job: log.id, journalProblem: log.problem };
}
