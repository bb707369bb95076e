import { Flag } from '../../../shared/batch';
import { clock } from '../../../shared/clock';
import { errorNumber, isDenied } from '../../../shared/errors';
import { TimeSlicer } from '../../jobs/time-slicer';
import type { Scan } from '../scan/scan';
import { State } from '../tree/folder-table';
import { type FolderId, ROOT, TOP } from '../tree/ids';
import type { ChangeSource } from './change-source';
import { entriesToRead, RecheckLoop, ranked, readSlice } from './recheck-loop';

/** Together, the loops that go on while nothing happens stay well under 1% of a core. */
const UNWATCHED_PACE = { share: 0.003, minWaitMs: 1000, maxWaitMs: 300_000 };
const WATCHED_PACE = { share: 0.001, minWaitMs: 1000, maxWaitMs: 600_000 };
const OPEN_PACE = { share: 0.02, minWaitMs: 1000, maxWaitMs: 60_000 };
/** The pass that adds the watches pauses only briefly, since changes go unseen until it has ended. */
const CATCH_UP_PACE = { share: 0.8, maxWaitMs: 4 };
/** After an overflow, the program that caused it is probably still at work. */
const OVERFLOW_PACE = { share: 0.1, burstMs: 2000, maxWaitMs: 10_000 };

/** Watched folders are read again this long after a change, and after the last such pass. */
const AFTER_CHANGE_MS = 2000;
const WATCHED_INTERVAL_MS = 60_000;

/** Folders that have changed lately are the likeliest to change again, so they get watches first. */
const RECENT_MS = 30 * 86_400_000;
const ENTRIES_ON_EXPAND = 50_000;
/** A read that times out leaves a thread stuck, so such a device is tried ever more rarely. */
const FIRST_RETRY_MS = 30_000;

const TIMED_OUT = errorNumber('ETIMEDOUT');

/** Decides which folders are read again in case they have changed unreported, and when. */
export class Rechecks {
  /** Whether the pass that adds the watches has yet to end. */
  isCatchingUp = true;

  private readonly catchUp: RecheckLoop;
  private readonly unwatched: RecheckLoop;
  private readonly watched: RecheckLoop;
  private readonly open: RecheckLoop;
  private openFolders: readonly FolderId[] = [];
  private inView: ReadonlySet<FolderId> = new Set();
  private readonly retries = new Map<number, { at: number; waitMs: number }>();
  private hasStarted = false;

  /** `onChecked` takes a time since which every folder that is not watched has been read. */
  constructor(
    private readonly scan: Scan,
    source: ChangeSource | undefined,
    onChecked: (since: number | undefined) => void,
  ) {
    const isUnwatched = (folder: FolderId): boolean => needsRecheck(scan, folder);
    const isWatched = (folder: FolderId): boolean => scan.tree.has(folder, State.Watched);
    const isDue = (folder: FolderId): boolean => isUnwatched(folder) && this.mayTry(folder);

    // A folder is watched only from a read on, so after the scan each is read once more.
    this.catchUp = new RecheckLoop(scan, {
      list: () => this.likeliestLast(isUnwatched),
      isDue: (folder) =>
        isUnwatched(folder) && source?.canWatch(folder) === true && this.mayTry(folder),
      why: 'recheck',
      pace: CATCH_UP_PACE,
      onPassEnd: (_, isLast) => {
        this.isCatchingUp = !isLast;
        this.unwatched.request();
        onChecked(undefined);
      },
    });

    this.unwatched = new RecheckLoop(scan, {
      list: () => this.likeliestLast(isUnwatched),
      isDue,
      why: 'recheck',
      pace: UNWATCHED_PACE,
      onPassEnd: async (startedAt) => {
        if (await someUnwatched(scan)) this.unwatched.request();
        await this.forgetDepartedDevices();
        onChecked(this.retries.size === 0 ? startedAt : undefined);
      },
    });

    // No system reports everything: not a write through a link outside the root, for one.
    this.watched = new RecheckLoop(scan, {
      list: () => this.likeliestLast(isWatched),
      isDue: isWatched,
      why: 'recheck',
      pace: WATCHED_PACE,
      onPassEnd: () => this.watched.request(WATCHED_INTERVAL_MS),
    });

    this.open = new RecheckLoop(scan, {
      list: () => [...this.openFolders],
      isDue,
      why: 'changed',
      slicesPerRun: 5,
      pace: OPEN_PACE,
      onPassEnd: () => this.requestOpen(),
    });
  }

  /** Call when watches may be added to all folders. */
  start(): void {
    this.hasStarted = this.isCatchingUp = true;
    this.catchUp.request();
    this.watched.request(WATCHED_INTERVAL_MS);
  }

  /** Takes the folders whose entries are shown, and the closed ones whose rows are. */
  setView(open: readonly FolderId[], closed: readonly FolderId[]): void {
    this.openFolders = open;
    this.requestOpen();
    if (closed.length === this.inView.size && closed.every((one) => this.inView.has(one))) return;

    this.inView = new Set(closed);
    this.unwatched.prefer((folder) => this.isInView(folder));
  }

  noteChange(): void {
    if (this.hasStarted) this.watched.request(AFTER_CHANGE_MS);
  }

  noteOverflow(): void {
    this.isCatchingUp = true;
    this.catchUp.throttle.setPace(OVERFLOW_PACE);
    if (this.hasStarted) this.catchUp.request();
  }

  noteRead(folder: FolderId, error: number): void {
    if (error === TIMED_OUT && !this.retries.has(this.deviceOf(folder))) {
      this.retries.set(this.deviceOf(folder), {
        at: clock.now() + FIRST_RETRY_MS,
        waitMs: FIRST_RETRY_MS,
      });
    } else if (error !== TIMED_OUT && this.retries.size > 0) {
      this.retries.delete(this.deviceOf(folder));
    }

    const needsNewPass = this.hasStarted && !this.catchUp.isInPass && !this.unwatched.isInPass;
    if (needsNewPass && !this.scan.tree.has(folder, State.Watched))
      this.unwatched.request(UNWATCHED_PACE.minWaitMs);
  }

  setPaused(isPaused: boolean): void {
    for (const loop of [this.catchUp, this.unwatched, this.watched, this.open])
      loop.setPaused(isPaused);
  }

  close(): void {
    for (const loop of [this.catchUp, this.unwatched, this.watched, this.open])
      loop.throttle.close();
  }

  /** The delay lets the window draw a folder's rows before the folder is read again. */
  private requestOpen(): void {
    if (this.openFolders.some((folder) => needsRecheck(this.scan, folder))) this.open.request(150);
  }

  private likeliestLast(isWanted: (folder: FolderId) => boolean): Promise<FolderId[]> {
    const { table } = this.scan.tree;
    const recently = Date.now() - RECENT_MS;
    return ranked(newestFirst(this.scan), (folder) => {
      if (!isWanted(folder)) return undefined;
      return (this.isInView(folder) ? 2 : 0) + (table.modified[folder] > recently ? 1 : 0);
    });
  }

  private isInView(folder: FolderId): boolean {
    const { parent } = this.scan.tree.table;
    for (let step = folder; step !== TOP; step = parent[step])
      if (this.inView.has(step)) return true;
    return false;
  }

  /** False on a device that has timed out, except for one folder each time that a retry is due. */
  private mayTry(folder: FolderId): boolean {
    const retry = this.retries.size > 0 ? this.retries.get(this.deviceOf(folder)) : undefined;
    if (!retry) return true;
    if (clock.now() < retry.at) return false;

    retry.waitMs *= 2;
    retry.at = clock.now() + retry.waitMs;
    return true;
  }

  /** A dead mount that has been removed would otherwise keep "as of" from ever moving on. */
  private async forgetDepartedDevices(): Promise<void> {
    for (const device of [...this.retries.keys()]) {
      const isPresent = await someUnwatched(
        this.scan,
        (folder) => this.deviceOf(folder) === device,
      );
      if (!isPresent) this.retries.delete(device);
    }
  }

  private deviceOf(folder: FolderId): number {
    const { batch, at } = this.scan.tree.entryOf(folder);
    return batch.devices[at];
  }
}

/** Whether a folder's listing could go out of date without an event. */
function needsRecheck({ tree }: Scan, folder: FolderId): boolean {
  const { state, error, parent } = tree.table;
  if ((state[folder] & (State.Listed | State.Watched | State.NeedsRead)) !== State.Listed)
    return false;

  // A folder that may not be read cannot be watched, but its parent's watch reports a chmod.
  if (isDenied(error[folder]) && tree.has(parent[folder], State.Watched)) return false;
  if (folder !== ROOT && !tree.has(folder, State.NotCounted)) return true;

  const { batch, at } = tree.entryOf(folder);
  return (batch.flags[at] & Flag.Pseudo) === 0;
}

function* newestFirst({ tree }: Scan): Generator<FolderId> {
  for (let folder = tree.table.length - 1; folder >= ROOT; folder--) yield folder;
}

/** Whether any folder that passes a test needs re-checks. */
export async function someUnwatched(
  scan: Scan,
  passes: (folder: FolderId) => boolean = () => true,
): Promise<boolean> {
  const slicer = new TimeSlicer();
  for (let folder = ROOT; folder < scan.tree.table.length; folder++) {
    if (needsRecheck(scan, folder) && passes(folder)) return true;
    if (slicer.shouldPause(0)) await slicer.pause();
  }
  return false;
}

/** For a folder that is being expanded: reads what is not watched in it, nearest first, up to a limit. */
export async function recheckSubtree(scan: Scan, top: FolderId): Promise<void> {
  const slicer = new TimeSlicer();
  await slicer.pause();

  const { tree } = scan;
  const isDue = (folder: FolderId): boolean =>
    needsRecheck(scan, folder) && tree.table.count[folder] <= ENTRIES_ON_EXPAND;
  const reached = [top];
  const due: FolderId[] = [];
  let room = ENTRIES_ON_EXPAND;

  for (let next = 0; next < reached.length && room > 0; next++) {
    const folder = reached[next];
    if (isDue(folder)) {
      due.push(folder);
      room -= entriesToRead(scan, folder);
    }
    for (const subfolder of tree.subfoldersOf(folder)) reached.push(subfolder);
    if (slicer.shouldPause(tree.table.subfolderCount[folder])) await slicer.pause();
  }

  due.reverse();
  while (due.length > 0) await readSlice(scan, due, { isDue, why: 'recheck' });
}
