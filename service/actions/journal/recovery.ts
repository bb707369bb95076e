/** After a crash or a kill: finds out from the disk how far a job got, and what would finish it. */
import { basename, dirname, join } from 'node:path';
import { moveWithoutReplacing } from '../../../native/backends/renaming';
import { asideNameOf, mayExist } from '../../../native/engine/moving';
import { nameAt } from '../../../shared/batch';
import { ASIDE_SUFFIX } from '../../../shared/errors';
import { isForGood, type RemovalKind } from '../../../shared/freeing';
import type { InterruptedJob } from '../../../shared/journal';
import { absolutePath, pathBelow } from '../../../shared/paths';
import type { PickedEntry } from '../../../shared/picks';
import type { Request } from '../../../shared/requests';
import { settleMove } from '../move/settle';
import { filesIn, sumOf } from '../review/candidate';
import { findWithin, type SurveyedItem, surveyAbsolute } from '../survey/survey';
import { dropUnusedRecord } from '../trash/restore';
import { BinSearch } from '../trash/system-trash';
import { createFinder } from './fates';
import { matches } from './fingerprint';
import { type JournalItem, type JournalJob, type Note, parseJob } from './format';
import type { Journal } from './journal';
import { Volumes } from './volumes';

function surveyOf(items: readonly { path: string }[]): Promise<SurveyedItem[]> {
  const paths = items.map(({ path }) => path);
  return surveyAbsolute(paths, { skipsMountedItems: true });
}

/** A copy, or a move's original, has a longer name while its keeper is checked. Those that the job left so get theirs back. */
async function renameAsideCopies({ root, copies, items }: JournalJob): Promise<void> {
  const moved = items.filter(({ state, isPlaced }) => isPlaced && state === 'begun');
  const paths = [
    ...copies.map(({ path }) => absolutePath(root, path)),
    ...moved.map(({ path }) => path),
  ];
  const surveyed = await surveyOf(paths.map((path) => ({ path })));
  const inner = surveyed.flatMap((item) =>
    findWithin(item, (batch, at) => nameAt(batch, at).endsWith(ASIDE_SUFFIX)),
  );

  for (const path of [...paths, ...inner.map((aside) => aside.slice(0, -ASIDE_SUFFIX.length))]) {
    const aside = join(dirname(path), asideNameOf(basename(path)));
    await moveWithoutReplacing(aside, path).catch(() => {});
  }
}

/** The notes that the job did not live to write. An item on an unplugged drive stays open. */
async function missingNotes(job: JournalJob): Promise<Note[]> {
  const volumes = new Volumes();
  const find = createFinder();
  const bin = new BinSearch();
  const open: JournalItem[] = [];
  for (const item of job.items) {
    const isOpen = item.state === 'begun' || (isForGood(job.kind) && item.state === undefined);
    if (isOpen && (await volumes.isConnected(item.volume))) open.push(item);
  }

  const surveyed = new Map((await surveyOf(open)).map((item) => [item.absolute, item]));
  const notes: Note[] = [];
  for (const item of open) {
    const now = surveyed.get(item.path) as SurveyedItem;
    const isThere = now.self ? matches(item.fingerprint, now.self) : await mayExist(item.path);
    const hasArrived = item.to === undefined ? !isThere : (await find(item)) === 'away';
    const isUntold = hasArrived && job.kind === 'trash' && item.to === undefined;
    const to = isUntold ? await bin.placeOf(item.path, item.fingerprint) : undefined;

    await dropUnusedRecord(job.kind === 'trash' ? item.to : item.path);
    if (hasArrived) notes.push({ item: item.path, state: 'gone', to });
    else notes.push({ item: item.path, state: 'stayed', removed: removedFrom(job, item, now) });
  }
  return notes;
}

async function missingNotesOfMove(job: JournalJob): Promise<Note[]> {
  const volumes = new Volumes();
  const notes: Note[] = [];
  for (const item of job.items) {
    const note = (await volumes.isConnected(item.volume)) && (await settleMove(job, item));
    if (note) notes.push(note);
  }
  return notes;
}

function removedFrom(job: JournalJob, item: JournalItem, now: SurveyedItem): Note['removed'] {
  if (!isForGood(job.kind) || now.problems.length > 0) return undefined;

  const left = filesIn([now]);
  const less = (name: keyof typeof left): number => Math.max(0, item[name] - left[name]);
  return { files: less('files'), size: less('size'), allocated: less('allocated') };
}

/** The review checks each item again, against what it was and why it was picked. */
function remainderOf(job: JournalJob, kind: RemovalKind, left: JournalItem[]): Request<'review'> {
  const reasons = new Map(job.reasons.map(({ path, reason }) => [path, reason]));

  const picks = left.flatMap(
    ({ path: absolute, fingerprint, size, removed, isPlaced }): PickedEntry[] => {
      const path = pathBelow(job.root, absolute);
      if (!path) return [];

      // What is half deleted may have lost the very files that were the reason.
      const { type, inode, modified } = fingerprint;
      const identity = { type, inode, modified, pickedAt: job.startedAt };
      if (removed?.files || isPlaced) return [{ path, identity }];
      return [{ path, identity: { ...identity, size }, reason: reasons.get(path) }];
    },
  );

  const paths = picks.map(({ path }) => path);
  return { kind, root: '', paths, picks, copies: job.copies, ...job.move };
}

async function settle(journal: Journal, job: JournalJob): Promise<JournalJob> {
  await renameAsideCopies(job);
  const log = await journal.reopen(job.id);
  for (const note of await (job.move ? missingNotesOfMove(job) : missingNotes(job))) log.note(note);
  await log.close();
  return parseJob(job.id, log.text) ?? job;
}

/** The mount point of a drive that has to be connected before the fate of these items can be known. */
async function unpluggedOf(items: readonly JournalItem[]): Promise<string | undefined> {
  const volumes = new Volumes();
  for (const point of new Set(items.flatMap(({ volume, toVolume }) => [volume, toVolume])))
    if (!(await volumes.isConnected(point))) return point;
  return undefined;
}

async function describe(job: JournalJob): Promise<InterruptedJob> {
  const { id, kind, startedAt, root, items, reverses } = job;
  const done = items.filter(({ state }) => state === 'gone');
  const left = items.filter(({ state }) => state !== 'gone');

  return {
    ...{ id, kind, startedAt, root },
    count: items.length,
    doneCount: done.length,
    planned: sumOf(items),
    remaining: filesIn(await surveyOf(left)),
    unplugged: await unpluggedOf(left),
    canReverse:
      kind !== 'putBack' &&
      items.some(({ state, to, isPlaced }) => isPlaced || (state === 'gone' && to !== undefined)),
    remainder: kind === 'putBack' || left.length === 0 ? undefined : remainderOf(job, kind, left),
    putBackRemainder:
      reverses && left.length > 0
        ? { job: reverses, paths: left.map(({ original = '' }) => original) }
        : undefined,
  };
}

/** Each stays interrupted until `acknowledge` is called for it. */
export async function interruptedJobs(journal: Journal): Promise<InterruptedJob[]> {
  await journal.reserveSpace();
  const described: InterruptedJob[] = [];
  for (const job of await journal.interrupted())
    described.push(await describe(await settle(journal, job)));
  return described;
}

/** Ends an interrupted job where it stands. What it took stays in the history. */
export async function acknowledge(journal: Journal, id: string): Promise<void> {
  const isInterrupted = (await journal.interrupted()).some((job) => job.id === id);
  if (isInterrupted) await (await journal.reopen(id)).end();
}
