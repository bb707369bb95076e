import { engine } from '../native/backends/chosen';
import { checkedPath } from '../native/backends/open-root';
import { readOnce } from '../native/engine/read-once';
import { DEFAULT_READ_OPTIONS, type ReadResult, unpack } from '../native/engine/reader';
import { nameAt, type Position } from '../shared/batch';
import { readError } from '../shared/errors';
import { absolutePath } from '../shared/paths';
import { type Attribute, type Entry, entryMaker } from './entry';
import { readerOptionsFor, type ScanDirOptions } from './options';

/** One folder's entries. They stay packed, and an object is made for each one that is asked for. */
export interface Listing<Wanted extends Attribute = Attribute> extends Iterable<Entry<Wanted>> {
  /** The folder's absolute path. */
  readonly path: string;
  readonly length: number;
  /** As for an array, a negative index counts from the end. */
  at(index: number): Entry<Wanted> | undefined;
}

/** @internal */
export function toListing(path: string, result: ReadResult, options: ScanDirOptions): Listing {
  if (result.error) throw readError(result.error, path);

  const { batch, start, end } = result;
  const makeEntry = entryMaker(options.attributes);

  function entryAt(at: Position): Entry {
    const name = nameAt(batch, at);
    return makeEntry(batch, at, name, absolutePath(path, name));
  }

  return {
    path,
    length: end - start,
    at(index) {
      const at = Math.trunc(index) + (index < 0 ? end : start);
      return at >= start && at < end ? entryAt(at) : undefined;
    },
    *[Symbol.iterator]() {
      for (let at = start; at < end; at++) yield entryAt(at);
    },
  };
}

/** Reads one folder off the JavaScript thread. It gives all of its entries, or one error. */
export async function scanDir<Wanted extends Attribute = Attribute>(
  path: string,
  options: ScanDirOptions<Wanted> = {},
): Promise<Listing<Wanted>> {
  const absolute = checkedPath(path);
  const readerOptions = { ...readerOptionsFor(options), signal: options.signal };
  const root = engine().backend.createRoot(absolute);

  try {
    return toListing(absolute, await readOnce(root, '', readerOptions), options);
  } finally {
    root.close();
  }
}

/** As `scanDir`, but on this thread. Nothing can interrupt it once it has begun. */
export function scanDirSync<Wanted extends Attribute = Attribute>(
  path: string,
  options: ScanDirOptions<Wanted> = {},
): Listing<Wanted> {
  options.signal?.throwIfAborted();
  const absolute = checkedPath(path);
  const readOptions = { ...DEFAULT_READ_OPTIONS, ...readerOptionsFor(options) };
  const root = engine().backend.createRoot(absolute);

  try {
    return toListing(absolute, unpack(root.readSync(readOptions))[0], options);
  } finally {
    root.close();
  }
}
