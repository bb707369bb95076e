/** The steps of the removal dialog, from measuring to the outcome, and undoing a trashing. */
import { create } from 'zustand';
import type { Problem } from '../../shared/errors';
import type {
  FileCount,
  RemovalKind,
  RemovalOutcome,
  Restored,
  Review,
} from '../../shared/freeing';
import { isWithin, pathBelow } from '../../shared/paths';
import type { PickedEntry } from '../../shared/picks';
import type { Request } from '../../shared/requests';
import { service } from '../remote/connection';
import { copiesFor, noteReviewed, picksInBasket, picksOfSelection } from './basket';
import { closeDialog, showDialog } from './dialog';
import { reveal } from './expansion';
import { useFreeUp } from './free-up';
import { selectAfterRemoval, survivingNeighbour } from './lost-cursor';
import { dismissActions, type NoticeAction, notify, report } from './notices';
import { refreshRows } from './rows';
import { currentFormats, useSettings } from './settings';
import { useSource } from './source';

/** A quicker undo shows no progress. */
const UNDO_DIALOG_DELAY_MS = 400;

export interface Failures {
  title: string;
  /** What did work. */
  summary?: string;
  failures: Problem[];
  failureCount: number;
  deletableCount: number;
}

export type RemovalStep =
  | { name: 'working'; kind: RemovalKind | 'undo' }
  | { name: 'review'; review: Review }
  | ({ name: 'failures' } & Failures);

interface RemovalState {
  step?: RemovalStep;
  /** Goes up whenever something has been removed or restored. */
  changeCount: number;
  /** Goes up whenever something has been put back from the trash. */
  restoreCount: number;
}

export const useRemoval = create<RemovalState>(() => ({ changeCount: 0, restoreCount: 0 }));

/** The paths that the user chose, for finding the cursor's neighbour. */
let chosenPaths: readonly string[] = [];

function show(step: RemovalStep): RemovalStep {
  useRemoval.setState({ step });
  showDialog('removal');
  return step;
}

export function showFailures(failures: Failures): void {
  show({ name: 'failures', ...failures });
}

function close(): void {
  useRemoval.setState({ step: undefined });
  closeDialog();
}

async function ask(kind: RemovalKind, request: () => Promise<Review>): Promise<void> {
  const step = show({ name: 'working', kind });
  const review = await request().catch(report);
  if (useRemoval.getState().step !== step) return;

  if (review?.count === 0) notify('The trash on this volume is empty.');
  if (review?.count) show({ name: 'review', review });
  else close();
}

async function reviewPicks(kind: RemovalKind, picks: PickedEntry[]): Promise<void> {
  if (picks.length === 0 && kind !== 'emptyTrash') return;

  const paths = picks.map(({ path }) => path);
  const { root } = useSource.getState();
  chosenPaths = paths;
  noteReviewed(paths);
  await ask(kind, () => service.review({ kind, root, paths, picks, copies: copiesFor(paths) }));
}

/** Takes the selected paths. */
export function reviewRemoval(kind: RemovalKind, paths: readonly string[]): Promise<void> {
  return reviewPicks(kind, picksOfSelection(paths));
}

export async function reviewBasket(kind: RemovalKind): Promise<void> {
  await reviewPicks(kind, await picksInBasket());
}

/** Reviews what an interrupted job has left undone. */
export function reviewRemainder(request: Request<'review'>): Promise<void> {
  chosenPaths = request.paths;
  return ask(request.kind, () => service.review(request));
}

export function reviewUntrashable(): Promise<void> {
  return ask('delete', () => service.reviewUntrashable());
}

/** A removal that has begun still reports what it did. */
export function cancelRemoval(): void {
  service.cancelRemoval().catch(report);
  close();
}

function summaryOf({
  kind,
  removedCount,
  removed,
  remaining,
  wasCancelled,
  failureCount,
}: RemovalOutcome): string {
  const { counted, bytes } = currentFormats();
  const { measure } = useSettings.getState();
  const filesOf = (some: FileCount): string =>
    `${counted(some.files, 'file')} (${bytes(some[measure])})`;

  // Items that are only partly gone have no count, so then the files tell what happened.
  const isPartial = kind !== 'trash' && (wasCancelled || failureCount > 0);
  const what = isPartial ? filesOf(removed) : counted(removedCount, 'item');
  const done = {
    trash: `Moved ${what} to the trash`,
    delete: `Deleted ${what} for good`,
    emptyTrash: `Deleted ${what} from the trash`,
  }[kind];

  const isNothing = removedCount + removed.files === 0;
  const result = isPartial || removed.files === 0 ? `${done}.` : `${done}: ${filesOf(removed)}.`;
  const sentences = [
    wasCancelled && 'Stopped.',
    isNothing ? `Nothing was ${kind === 'trash' ? 'moved' : 'deleted'}.` : result,
    remaining.files > 0 && `${filesOf(remaining)} ${remaining.files === 1 ? 'stays' : 'stay'}.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

function actionAfter({ kind, removedCount, canUndo }: RemovalOutcome): NoticeAction | undefined {
  if (canUndo) return { label: 'Undo', run: undoTrash };
  if (kind !== 'trash' || removedCount === 0) return undefined;
  return { label: 'Open Trash', run: () => service.openTrash() };
}

/** Has the figures that come from the disk measured again. */
export function noteChange(): void {
  useRemoval.setState(({ changeCount }) => ({ changeCount: changeCount + 1 }));
}

export async function confirmRemoval({ id, kind }: Review): Promise<void> {
  const step = show({ name: 'working', kind });
  const neighbour = await survivingNeighbour(chosenPaths).catch(report);
  const { review, outcome } = (await service.remove({ id }).catch(report)) ?? {};

  if (useRemoval.getState().step === step) {
    if (review) show({ name: 'review', review });
    else close();
  }
  if (!outcome) return;

  noteChange();
  const summary = summaryOf(outcome);
  const action = actionAfter(outcome);
  if (action || outcome.kind === 'emptyTrash') ['Undo', 'Open Trash'].forEach(dismissActions);
  if (outcome.removedCount + outcome.removed.files > 0 || outcome.wasCancelled)
    notify(summary, 'info', action);
  if (outcome.failureCount > 0) {
    const what = currentFormats().counted(outcome.failureCount, 'entry', 'entries');
    const title = `${what} could not be ${kind === 'trash' ? 'moved to the trash' : 'deleted'}`;
    showFailures({ title, summary, ...outcome });
  }

  await refreshRows();
  await selectAfterRemoval(neighbour).catch(report);
}

export function undoTrash(): Promise<void> {
  return putBack(() => service.undoTrash());
}

/** Sends a request that puts items back, and shows its progress and outcome. */
export async function putBack(request: () => Promise<Restored>): Promise<void> {
  dismissActions('Undo');
  const timer = setTimeout(() => show({ name: 'working', kind: 'undo' }), UNDO_DIALOG_DELAY_MS);
  const { restored, failures } = await request().finally(() => {
    clearTimeout(timer);
    if (useRemoval.getState().step) close();
  });

  const { counted } = currentFormats();
  const summary = restored.length > 0 ? `Put back ${counted(restored.length, 'item')}.` : undefined;
  noteChange();
  if (restored.length > 0)
    useRemoval.setState(({ restoreCount }) => ({ restoreCount: restoreCount + 1 }));

  if (failures.length > 0) {
    const title = `${counted(failures.length, 'item')} could not be put back`;
    showFailures({
      title,
      summary,
      failures,
      failureCount: failures.length,
      deletableCount: 0,
    });
  } else if (summary) {
    notify(summary);
  } else {
    const openTrash = { label: 'Open Trash', run: () => service.openTrash() };
    notify('There is nothing that Dirscope can put back.', 'info', openTrash);
  }

  // Revealing an entry would close the Free Up view.
  if (useFreeUp.getState().isOpen) return;

  const path = restored[0] && pathBelow(useSource.getState().source?.rootPath ?? '', restored[0]);
  if (path && isWithin(path, useSource.getState().root)) await reveal(path);
}
