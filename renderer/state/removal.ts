/** The steps of the removal dialog, from measuring to the outcome, and undoing a trashing. */
import { create } from 'zustand';
import type { Problem } from '../../shared/errors';
import type { RemovalKind, RemovalOutcome, Restored, Review } from '../../shared/freeing';
import { isWithin, pathBelow } from '../../shared/paths';
import type { PickedEntry } from '../../shared/picks';
import type { Request } from '../../shared/requests';
import { desktop } from '../desktop';
import { service } from '../remote/connection';
import { watchTab } from '../remote/front-tab';
import { copiesFor, noteReviewed, picksInBasket, picksOfSelection } from './basket';
import { closeDialog, showDialog } from './dialog';
import { reveal } from './expansion';
import { useFreeUp } from './free-up';
import { selectAfterRemoval, survivingNeighbour } from './lost-cursor';
import { dismissActions, type NoticeAction, notify, report } from './notices';
import { failuresTitleOf, summaryOf, summaryOfPutBack } from './outcome-words';
import { refreshRows } from './rows';
import { currentFormats } from './settings';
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
  /** What the last removal did, until something is put back. */
  lastOutcome?: RemovalOutcome;
  /** Goes up whenever something has been removed or restored. */
  changeCount: number;
  /** Goes up whenever something has been put back from the trash. */
  restoreCount: number;
}

export const useRemoval = create<RemovalState>(() => ({ changeCount: 0, restoreCount: 0 }));

/** The paths that the user chose, for finding the cursor's neighbour. */
let chosenPaths: readonly string[] = [];

/** Set while the rest of an interrupted job is under review. */
let onFinished: (() => Promise<void>) | undefined;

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
  const hasLeftTab = watchTab();
  const destination = kind === 'move' ? await desktop?.chooseLocation('destination') : undefined;
  if (hasLeftTab() || (kind === 'move' && !destination)) return;

  chosenPaths = paths;
  onFinished = undefined;
  noteReviewed(paths);
  await ask(kind, () =>
    service.review({ kind, root, paths, picks, copies: copiesFor(paths), destination }),
  );
}

/** Takes the selected paths. */
export function reviewRemoval(kind: RemovalKind, paths: readonly string[]): Promise<void> {
  return reviewPicks(kind, picksOfSelection(paths));
}

export async function reviewBasket(kind: RemovalKind): Promise<void> {
  const hasLeftTab = watchTab();
  const picks = await picksInBasket(kind);
  if (!hasLeftTab()) await reviewPicks(kind, picks);
}

/** Reviews what an interrupted job has left undone. `whenFinished` is not called if the user cancels. */
export function reviewRemainder(
  request: Request<'review'>,
  whenFinished: () => Promise<void>,
): Promise<void> {
  onFinished = whenFinished;
  chosenPaths = request.paths;
  return ask(request.kind, () => service.review(request));
}

export function reviewUntrashable(): Promise<void> {
  return ask('delete', () => service.reviewUntrashable());
}

export async function changeDestination(leavesLink: boolean): Promise<void> {
  const destination = await desktop?.chooseLocation('destination');
  if (destination) await ask('move', () => service.changeDestination({ destination, leavesLink }));
}

/** A removal that has begun still reports what it did. */
export function cancelRemoval(): void {
  service.cancelRemoval().catch(report);
  close();
}

function actionsAfter({ kind, job, removedCount, canUndo }: RemovalOutcome): NoticeAction[] {
  // Another tab or window may have removed something since.
  const undo = canUndo
    ? [{ label: 'Undo', run: () => putBack(() => service.putBack({ job })) }]
    : [];
  if (kind !== 'trash' || removedCount === 0) return undo;

  const open = { label: 'Open Trash', run: () => service.openTrash() };
  const empty = { label: 'Empty Trash…', run: () => reviewRemoval('emptyTrash', []) };
  // Free Up has a button of its own for that.
  return [undo[0] ?? open, ...(useFreeUp.getState().isOpen ? [] : [empty])];
}

/** Has the figures that come from the disk measured again. */
export function noteChange(): void {
  useRemoval.setState(({ changeCount }) => ({ changeCount: changeCount + 1 }));
}

export async function confirmRemoval({ id, kind }: Review, leavesLink?: boolean): Promise<void> {
  const step = show({ name: 'working', kind });
  const hasLeftTab = watchTab();
  const neighbour = await survivingNeighbour(chosenPaths).catch(report);
  if (hasLeftTab()) return;

  const { review, outcome } = (await service.remove({ id, leavesLink }).catch(report)) ?? {};

  if (useRemoval.getState().step === step) {
    if (review) show({ name: 'review', review });
    else close();
  }
  if (!outcome) return;

  onFinished?.().catch(report);
  useRemoval.setState({ lastOutcome: outcome });
  noteChange();
  const summary = summaryOf(outcome);
  const actions = actionsAfter(outcome);
  if (actions.length > 0 || kind === 'emptyTrash') ['Undo', 'Open Trash'].forEach(dismissActions);
  if (outcome.removedCount + outcome.removed.files > 0 || outcome.wasCancelled)
    notify(summary, 'info', actions);
  if (outcome.failureCount > 0)
    showFailures({ title: failuresTitleOf(outcome), summary, ...outcome });

  await refreshRows();
  if (!hasLeftTab()) await selectAfterRemoval(neighbour).catch(report);
}

export function undoLast(): Promise<void> {
  return putBack(() => service.undoLast());
}

/** Sends a request that puts items back, and shows its progress and outcome. */
export async function putBack(request: () => Promise<Restored>): Promise<void> {
  dismissActions('Undo');
  const hasLeftTab = watchTab();
  const showProgress = () => hasLeftTab() || show({ name: 'working', kind: 'undo' });
  const timer = setTimeout(showProgress, UNDO_DIALOG_DELAY_MS);
  const { restored, failures, wasCancelled } = await request().finally(() => {
    clearTimeout(timer);
    if (useRemoval.getState().step) close();
  });

  const { counted } = currentFormats();
  const summary = summaryOfPutBack(restored);
  noteChange();
  if (restored.length > 0)
    useRemoval.setState(({ restoreCount }) => ({
      restoreCount: restoreCount + 1,
      lastOutcome: undefined,
    }));

  if (failures.length > 0) {
    const title = `${counted(failures.length, 'item')} could not be put back`;
    showFailures({
      title,
      summary,
      failures,
      failureCount: failures.length,
      deletableCount: 0,
    });
  } else if (wasCancelled) {
    notify(`Stopped. ${summary ?? 'Nothing was put back.'}`);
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
