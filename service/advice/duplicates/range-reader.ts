/** Spreads work on files' contents over the backend's threads, in pieces that are quick to cancel. */
import { availableParallelism } from 'node:os';
import pLimit, { type LimitFunction } from 'p-limit';
import { engine } from '../../../native/backends/chosen';
import { isOnSpinningDisk } from '../../../native/backends/spinning';
import type { FileRange, RangeOperation, RangeResult } from '../../../native/engine/contents';
import type { EntryAt } from '../../../shared/batch';
import { ALL_DRIVES } from '../../../shared/paths';
import { onEachDrive } from './across-drives';

/** No call gets more than this, which is also the most that btrfs shares at once. */
const MAX_CALL_BYTES = 16 * 2 ** 20;
const MAX_CALL_RANGES = 256;

export interface ReaderOptions {
  signal?: AbortSignal;
  threads?: number;
  /** Read at a low priority, to leave the processor to a window. */
  background?: boolean;
  /** Awaited before each result is taken up, so that a caller can hold the work back for a moment. */
  whenAllowed?(): Promise<unknown> | undefined;
}

/** The ranges that cover a file. An empty file has one. */
export function rangesOf(path: string, { batch, at }: EntryAt, otherPath?: string): FileRange[] {
  const size = batch.sizes[at];
  const { skipsHoles } = engine().backend.contents;
  const storedShare = skipsHoles ? Math.min(batch.allocated[at] / (size || 1), 1) : 1;
  const ranges: FileRange[] = [];

  for (let start = 0; start === 0 || start < size; start += MAX_CALL_BYTES) {
    const length = Math.min(size - start, MAX_CALL_BYTES);
    ranges.push({ path, otherPath, size, start, length, storedBytes: length * storedShare });
  }
  return ranges;
}

/** Holes are not read, so a call may cover many more bytes of a sparse file. */
function* inCalls(ranges: readonly FileRange[]): Generator<{ ranges: FileRange[]; bytes: number }> {
  let call = { ranges: [] as FileRange[], bytes: 0, storedBytes: 0 };
  for (const range of ranges) {
    const { length, storedBytes = length } = range;
    if (call.ranges.length === MAX_CALL_RANGES || call.storedBytes + storedBytes > MAX_CALL_BYTES) {
      yield call;
      call = { ranges: [], bytes: 0, storedBytes: 0 };
    }
    call.ranges.push(range);
    call.bytes += length;
    call.storedBytes += storedBytes;
  }
  if (call.ranges.length > 0) yield call;
}

export class RangeReader {
  /** How many calls run at once. With 1, ranges are read in the order given. */
  readonly concurrency: number;
  private readonly limit: LimitFunction;

  private constructor(
    private readonly rootPath: string,
    private readonly options: ReaderOptions,
    isSpinning: boolean,
  ) {
    // An SSD is fastest with several reads waiting for each core.
    const forSsd = Math.min(availableParallelism() * 4, 32);
    this.concurrency = isSpinning ? 1 : (options.threads ?? forSsd);
    this.limit = pLimit(this.concurrency);
  }

  static async open(rootPath: string, options: ReaderOptions): Promise<RangeReader> {
    return new RangeReader(rootPath, options, await isOnSpinningDisk(rootPath));
  }

  /** One result for each range. When aborted it rejects at once, even if a read is stuck. */
  run(
    operation: RangeOperation,
    ranges: readonly FileRange[],
    onBytes?: (bytes: number) => void,
  ): Promise<RangeResult[]> {
    const { signal, background = false, whenAllowed } = this.options;
    const calls = [...inCalls(ranges)];
    const results: RangeResult[][] = [];

    // Each loop queues one call at a time, so that a huge file leaves other callers their turns.
    const pending = calls.entries();
    const loops = calls.slice(0, this.concurrency).map(async () => {
      for (const [index, call] of pending) {
        results[index] = await this.limit(() => {
          signal?.throwIfAborted();
          return this.rootPath === ALL_DRIVES
            ? onEachDrive(operation, call.ranges, background)
            : operation(this.rootPath, call.ranges, background);
        });
        await whenAllowed?.();
        onBytes?.(call.bytes);
      }
    });
    return whileAlive(Promise.all(loops), signal).then(() => results.flat());
  }
}

/** The addon's threads do not keep the process alive, so a timer does for as long as they matter. */
function whileAlive<Result>(
  work: Promise<Result>,
  signal: AbortSignal | undefined,
): Promise<Result> {
  const timer = setInterval(() => {}, 60_000);
  let abort = (): void => {};

  return new Promise<Result>((resolve, reject) => {
    abort = () => reject(signal?.reason);
    signal?.addEventListener('abort', abort);
    work.then(resolve, reject);
  }).finally(() => {
    clearInterval(timer);
    signal?.removeEventListener('abort', abort);
  });
}
