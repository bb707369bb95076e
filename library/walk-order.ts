/** The two orders of a walk. Each reads only a little ahead of its consumer, so memory is flat. */
import type { Entry } from './entry';
import type { WalkFolder, WalkItem, WalkReader } from './walk-reader';

/** How many folders may be read before the consumer has taken them. */
const READ_AHEAD = 64;
/** New reads are allowed this many at a time, since waking the threads costs more than a read. */
const REFILL_COUNT = 16;
const SIBLINGS_AHEAD = 16;

/** Prevents an unhandled rejection when a read is aborted before anyone awaits it. */
function markAsHandled<Value>(read: Promise<Value>): Promise<Value> {
  read.catch(() => {});
  return read;
}

/** Each folder's entries as soon as they are read, so a folder that hangs holds up no other. */
export async function* inArrivalOrder(reader: WalkReader): AsyncGenerator<Entry[]> {
  const finished: Promise<WalkItem[]>[] = [];
  let remaining = 0;
  let taken = 0;
  let wake = (): void => {};

  function request(folder: WalkFolder): void {
    const read = reader.read(folder);
    const finish = (): void => {
      finished.push(read);
      wake();
    };
    remaining++;
    read.then(finish, finish);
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

    if (++taken === REFILL_COUNT || finished.length === 0) {
      reader.allowReads(taken);
      taken = 0;
    }
    yield entries;
  }
}

/** One open folder of a depth-first walk. */
class Level {
  readonly items: Iterator<WalkItem, undefined>;
  private readonly unread: WalkFolder[];
  private readonly ahead: Promise<WalkItem[]>[] = [];

  constructor(
    private readonly reader: WalkReader,
    items: WalkItem[],
  ) {
    this.items = items.values();
    this.unread = items.flatMap(({ folder }) => folder ?? []).reverse();
  }

  async nextSubfolder(): Promise<Level> {
    // The scheduler starts the last request first, which here is the folder that is needed first.
    const folders = this.unread.splice(this.ahead.length - SIBLINGS_AHEAD);
    const reads = folders.map((folder) => markAsHandled(this.reader.read(folder)));
    this.ahead.push(...reads.reverse());
    return new Level(this.reader, (await this.ahead.shift()) ?? []);
  }
}

/** Each folder, then all within it: the order of the tree and of the CSV. */
export async function* depthFirst(reader: WalkReader): AsyncGenerator<Entry[]> {
  reader.allowReads(Number.POSITIVE_INFINITY);
  const stack = [new Level(reader, [{ folder: reader.top }])];
  let entries: Entry[] = [];

  for (let level = stack.at(-1); level; level = stack.at(-1)) {
    const item = level.items.next().value;
    if (!item) stack.pop();
    if (item?.entry) entries.push(item.entry);
    if (!item?.folder) continue;

    yield entries;
    entries = [];
    stack.push(await level.nextSubfolder());
  }
  yield entries;
}
