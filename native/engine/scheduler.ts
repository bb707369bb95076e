import { errorNumber } from '../../shared/errors';
import type { ReadRequest, RootHandle } from './backend';
import { Backlog } from './backlog';
import { Priority, PriorityQueue } from './priority-queue';
import { Reader, type ReaderOptions, type ReadResult } from './reader';

const TIMED_OUT = errorNumber('ETIMEDOUT');
const PRIORITIES = Object.values(Priority);

/** Further clicked folders share the ordinary threads. */
const MAX_URGENT_READS = 12;

export type FolderRequest = Omit<ReadRequest, 'id' | 'isUrgent'>;

export interface SchedulerClient<Folder> {
  /** Called when a folder's turn has come. */
  requestFor(folder: Folder): FolderRequest;
  /** `folders` has the folder of each result, or nothing for one that was read ahead. */
  onResults(results: readonly ReadResult[], folders: readonly (Folder | undefined)[]): void;
  /** Some reads have stopped responding, or respond again. `stalled` has the current ones. */
  onStalled?(): void;
  /** Folders whose reads timed out, now that one of those reads has returned after all. */
  onLateAnswer?(folders: readonly Folder[]): void;
  /** Limits the reads in flight, for a client that cannot keep up with their results. */
  maxInFlight?(): number;
}

export interface SchedulerOptions extends ReaderOptions {
  /** Ends the threads whenever no read is in flight, so that the root is not held open. */
  closesWhenIdle?: boolean;
  startsPaused?: boolean;
}

interface Flight<Folder> {
  folder: Folder;
  requestId: number;
  priority: Priority;
  isUrgent: boolean;
  /** Set if the folder has to be read once more after this. */
  nextPriority?: Priority;
  isCancelled?: boolean;
}

/**
 * Decides which folder is read next, and has at most one read in flight for each. A `Folder` is
 * whatever the client knows folders by.
 */
export class Scheduler<Folder> {
  /** The folders whose read is not responding. */
  readonly stalled = new Set<Folder>();

  private readonly queue = new PriorityQueue<Folder>();
  private readonly flightsByFolder = new Map<Folder, Flight<Folder>>();
  private readonly flightsById = new Map<number, Flight<Folder>>();
  /** While there are any, the reader stays open, to hear of a late answer. */
  private readonly timedOut = new Set<Folder>();
  private urgentCount = 0;
  private lastRequestId = 0;
  /** Folders of a lower priority stay in the queue. */
  private lowestPriority: Priority;
  private reader: Reader | undefined;
  private backlog = new Backlog();
  private isDispatchDue = false;
  private isClosed = false;

  constructor(
    private readonly root: RootHandle,
    private options: SchedulerOptions,
    private readonly client: SchedulerClient<Folder>,
  ) {
    this.lowestPriority = options.startsPaused ? Priority.Changed : Priority.Recheck;
  }

  get isIdle(): boolean {
    return this.queue.size === 0 && this.flightsById.size === 0;
  }

  /** Whether a read of the folder is queued or in flight, and so has a result to come. */
  has(folder: Folder): boolean {
    return !this.isClosed && (this.queue.has(folder) || this.isInFlight(folder));
  }

  isInFlight(folder: Folder): boolean {
    return this.flightsByFolder.has(folder);
  }

  /** Makes sure that a read of the folder is queued or in flight, with at least this priority. */
  request(folder: Folder, priority: Priority): void {
    const flight = this.flightsByFolder.get(folder);
    if (!flight) {
      this.queue.push(folder, priority);
      this.dispatchSoon();
      return;
    }

    if (flight.nextPriority !== undefined && priority < flight.nextPriority) {
      flight.nextPriority = priority;
    }
    if (priority >= flight.priority) return;

    flight.priority = priority;
    if (this.takeUrgentThread(flight)) this.reader?.promote(flight.requestId);
  }

  /** As `request`, but a read that is in flight does not count: another one follows it. */
  requestNew(folder: Folder, priority: Priority): void {
    const flight = this.flightsByFolder.get(folder);
    if (flight) flight.nextPriority ??= priority;
    this.request(folder, priority);
  }

  /** Takes a folder out of the queue. A read in flight still gives its result. */
  cancel(folder: Folder): void {
    this.queue.delete(folder);
    this.timedOut.delete(folder);
    const flight = this.flightsByFolder.get(folder);
    if (flight) Object.assign(flight, { nextPriority: undefined, isCancelled: true });
  }

  /** Decides anew which of the folders that wait for their first turn are in view. */
  reprioritize(priorityOf: (folder: Folder) => Priority): void {
    this.queue.reassign([Priority.InView, Priority.Normal], priorityOf);
  }

  /** Stops all reads but those of clicked and changed folders. The others wait in the queue. */
  pause(): void {
    this.lowestPriority = Priority.Changed;
    this.restart();
  }

  /** Has the threads leave the processor to a window for a moment. Clicked folders are still read. */
  rest(durationMs: number): void {
    this.reader?.rest(durationMs);
  }

  resume(): void {
    this.lowestPriority = Priority.Recheck;
    this.dispatch();
  }

  /** They take effect at the next `restart`. */
  setOptions(options: Partial<SchedulerOptions>): void {
    this.options = { ...this.options, ...options };
  }

  /** Cancels the reads in flight, and puts their folders back in the queue. */
  restart(): void {
    this.closeReader();
    for (const { requestId, priority, isCancelled } of this.flightsById.values()) {
      const folder = this.endFlight(requestId);
      if (!isCancelled) this.queue.push(folder, priority);
    }
    this.noteStalled([]);
  }

  close(): void {
    this.isClosed = true;
    this.restart();
  }

  /** Gives the threads more of the queue. A client calls it when its `maxInFlight` has risen. */
  dispatch(): void {
    this.isDispatchDue = false;
    if (this.isClosed) return;

    const requests: ReadRequest[] = [];
    const limit = this.client.maxInFlight?.() ?? this.backlog.size;

    for (const priority of PRIORITIES.slice(0, this.lowestPriority + 1)) {
      while (priority === Priority.Clicked || this.flightsById.size - this.stalled.size < limit) {
        const folder = this.queue.pop(priority);
        if (folder === undefined) break;
        requests.push(this.beginFlight(folder, priority));
      }
    }

    if (requests.length > 0) this.openReader().read(requests);
    const isIdle = this.flightsById.size === 0 && this.timedOut.size === 0;
    if (isIdle && this.options.closesWhenIdle) this.closeReader();
  }

  /** Requests that are made together are submitted together. */
  private dispatchSoon(): void {
    if (this.isDispatchDue) return;
    this.isDispatchDue = true;
    queueMicrotask(() => this.isDispatchDue && this.dispatch());
  }

  private beginFlight(folder: Folder, priority: Priority): ReadRequest {
    this.lastRequestId = (this.lastRequestId + 1) >>> 0;
    const flight = { folder, requestId: this.lastRequestId, priority, isUrgent: false };
    this.flightsByFolder.set(folder, flight);
    this.flightsById.set(flight.requestId, flight);

    const { path, device, readsAhead, withSelf, watchKey, mayDownload, mayUseTable } =
      this.client.requestFor(folder);
    const isUrgent = this.takeUrgentThread(flight);
    return {
      id: flight.requestId,
      path,
      device,
      readsAhead,
      withSelf,
      watchKey,
      mayDownload,
      mayUseTable,
      isUrgent,
    };
  }

  private takeUrgentThread(flight: Flight<Folder>): boolean {
    const isFree = this.urgentCount - this.stalled.size < MAX_URGENT_READS;
    if (flight.priority !== Priority.Clicked || !isFree) return false;

    flight.isUrgent = true;
    this.urgentCount++;
    return true;
  }

  private endFlight(requestId: number): Folder {
    const { folder, isUrgent, nextPriority } = this.flightsById.get(requestId) as Flight<Folder>;
    this.flightsById.delete(requestId);
    this.flightsByFolder.delete(folder);
    this.stalled.delete(folder);

    if (isUrgent) this.urgentCount--;
    if (nextPriority !== undefined) this.queue.push(folder, nextPriority);
    return folder;
  }

  private receive(results: readonly ReadResult[]): void {
    const inFlightBefore = this.flightsById.size;
    const folders = results.map(({ parent, requestId }) =>
      parent === 0 ? this.endFlight(requestId) : undefined,
    );
    this.noteTimeouts(results, folders);
    this.backlog.recordResults(inFlightBefore - this.flightsById.size);

    this.client.onResults(results, folders);
    this.dispatch();
  }

  private noteTimeouts(
    results: readonly ReadResult[],
    folders: readonly (Folder | undefined)[],
  ): void {
    for (let index = 0; index < results.length; index++) {
      const folder = folders[index];
      if (folder === undefined) continue;

      if (results[index].error === TIMED_OUT) this.timedOut.add(folder);
      else if (this.timedOut.size > 0) this.timedOut.delete(folder);
    }
  }

  private noteStalled(requestIds: readonly number[]): void {
    this.stalled.clear();
    for (const requestId of requestIds) {
      const flight = this.flightsById.get(requestId);
      if (flight) this.stalled.add(flight.folder);
    }

    this.client.onStalled?.();
    this.dispatch();
  }

  private openReader(): Reader {
    if (this.reader) return this.reader;

    this.backlog = new Backlog();
    this.reader = new Reader(this.root, this.options, {
      onResults: (results) => this.receive(results),
      onStalled: (requestIds) => this.noteStalled(requestIds),
      onLateAnswer: () => {
        const folders = [...this.timedOut];
        this.timedOut.clear();
        this.client.onLateAnswer?.(folders);
        this.dispatch();
      },
    });
    return this.reader;
  }

  private closeReader(): void {
    this.reader?.close();
    this.reader = undefined;
    this.timedOut.clear();
  }
}
