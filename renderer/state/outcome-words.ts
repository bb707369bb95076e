/** What the window says once a removal is over. */
import {
  describeFreed,
  type FileCount,
  type RemovalKind,
  type RemovalOutcome,
} from '../../shared/freeing';
import { printable } from '../../shared/names';
import { rootName, segmentsOf } from '../../shared/paths';
import { currentFormats, useSettings } from './settings';

/** The start of a sentence, such as "Moved 3 items to the trash". */
export function describeDone(kind: RemovalKind, what: string, destination?: string): string {
  return {
    trash: `Moved ${what} to the trash`,
    move: destination ? `Moved ${what} to ${printable(rootName(destination))}` : `Moved ${what}`,
    delete: `Deleted ${what} for good`,
    emptyTrash: `Deleted ${what} from the trash`,
  }[kind];
}

export function summaryOf(outcome: RemovalOutcome): string {
  const { kind, removedCount, removed, remaining, wasCancelled, failureCount } = outcome;
  const formats = currentFormats();
  const { measure } = useSettings.getState();
  const filesOf = (some: FileCount): string =>
    `${formats.counted(some.files, 'file')} (${formats.bytes(some[measure])})`;

  // Items that are only partly gone have no count, so then the files tell what happened.
  const isPartial = kind !== 'trash' && (wasCancelled || failureCount > 0);
  const what = isPartial ? filesOf(removed) : formats.counted(removedCount, 'item');
  const done = describeDone(kind, what, outcome.destination);

  const isNothing = removedCount + removed.files === 0;
  const result = isPartial || removed.files === 0 ? `${done}.` : `${done}: ${filesOf(removed)}.`;
  const sentences = [
    wasCancelled && 'Stopped.',
    isNothing
      ? `Nothing was ${kind === 'trash' || kind === 'move' ? 'moved' : 'deleted'}.`
      : result,
    describeFreed(outcome, formats),
    remaining.files > 0 && `${filesOf(remaining)} ${remaining.files === 1 ? 'stays' : 'stay'}.`,
    outcome.journalProblem &&
      `History could not be saved (${outcome.journalProblem}), so it has this only until Dirscope closes.`,
  ];
  return sentences.filter(Boolean).join(' ');
}

/** Takes absolute paths. Nothing if there are none. */
export function summaryOfPutBack(restored: readonly string[]): string | undefined {
  if (restored.length === 0) return undefined;

  const [own, folder] = segmentsOf(restored[0]).reverse();
  const first = `${printable(own.name)} in ${printable(folder.name)}`;
  const others = currentFormats().counted(restored.length - 1, 'other item');
  return restored.length === 1 ? `Put back ${first}.` : `Put back ${first}, and ${others}.`;
}

export function failuresTitleOf({ kind, failureCount, failures }: RemovalOutcome): string {
  const { counted } = currentFormats();
  if (failures.every(({ code }) => code === 'ENOLINK'))
    return `${counted(failureCount, 'link')} could not be left behind`;

  const done = {
    trash: 'moved to the trash',
    move: 'moved',
    delete: 'deleted',
    emptyTrash: 'deleted',
  };
  return `${counted(failureCount, 'entry', 'entries')} could not be ${done[kind]}`;
}
