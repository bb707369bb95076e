/** The two orders of a walk. Each reads only a little ahead of its consumer, so memory is flat. */
import type { Entry } from './entry';
import type { Folder, Step, WalkReader } from './walk-reader';

const READ_AHEAD = 64;
const SIBLINGS_AHEAD = 16;

/** A read that nobody has reached yet may be aborted first. Whoever reaches it still sees that. */
function early<Value>(reading: Promise<Value>): Promise<Value> {
  reading.catch(() => {});
  return reading;
}

/** Each folder's entries as soon as they are read, so a folder that hangs holds up no other. */
export async function* asTheyCome(reader: WalkReader): AsyncGenerator<Entry[]> {
  const due = [reader.top];
  const settled: Promise<Step[]>[] = [];
  let unsettled = 0;
  let wake = (): void => {};

  function startReading(folder: Folder): void {
    const reading = reader.read(folder);
    const settle = (): void => {
      unsettled--;
      settled.push(reading);
      wake();
    };
    unsettled++;
    reading.then(settle, settle);
  }

  while (due.length + unsettled + settled.length > 0) {
    const room = READ_AHEAD - settled.length - (unsettled - reader.stalledCount);
    if (room > 0) due.splice(-room).reverse().forEach(startReading);
    if (settled.length === 0) {
      await new Promise<void>((resolve) => {
        wake = resolve;
        reader.onStalled = resolve;
      });
    }

    const entries: Entry[] = [];
    for (const { entry, folder } of (await settled.shift()) ?? []) {
      if (entry) entries.push(entry);
      if (folder) due.push(folder);
    }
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
    for (const folder of this.unread.splice(this.ahead.length - SIBLINGS_AHEAD).reverse()) {
      this.ahead.push(early(this.reader.read(folder)));
    }
    return new Level(this.reader, (await this.ahead.shift()) ?? []);
  }
}

/** Each folder, then all within it: the order of the tree and of the CSV. */
export async function* depthFirst(reader: WalkReader): AsyncGenerator<Entry[]> {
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
