import { availableParallelism } from 'node:os';
import type { Listing } from '../shared/batch';
import type { BackendReader, Packed, ReadOptions, ReadRequest, RootHandle } from './backend';

const BEAT_MS = 250;
const STALL_MS = 2000;

/** Longer than a sleeping disk takes to spin up. */
export const DEFAULT_STALL_TIMEOUT_MS = 20_000;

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
}

export interface ReaderEvents {
  onResults(results: ReadResult[]): void;
  /** The requestIds that are not responding, whenever there are or were any. */
  onStalled?(requestIds: ReadonlySet<number>): void;
}

export function unpack({ requestIds, parents, counts, errors, columns }: Packed): ReadResult[] {
  const results: ReadResult[] = [];
  for (let at = 0, start = 0; at < requestIds.length; start += counts[at++]) {
    const end = start + counts[at];
    results.push({
      requestId: requestIds[at],
      parent: parents[at],
      error: errors[at],
      batch: columns,
      start,
      end,
    });
  }
  return results;
}

/** Reads folders below one root on the backend's threads, and watches for reads that hang. */
export class Reader {
  private readonly backend: BackendReader;
  private readonly giveUpBeats: number;
  private unanswered = 0;
  private stalledCount = 0;
  /** Also what keeps the process alive, and only while an answer is owed. */
  private watchdog: NodeJS.Timeout | undefined;

  constructor(
    root: RootHandle,
    { stallTimeout = DEFAULT_STALL_TIMEOUT_MS, ...options }: ReaderOptions,
    private readonly events: ReaderEvents,
  ) {
    this.giveUpBeats = Math.min(Math.ceil(stallTimeout / BEAT_MS), 2 ** 31);
    this.backend = root.createReader({ ...DEFAULT_READ_OPTIONS, ...options }, () => this.deliver());
  }

  /** Reads that are queued or under way, leaving out those that are not responding. */
  get busy(): number {
    return this.unanswered - this.stalledCount;
  }

  read(requests: readonly ReadRequest[]): void {
    if (requests.length === 0) return;

    this.backend.submit(requests);
    this.unanswered += requests.length;
    this.watchdog ??= setInterval(() => this.inspect(), BEAT_MS);
  }

  isReading(requestId: number): boolean {
    return this.backend.isReading(requestId);
  }

  close(): void {
    this.backend.close();
    this.rest();
  }

  private deliver(): void {
    const packed = this.backend.take();
    if (!packed) return;

    const results = unpack(packed);
    for (const { parent } of results) if (parent === 0) this.unanswered--;
    const hasRecovered = this.unanswered === 0 && this.stalledCount > 0;
    if (this.unanswered === 0) this.rest();
    this.events.onResults(results);
    if (hasRecovered) this.events.onStalled?.(new Set());
  }

  private inspect(): void {
    const stallBeats = Math.min(STALL_MS / BEAT_MS, this.giveUpBeats);
    const stalled = new Set(this.backend.inspect(stallBeats, this.giveUpBeats));

    if (stalled.size > 0 || this.stalledCount > 0) {
      this.stalledCount = stalled.size;
      this.events.onStalled?.(stalled);
    }
    this.deliver();
  }

  private rest(): void {
    clearInterval(this.watchdog);
    this.watchdog = undefined;
    this.stalledCount = 0;
  }
}
