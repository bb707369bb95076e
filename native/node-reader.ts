/** The queue of the node:fs backend: what native/src/pool.cc does, with promises for threads. */
import { buildBatch, type Fields } from '../shared/batch-builder';
import { codeOf, errorNumber, NO_ERROR } from '../shared/errors';
import type { BackendReader, Packed, ReadOptions, ReadRequest } from './backend';

/** libuv has four threads, so more reads at once would only hold more descriptors. */
const MAX_CONCURRENCY = 4;

export interface Outcome {
  requestId: number;
  error: number;
  entries: Fields[];
}

/** Reads one path. It calls `advance` between system calls, which throws once it should stop. */
export type Read = (path: string, advance: () => void) => Promise<Fields[]>;

interface Job {
  requestId: number;
  quietBeats: number;
  stalled: boolean;
}

export function packOutcomes(outcomes: readonly Outcome[], options: ReadOptions): Packed {
  return {
    requestIds: Uint32Array.from(outcomes, (outcome) => outcome.requestId),
    parents: new Uint32Array(outcomes.length),
    counts: Uint32Array.from(outcomes, (outcome) => outcome.entries.length),
    errors: Uint8Array.from(outcomes, (outcome) => outcome.error),
    columns: buildBatch(
      outcomes.flatMap((outcome) => outcome.entries),
      options.created,
    ),
  };
}

export function failure(requestId: number, code: string | undefined): Outcome {
  return { requestId, error: errorNumber(code), entries: [] };
}

export class NodeReader implements BackendReader {
  private queue: ReadRequest[] = [];
  private done: Outcome[] = [];
  private readonly jobs = new Set<Job>();

  constructor(
    private readonly read: Read,
    private readonly options: ReadOptions,
    private readonly wake: () => void,
  ) {}

  submit(requests: readonly ReadRequest[]): void {
    this.queue = this.queue.concat(requests);
    this.startJobs();
  }

  take(): Packed | undefined {
    return this.done.length > 0 ? packOutcomes(this.done.splice(0), this.options) : undefined;
  }

  isReading(requestId: number): boolean {
    return [...this.jobs].some((job) => job.requestId === requestId);
  }

  inspect(stallAfter: number, giveUpAfter: number): number[] {
    for (const job of this.jobs) {
      job.stalled = ++job.quietBeats >= stallAfter;
      if (job.quietBeats >= giveUpAfter) this.finish(job, failure(job.requestId, 'ETIMEDOUT'));
    }
    this.startJobs();
    return [...this.jobs].filter((job) => job.stalled).map((job) => job.requestId);
  }

  close(): void {
    this.queue = [];
    this.done = [];
    this.jobs.clear();
  }

  private startJobs(): void {
    const running = [...this.jobs].filter((job) => !job.stalled).length;
    const room = Math.min(this.options.threads, MAX_CONCURRENCY) - running;
    for (const request of this.queue.splice(0, Math.max(room, 0))) void this.run(request);
  }

  private async run({ requestId, path }: ReadRequest): Promise<void> {
    const job: Job = { requestId, quietBeats: 0, stalled: false };
    this.jobs.add(job);

    const advance = (): void => {
      if (!this.jobs.has(job)) throw new Error('Nobody waits for this read any more.');
      job.quietBeats = 0;
    };

    try {
      this.finish(job, { requestId, error: NO_ERROR, entries: await this.read(path, advance) });
    } catch (error) {
      this.finish(job, failure(requestId, codeOf(error)));
    }
    this.startJobs();
  }

  private finish(job: Job, outcome: Outcome): void {
    if (this.jobs.delete(job) && this.done.push(outcome) === 1) setImmediate(this.wake);
  }
}
