import { type Pace, Throttle } from '../../../shared/pacing';
import type { Reason } from '../scan/invalidation';
import type { Scan } from '../scan/scan';
import type { FolderId } from '../tree/ids';

/** A folder costs about as much to read as this many entries. */
const ENTRIES_PER_FOLDER = 10;

/** Waiting for a disk or a server counts as this part of the same time on the CPU. */
const WAITING_WEIGHT = 1 / 20;

export interface RecheckPlan {
  /** The folders of one pass. The last is read first. */
  list(): FolderId[];
  /** Asked when a folder's turn has come, which may be long after it was listed. */
  isDue(folder: FolderId): boolean;
  why: Reason;
  /** About how many entries are read between two waits. */
  sliceEntries: number;
  pace: Pace;
  /** Takes the time at which the pass began, in Unix milliseconds. */
  onPassEnd?(startedAt: number): void;
}

/** Takes folders from the end of a list, until those that are due have about so many entries. */
export function takeSlice(
  scan: Scan,
  folders: FolderId[],
  entries: number,
  isDue: (folder: FolderId) => boolean,
): FolderId[] {
  const slice: FolderId[] = [];
  for (let room = entries; room > 0 && folders.length > 0; ) {
    const folder = folders.pop() as FolderId;
    if (!isDue(folder)) continue;

    slice.push(folder);
    room -= scan.tree.table.count[folder] + ENTRIES_PER_FOLDER;
  }
  return slice;
}

/** Reads a list of folders again, a slice at a time, with waits that follow what each has cost. */
export class RecheckLoop {
  readonly throttle: Throttle;

  private remaining: FolderId[] = [];
  /** Set while a pass is under way. */
  private startedAt: number | undefined;
  private nextPassDelayMs: number | undefined;

  constructor(
    private readonly scan: Scan,
    private readonly plan: RecheckPlan,
  ) {
    this.throttle = new Throttle(() => this.readSlice(), plan.pace);
  }

  get isInPass(): boolean {
    return this.startedAt !== undefined;
  }

  /** Asks for a whole pass that begins after this call. One that is under way is finished first. */
  request(delayMs = 0): void {
    if (this.isInPass) this.nextPassDelayMs = Math.min(this.nextPassDelayMs ?? delayMs, delayMs);
    else this.throttle.request(delayMs);
  }

  /** Moves the folders that pass a test to the front of the pass under way. */
  prefer(isPreferred: (folder: FolderId) => boolean): void {
    const preferred = this.remaining.filter(isPreferred);
    this.remaining = this.remaining.filter((folder) => !isPreferred(folder)).concat(preferred);
  }

  /** Returns the cost. */
  private async readSlice(): Promise<number> {
    const { scan, plan } = this;
    const [started, cpuBefore] = [performance.now(), process.cpuUsage()];
    if (this.startedAt === undefined) {
      this.startedAt = Date.now();
      this.remaining = plan.list();
    }

    const slice = takeSlice(scan, this.remaining, plan.sliceEntries, plan.isDue);
    await Promise.all(slice.reverse().map((folder) => scan.read(folder, plan.why)));

    if (this.remaining.length > 0) this.throttle.request();
    else this.endPass(this.startedAt);

    const { user, system } = process.cpuUsage(cpuBefore);
    return Math.max((user + system) / 1000, (performance.now() - started) * WAITING_WEIGHT);
  }

  private endPass(startedAt: number): void {
    const { nextPassDelayMs } = this;
    this.startedAt = this.nextPassDelayMs = undefined;
    if (nextPassDelayMs !== undefined) this.request(nextPassDelayMs);
    this.plan.onPassEnd?.(startedAt);
  }
}
