/** The two orders of a walk. Each reads only a little ahead of its consumer, so memory is flat. */
import type { Entry } from './entry';
import type { Folder, Step, WalkReader } from './walk-reader';

/** How many folders may be read before the consumer has taken them. */
const READ_AHEAD = 64;
const SIBLINGS_AHEAD = 16;

/** A read may be aborted before anyone awaits it. That is no unhandled rejection. */
function mayRejectEarly<Value>(reading: Promise<Value>): Promise<Value> {
  reading.catch(() => {});
  return reading;
}

/** Each folder's entries as soon as they are read, so a folder that hangs holds up no other. */
export async function* inArrivalOrder(reader: WalkReader): AsyncGenerator<Entry[]> {
  const finished: Promise<Step[]>[] = [];
  let remaining = 0;
  let wake = (): void => {};

  function request(folder: Folder): void {
    const reading = reader.read(folder);
    const finish = (): void => {
      finished.push(reading);
      wake();
    };
    remaining++;
    reading.then(finish, finish);
  }

  reader.allowReads(READ_AHEAD);
  for (request(reader.top); remaining > 0; remaining--) {
    if (finished.length === 0) {
      await new Promise<void>((resolve) => {
        wake = resolve;
      });
    }

    const entries: Entry[] = [];
    for (const { entry, folder } of (await finished.shift()) ?? []) {
      if (entry) entries.push(entry);
      if (folder) request(folder);
    }
    reader.allowReads(1);
    yield entries;
  }
}

/** One open folder of a depth-first walk. */
class Level {
  readonly steps: Iterator<Step, undefined>;
  private readonly unread: Folder[];
  private readonly ahead: Promise<Step[]>[] = [];

  constructor(
    private readonly reader: WalkReader,
    steps: Step[],
  ) {
    this.steps = steps.values();
    this.unread = steps.flatMap(({ folder }) => folder ?? []).reverse();
  }

  async nextSubfolder(): Promise<Level> {
    // The scheduler starts the last request first, which here is the folder that is needed first.
    const folders = this.unread.splice(this.ahead.length - SIBLINGS_AHEAD);
    const readings = folders.map((folder) => mayRejectEarly(this.reader.read(folder)));
    this.ahead.push(...readings.reverse());
    return new Level(this.reader, (await this.ahead.shift()) ?? []);
  }
}

/** Each folder, then all within it: the order of the tree and of the CSV. */
export async function* depthFirst(reader: WalkReader): AsyncGenerator<Entry[]> {
  reader.allowReads(Number.POSITIVE_INFINITY);
  const open = [new Level(reader, [{ folder: reader.top }])];
  let entries: Entry[] = [];

  for (let level = open.at(-1); level; level = open.at(-1)) {
    const step = level.steps.next().value;
    if (!step) open.pop();
    if (step?.entry) entries.push(step.entry);
    if (!step?.folder) continue;

    yield entries;
    entries = [];
    open.push(await level.nextSubfolder());
  }
  yield entries;
}
