/** The queue of the node:fs backend: what native/src/core/pool.cc does, with promises for threads. */
import { Type } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import type { Fields } from '../../../shared/columns';
import { codeOf, errorNumber, NO_ERROR } from '../../../shared/errors';
import type { BackendReader, Packed, ReadOptions, ReadRequest } from '../../engine/backend';

/** libuv has four threads, so more reads at once would only hold more descriptors. */
const MAX_CONCURRENCY = 4;

/** What one read has found. */
export interface ReadContents {
  entries: Fields[];
  self?: Fields;
  isWatched?: boolean;
}

export interface FinishedRead extends ReadContents {
  requestId: number;
  error: number;
}

export interface ReadFunctions {
  /** It calls `advance` between system calls, which throws once the read should stop. */
  read(request: ReadRequest, advance: () => void): Promise<ReadContents>;
  /** Called once, when the reader closes. No read begins after it. */
  close(): void;
  /** How many reads may be under way, if they take none of libuv's threads. */
  concurrency?: number;
  /** The reads cannot tell of their progress, so none counts as stalled. */
  isPatient?: boolean;
}

const NO_SELF: Fields = { name: new Uint8Array(), type: Type.Other };

interface Job {
  requestId: number;
  idleTicks: number;
  stalled: boolean;
}

export function packReads(reads: readonly FinishedRead[], options: ReadOptions): Packed {
  return {
    requestIds: Uint32Array.from(reads, (finished) => finished.requestId),
    parents: new Uint32Array(reads.length),
    counts: Uint32Array.from(reads, (finished) => finished.entries.length),
    errors: Uint8Array.from(reads, (finished) => finished.error),
    watched: Uint8Array.from(reads, (finished) => (finished.isWatched ? 1 : 0)),
    selves: reads.some(({ self }) => self)
      ? buildBatch(reads.map(({ self }) => self ?? NO_SELF))
      : undefined,
    columns: buildBatch(
      reads.flatMap((finished) => finished.entries),
      options.created,
    ),
  };
}

export function failedRead(requestId: number, code: string | undefined): FinishedRead {
  return { requestId, error: errorNumber(code), entries: [] };
}

export class NodeReader implements BackendReader {
  private queue: ReadRequest[] = [];
  private done: FinishedRead[] = [];
  private readonly jobs = new Set<Job>();
  private isClosed = false;

  constructor(
    private readonly functions: ReadFunctions,
    private readonly options: ReadOptions,
    private readonly wake: () => void,
  ) {}

  submit(requests: readonly ReadRequest[]): void {
    for (const request of requests) {
      if (request.isUrgent) void this.run(request);
      else this.queue.push(request);
    }
    this.startJobs();
  }

  take(): Packed | undefined {
    return this.done.length > 0 ? packReads(this.done.splice(0), this.options) : undefined;
  }

  promote(requestId: number): void {
    const position = this.queue.findIndex(({ id }) => id === requestId);
    if (position >= 0) void this.run(this.queue.splice(position, 1)[0]);
  }

  findStalled(stallAfter: number, timeOutAfter: number): number[] {
    if (this.functions.isPatient) return [];

    for (const job of this.jobs) {
      job.stalled = ++job.idleTicks >= stallAfter;
      if (job.idleTicks >= timeOutAfter) this.finish(job, failedRead(job.requestId, 'ETIMEDOUT'));
    }
    this.startJobs();
    return [...this.jobs].filter((job) => job.stalled).map((job) => job.requestId);
  }

  close(): void {
    this.queue = [];
    this.done = [];
    this.jobs.clear();
    if (!this.isClosed) this.functions.close();
    this.isClosed = true;
  }

  private startJobs(): void {
    if (this.queue.length === 0) return;

    let running = 0;
    for (const job of this.jobs) if (!job.stalled) running++;
    const room =
      (this.functions.concurrency ?? Math.min(this.options.threads, MAX_CONCURRENCY)) - running;
    for (const request of this.queue.splice(0, Math.max(room, 0))) void this.run(request);
  }

  private async run(request: ReadRequest): Promise<void> {
    const requestId = request.id;
    const job: Job = { requestId, idleTicks: 0, stalled: false };
    this.jobs.add(job);

    const advance = (): void => {
      if (!this.jobs.has(job)) throw new Error('Nobody waits for this read any more.');
      job.idleTicks = 0;
    };

    const finished = await this.functions.read(request, advance).then(
      (contents) => ({ requestId, error: NO_ERROR, ...contents }),
      (error: unknown) => failedRead(requestId, codeOf(error)),
    );

    // A job that is gone has timed out, so this is a late answer: see `BackendReader.findStalled`.
    if (this.jobs.has(job)) this.finish(job, finished);
    else if (!this.isClosed) this.handOver(failedRead(requestId, 'ECANCELED'));
    this.startJobs();
  }

  private finish(job: Job, finished: FinishedRead): void {
    this.jobs.delete(job);
    this.handOver(finished);
  }

  private handOver(finished: FinishedRead): void {
    if (this.done.push(finished) === 1) setImmediate(this.wake);
  }
}
