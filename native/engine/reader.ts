import { availableParallelism } from 'node:os';
import { type EntryAt, isFolderAt, type Listing } from '../../shared/batch';
import { errorNumber } from '../../shared/errors';
import type { BackendReader, Packed, ReadOptions, ReadRequest, RootHandle } from './backend';

/** See `BackendReader.findStalled`. */
export const LATE_ANSWER = errorNumber('ECANCELED');
const TICK_MS = 250;
const STALL_MS = 2000;
const HUGE_BATCH_ENTRIES = 200_000;

/** Longer than a sleeping disk takes to spin up. */
export const DEFAULT_STALL_TIMEOUT_MS = 20_000;

/** For loading a file table. Even with few cores, several reads at once keep a disk busy. */
export const TABLE_THREADS = Math.min(Math.max(availableParallelism(), 4), 8);

export const DEFAULT_READ_OPTIONS: ReadOptions = {
  self: false,
  sorted: true,
  summed: false,
  stats: true,
  targets: true,
  created: false,
  followLinks: false,
  bufferSize: 64 * 1024,
  // At most. The pool goes beyond one for each core only while they are waiting for a disk.
  threads: Math.min(Math.max(availableParallelism() * 2, 32), 64),
  background: false,
  prefilter: [],
};

export interface ReaderOptions extends Partial<ReadOptions> {
  /** Milliseconds without progress after which a read fails as timed out. */
  stallTimeout?: number;
}

/** A failed read has an error number and an empty listing. */
export interface ReadResult extends Listing {
  requestId: number;
  /** Above 0 for a read that was made ahead: see `Packed`. */
  parent: number;
  error: number;
  isWatched: boolean;
  /** The folder itself, for a request `withSelf`. */
  self: EntryAt | undefined;
}

export interface ReaderEvents {
  onResults(results: ReadResult[]): void;
  /** The ids of all requests that are not responding, whenever there are or were any. */
  onStalled(requestIds: readonly number[]): void;
  /** A read that had timed out has returned after all, so its folder may answer now. */
  onLateAnswer?(): void;
}

export function unpack(packed: Packed): ReadResult[] {
  const { requestIds, parents, counts, errors, watched, columns, selves } = packed;
  const results: ReadResult[] = [];

  for (let at = 0, start = 0; at < requestIds.length; start += counts[at++]) {
    results.push({
      requestId: requestIds[at],
      parent: parents[at],
      error: errors[at],
      isWatched: watched[at] === 1,
      self: selves && isFolderAt(selves, at) ? { batch: selves, at } : undefined,
      batch: columns,
      start,
      end: start + counts[at],
    });
  }
  return results;
}

/** One `setImmediate` would run before the event loop looks for input again. */
function afterNextPoll(run: () => void): void {
  setImmediate(() => setImmediate(run));
}

/** Reads folders below one root on the backend's threads, and watches for reads that hang. */
export class Reader {
  private readonly backend: BackendReader;
  private readonly timeoutTicks: number;
  private unanswered = 0;
  private hadStalled = false;
  private isClosed = false;
  /** It runs only while a request is unanswered, and is what keeps the process alive meanwhile. */
  private watchdog: NodeJS.Timeout | undefined;

  constructor(
    root: RootHandle,
    { stallTimeout = DEFAULT_STALL_TIMEOUT_MS, ...options }: ReaderOptions,
    private readonly events: ReaderEvents,
  ) {
    this.timeoutTicks = Math.min(Math.ceil(stallTimeout / TICK_MS), 2 ** 31);
    this.backend = root.createReader({ ...DEFAULT_READ_OPTIONS, ...options }, () => this.deliver());
  }

  read(requests: readonly ReadRequest[]): void {
    this.backend.submit(requests);
    this.unanswered += requests.length;
    this.watchdog ??= setInterval(() => this.findStalled(), TICK_MS);
  }

  promote(requestId: number): void {
    this.backend.promote(requestId);
  }

  rest(durationMs: number): void {
    this.backend.rest?.(durationMs);
  }

  close(): void {
    this.isClosed = true;
    this.backend.close();
    this.stopWatchdog();
  }

  private deliver(): void {
    const packed = this.backend.take();
    if (!packed) return;

    // Taking a huge listing and indexing it each take a while, so requests get a turn in between.
    if (packed.columns.types.length < HUGE_BATCH_ENTRIES) this.pass(packed);
    else afterNextPoll(() => this.isClosed || this.pass(packed));
  }

  private pass(packed: Packed): void {
    const all = unpack(packed);
    const results = packed.errors.includes(LATE_ANSWER)
      ? all.filter(({ error }) => error !== LATE_ANSWER)
      : all;
    for (const { parent } of results) if (parent === 0) this.unanswered--;
    if (this.unanswered === 0) this.stopWatchdog();
    if (results.length > 0) this.events.onResults(results);
    if (results.length < all.length) this.events.onLateAnswer?.();
  }

  private findStalled(): void {
    const stallTicks = Math.min(STALL_MS / TICK_MS, this.timeoutTicks);
    const stalled = [...this.backend.findStalled(stallTicks, this.timeoutTicks)];

    if (stalled.length > 0 || this.hadStalled) this.events.onStalled(stalled);
    this.hadStalled = stalled.length > 0;
    this.deliver();
  }

  private stopWatchdog(): void {
    clearInterval(this.watchdog);
    this.watchdog = undefined;
    this.hadStalled = false;
  }
}
