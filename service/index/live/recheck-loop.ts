import { clock } from '../../../shared/clock';
import type { Pace, Throttle } from '../../../shared/pacing';
import { background } from '../../jobs/background';
import { TimeSlicer } from '../../jobs/time-slicer';
import type { Reason } from '../scan/invalidation';
import type { Scan } from '../scan/scan';
import type { FolderId } from '../tree/ids';

/** A folder costs about as much to read as this many entries. */
const ENTRIES_PER_FOLDER = 10;

/** About how many entries are read at a time. Storing them takes a few milliseconds. */
const SLICE_ENTRIES = 4000;

/** Waiting for a disk or a server counts as this part of the same time on the CPU. */
const WAITING_WEIGHT = 1 / 20;

export interface RecheckPlan {
  /** The folders of one pass. The last is read first. */
  list(): FolderId[] | Promise<FolderId[]>;
  /** Asked when a folder's turn has come, which may be long after it was listed. */
  isDue(folder: FolderId): boolean;
  why: Reason;
  /** How many slices are read between two waits. By default, one. */
  slicesPerRun?: number;
  pace: Pace;
  /** Takes the time at which the pass began, in Unix milliseconds, and whether no other is due. */
  onPassEnd?(startedAt: number, isLast: boolean): void;
}

/** Orders folders by a small whole number, lowest first. Those that get none are left out. */
export async function ranked(
  folders: Iterable<FolderId>,
  rankOf: (folder: FolderId) => number | undefined,
): Promise<FolderId[]> {
  const slicer = new TimeSlicer();
  const ranks: FolderId[][] = [];
  for (const folder of folders) {
    const rank = rankOf(folder);
    if (rank !== undefined) {
      ranks[rank] ??= [];
      ranks[rank].push(folder);
    }
    if (slicer.shouldPause(ENTRIES_PER_FOLDER)) await slicer.pause();
  }
  return ranks.reduce((all, some) => all.concat(some), []);
}

/** Takes a slice of folders from the end of a list, and reads those that are due. */
export async function readSlice(
  scan: Scan,
  folders: FolderId[],
  { isDue, why }: Pick<RecheckPlan, 'isDue' | 'why'>,
): Promise<void> {
  const slicer = new TimeSlicer();
  await slicer.pause();

  const slice: FolderId[] = [];
  for (let room = SLICE_ENTRIES; room > 0 && folders.length > 0; ) {
    const folder = folders.pop() as FolderId;
    if (isDue(folder)) {
      slice.push(folder);
      room -= entriesToRead(scan, folder);
    }
    if (slicer.shouldPause(ENTRIES_PER_FOLDER)) await slicer.pause();
  }
  await Promise.all(slice.reverse().map((folder) => scan.read(folder, why)));
}

/** What reading a folder costs, in entries. */
export function entriesToRead({ tree }: Scan, folder: FolderId): number {
  return tree.table.count[folder] + ENTRIES_PER_FOLDER;
}

/** Reads a list of folders again, a slice at a time, with waits that follow what each has cost. */
export class RecheckLoop {
  readonly throttle: Throttle;

  private remaining: FolderId[] = [];
  /** Set while a pass is under way. */
  private startedAt: number | undefined;
  private nextPassDelayMs: number | undefined;
  private isPreferred: ((folder: FolderId) => boolean) | undefined;
  private isPaused = false;
  /** A run came due during a pause. */
  private isRunOwed = false;

  constructor(
    private readonly scan: Scan,
    private readonly plan: RecheckPlan,
  ) {
    this.throttle = background.throttle(() => this.run(), plan.pace);
  }

  get isInPass(): boolean {
    return this.startedAt !== undefined;
  }

  /** Asks for a whole pass that begins after this call. One that is under way is finished first. */
  request(delayMs = 0): void {
    if (this.isInPass) this.nextPassDelayMs = Math.min(this.nextPassDelayMs ?? delayMs, delayMs);
    else this.throttle.request(delayMs);
  }

  /** Before its next slice, the pass under way moves the folders that pass a test to its front. */
  prefer(isPreferred: (folder: FolderId) => boolean): void {
    this.isPreferred = isPreferred;
  }

  /** A pass that is paused later goes on from where it was. */
  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    if (!isPaused && this.isRunOwed) this.throttle.request();
  }

  /** Returns the cost. */
  private async run(): Promise<number> {
    this.isRunOwed = this.isPaused;
    if (this.isPaused) return 0;

    const { scan, plan, isPreferred } = this;
    this.isPreferred = undefined;
    if (this.startedAt === undefined) {
      this.startedAt = Date.now();
      this.remaining = await plan.list();
    } else if (isPreferred) {
      this.remaining = await ranked(this.remaining, (folder) => Number(isPreferred(folder)));
    }

    const [started, cpuBefore] = [clock.now(), process.cpuUsage()];
    for (let left = plan.slicesPerRun ?? 1; left > 0 && this.remaining.length > 0; left--) {
      await readSlice(scan, this.remaining, plan);
    }

    if (this.remaining.length > 0) this.throttle.request();
    else this.endPass(this.startedAt);

    const { user, system } = process.cpuUsage(cpuBefore);
    return Math.max((user + system) / 1000, (clock.now() - started) * WAITING_WEIGHT);
  }

  private endPass(startedAt: number): void {
    const { nextPassDelayMs } = this;
    this.startedAt = this.nextPassDelayMs = undefined;
    if (nextPassDelayMs !== undefined) this.request(nextPassDelayMs);
    this.plan.onPassEnd?.(startedAt, nextPassDelayMs === undefined);
  }
}
