/** Carries out moves, for Move to… and for Put Back alike. Each step is in the journal before it is taken. */
import { dirname } from 'node:path';
import { isSameEntry } from '../../../native/engine/identity';
import { MountMap } from '../../../native/engine/mounts';
import { causeOfThrown, codeOf, DirscopeError, type Problem } from '../../../shared/errors';
import type { FileCount } from '../../../shared/freeing';
import { isOnVolume } from '../../advice/space/volume';
import type { Removed } from '../delete';
import type { JobLog } from '../journal/job-log';
import { filesIn, sumOf } from '../review/candidate';
import type { ShowProgress } from '../review/measure';
import { listedMountWithin } from '../review/obstacles';
import { describeAbsolute, type SurveyedItem } from '../survey/survey';
import { moveAcross } from './across';
import { bytesToCopy, inBatches } from './batches';
import { CHANGED, type Move, makeLink, place } from './move';
import { whyNotCopiable } from './whole';

export interface MoveOptions {
  log: JobLog;
  signal: AbortSignal;
  showProgress: ShowProgress;
}

export interface Moved extends Removed {
  /** Absent if nothing has left its volume. */
  freed?: number;
}

async function renameItem(move: Move, log: JobLog, mounts: MountMap): Promise<void> {
  const { item, to, destination } = move;
  log.note({ item: item.absolute, state: 'begun', to, toVolume: destination.volume });
  await log.flush();
  await destination.confirmPresent();

  const { self } = item;
  const now = listedMountWithin(item.absolute) ? undefined : await describeAbsolute(item.absolute);
  if (!self || !now || !isSameEntry(self, now, mounts.hasStableInodes(self.batch.devices[self.at])))
    throw new DirscopeError(CHANGED.code, CHANGED.message);
  await place(item.absolute, move);
}

export async function moveItems(
  moves: readonly Move[],
  { log, signal, showProgress }: MoveOptions,
): Promise<Moved> {
  const gone: SurveyedItem[] = [];
  const files: FileCount[] = [];
  const failures: Problem[] = [];
  let freed: number | undefined;

  function fail({ item }: Move, error: unknown): void {
    failures.push({ path: item.absolute, ...causeOfThrown(error) });
    log.note({ item: item.absolute, state: 'stayed' });
  }

  async function finish({ item, to, leavesLink }: Move): Promise<void> {
    try {
      if (leavesLink) await makeLink(item.absolute, to);
    } catch (error) {
      const message = `it was moved, but its link could not be made: ${causeOfThrown(error).message}`;
      failures.push({ path: item.absolute, code: 'ENOLINK', message });
    }
    log.note({ item: item.absolute, state: 'gone' });
    gone.push(item);
  }

  const toCopy = moves.filter(({ needsCopy }) => needsCopy);
  const toRename = moves.filter(({ needsCopy }) => !needsCopy);
  const onRenamed = showProgress('removing', toRename.length);
  const mounts = new MountMap('/');

  for (const move of toRename) {
    if (signal.aborted) break;
    try {
      await renameItem(move, log, mounts);
      await finish(move);
      files.push(filesIn([move.item]));
    } catch (error) {
      // An overlay or a pool refuses some renames within itself.
      if (codeOf(error) === 'EXDEV' && !whyNotCopiable(move.item)) toCopy.push(move);
      else fail(move, error);
    }
    onRenamed(1);
  }

  const total = toCopy.reduce((sum, move) => sum + bytesToCopy(move), 0);
  const onBytes = toCopy.length > 0 ? showProgress('copying', total) : () => {};
  for (const batch of inBatches(toCopy)) {
    if (signal.aborted) break;
    const moved = await moveAcross(batch, { log, signal, onBytes });

    const whole = new Set(moved.gone);
    for (const move of batch) if (whole.has(move.item)) await finish(move);
    for (const failure of moved.failures) failures.push(failure);
    files.push(moved.files);

    // Between two mounts of one volume, the copies take what the originals have freed.
    const [{ item, destination }] = batch;
    const hasLeftVolume = !(await isOnVolume(dirname(item.absolute), destination.path));
    if (hasLeftVolume && moved.freed !== undefined) freed = (freed ?? 0) + moved.freed;
  }
  return { gone, files: sumOf(files), failures, freed };
}
