import { checkedPath, openRootHandle } from '../native/backends/open-root';
import type { GlobScope } from '../native/engine/patterns';
import { codeOf, messageOf } from '../shared/errors';
import { printable } from '../shared/names';
import type { Attribute, Entry, ReadError } from './entry';
import { checkRange, type WalkOptions } from './options';
import { depthFirst, inArrivalOrder } from './walk-order';
import { WalkReader, type WalkStart } from './walk-reader';
import { rulesFor, type WalkRules } from './walk-rules';

const DEFAULT_CONCURRENCY = 8;

/** Nothing is read until it is iterated, and each iteration reads the disk anew. */
export interface Walk<Wanted extends Attribute = Attribute> extends AsyncIterable<Entry<Wanted>> {
  /** The errors of the latest run. If neither this nor `onError` is used, Node prints a warning. */
  readonly errors: readonly ReadError[];
  /**
   * Calls a function on each regular file while the walk goes on, and gives the results in the
   * walk's order. A call that throws has no result, and joins `errors`.
   */
  map<Result>(
    process: (file: Entry<Wanted>) => Result | Promise<Result>,
    options?: { concurrency?: number },
  ): Promise<Result[]>;
}

/** The errors of one run. */
class ErrorLog {
  readonly errors: ReadError[] = [];
  isSeen = false;

  constructor(private readonly onError: WalkOptions['onError']) {}

  readonly report = (error: ReadError): void => {
    this.errors.push(error);
    this.onError?.(error);
  };

  warnIfUnseen(): void {
    if (this.errors.length === 0 || this.onError) return;

    const [{ path, message }] = this.errors;
    const text = `A walk had ${this.errors.length} error(s) that nothing looked at. The first is ${printable(path)}: ${message}`;
    setImmediate(() => this.isSeen || process.emitWarning(text, 'DirscopeWarning'));
  }
}

/** The reader of one run, once that has begun. It must not refer to the run's iterator. */
interface OpenRun {
  reader?: WalkReader;
}

/**
 * A generator that is dropped half way never reaches its `finally`. This closes its folder and ends
 * its threads when it is garbage-collected.
 */
const droppedRuns = new FinalizationRegistry<OpenRun>(({ reader }) => reader?.close());

/** @internal */
export class FolderWalk implements Walk {
  private readonly rules: WalkRules;
  private log = new ErrorLog(undefined);

  constructor(
    private readonly begin: () => Promise<WalkStart>,
    private readonly options: WalkOptions,
    scope?: GlobScope,
  ) {
    this.rules = rulesFor(options, scope);
  }

  get errors(): readonly ReadError[] {
    this.log.isSeen = true;
    return this.log.errors;
  }

  [Symbol.asyncIterator](): AsyncIterator<Entry> {
    const log = this.newLog();
    return this.run(log, () => log.warnIfUnseen());
  }

  async map<Result>(
    processFile: (file: Entry) => Result | Promise<Result>,
    { concurrency = DEFAULT_CONCURRENCY } = {},
  ): Promise<Result[]> {
    checkRange('concurrency', concurrency, 1, Number.POSITIVE_INFINITY);
    const log = this.newLog();
    const results: Result[] = [];
    const running = new Set<Promise<void>>();
    let freeSlot = (): void => {};
    let started = 0;

    async function call(file: Entry, position: number): Promise<void> {
      try {
        results[position] = await processFile(file);
      } catch (error) {
        const code = codeOf(error) ?? 'ECALLBACK';
        log.report({ path: file.path, code, message: messageOf(error) });
      }
    }

    try {
      for await (const entry of this.run(log)) {
        if (entry.type !== 'file' || entry.error) continue;

        const calling: Promise<void> = call(entry, started++).finally(() => {
          running.delete(calling);
          freeSlot();
        });
        running.add(calling);
        if (running.size < concurrency) continue;
        await new Promise<void>((resolve) => {
          freeSlot = resolve;
        });
      }
    } finally {
      await Promise.all(running);
      log.warnIfUnseen();
    }
    // A call that threw has left a hole, which `filter` skips.
    return results.filter(() => true);
  }

  private newLog(): ErrorLog {
    this.log = new ErrorLog(this.options.onError);
    return this.log;
  }

  private run(log: ErrorLog, onEnd?: () => void): AsyncGenerator<Entry> {
    const open: OpenRun = {};
    const iterator = this.entries(open, log, onEnd);
    droppedRuns.register(iterator, open);
    return iterator;
  }

  private async *entries(open: OpenRun, log: ErrorLog, onEnd?: () => void): AsyncGenerator<Entry> {
    const { signal, sorted } = this.options;
    const reader = new WalkReader(await this.begin(), this.rules, log.report, signal);
    open.reader = reader;

    try {
      for await (const entries of (sorted ? depthFirst : inArrivalOrder)(reader)) {
        for (const entry of entries) {
          signal?.throwIfAborted();
          yield entry;
        }
      }
    } finally {
      reader.close();
      open.reader = undefined;
      onEnd?.();
    }
  }
}

/** All entries below a folder. Only a failure to read that folder itself ends the walk. */
export function walk<Wanted extends Attribute = Attribute>(
  path: string,
  options: WalkOptions<Wanted> = {},
): Walk<Wanted> {
  const displayPath = checkedPath(path);
  const { signal, stallTimeout } = options;

  return new FolderWalk(async () => {
    const root = await openRootHandle(displayPath, { signal, stallTimeout });
    return {
      root,
      realPath: '',
      displayPath,
      isConfined: false,
      release: () => root.handle.close(),
    };
  }, options);
}
