/** Sorts files of equal size by their contents: first by their two ends, and then by all of them. */

import { engine } from '../../../native/backends/chosen';
import type { FileRange, RangeResult } from '../../../native/engine/contents';
import { inodeAt, mayBeLinkedAt } from '../../../shared/batch';
import { actionErrorNumber, causeOf, type Problem } from '../../../shared/errors';
import { absolutePath } from '../../../shared/paths';
import { type FrozenEntry, pathOf } from './frozen-tree';
import { type RangeReader, rangesOf } from './range-reader';

const END_BYTES = 4096;
/** Opening a file twice costs more than reading this much. */
const MAX_READ_AT_ONCE = 32 * 1024;
const MAX_CACHED = 200_000;

const UNSTABLE = actionErrorNumber('EUNSTABLE');

/** One file, with all the names that the search has for it. */
export interface DistinctFile {
  names: FrozenEntry[];
  path: string;
  size: number;
  /** Of what has been read so far. Undefined if the file could not be read: it equals nothing. */
  hash: string | undefined;
  version: string;
}

/** The hashes of whole files, by absolute path. Each holds while the file has that version. */
export type HashCache = Map<string, { version: string; hash: string }>;

function groupBy<Item>(items: Item[], keyOf: (item: Item) => unknown): Item[][] {
  // Most sets are true copies, and stay together.
  const firstKey = keyOf(items[0]);
  if (items.every((item) => keyOf(item) === firstKey)) return [items];

  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function toFile(names: FrozenEntry[]): DistinctFile {
  const size = names[0].parent.batch.sizes[names[0].at];
  return { names, path: pathOf(names[0]), size, hash: '', version: '' };
}

function distinctFiles(entries: FrozenEntry[]): DistinctFile[] {
  const mayBeLinked = ({ parent, at }: FrozenEntry): boolean => mayBeLinkedAt(parent.batch, at);
  if (!entries.some(mayBeLinked)) return entries.map((entry) => toFile([entry]));

  const inodeOf = ({ parent: { batch }, at }: FrozenEntry): string =>
    `${batch.devices[at]} ${inodeAt(batch, at)}`;
  return groupBy(entries, (entry) => (mayBeLinked(entry) ? inodeOf(entry) : entry)).map(toFile);
}

/** A FUSE or network mount can show a file at a second path, with another device number. */
function joinAliases(files: DistinctFile[]): DistinctFile[] {
  if (files.length === 1 || (files.length === 2 && files[0].version !== files[1].version))
    return files;
  return groupBy(files, (file) => file.version).map((aliases) =>
    aliases.length === 1
      ? aliases[0]
      : { ...aliases[0], names: aliases.flatMap(({ names }) => names) },
  );
}

function endsOf({ path, size }: DistinctFile): FileRange {
  return size <= MAX_READ_AT_ONCE
    ? { path, size, start: 0, length: size }
    : { path, size, start: 0, length: END_BYTES, tail: END_BYTES };
}

function splitByHash(sets: readonly DistinctFile[][]): DistinctFile[][] {
  const split: DistinctFile[][] = [];
  for (const files of sets) {
    for (const equal of groupBy(files, (file) => file.hash))
      if (equal[0].hash !== undefined) split.push(equal);
  }
  return split;
}

/** For a single reader. File systems tend to lay files out in the order of their inodes. */
function inDiskOrder(files: DistinctFile[], { concurrency }: RangeReader): DistinctFile[] {
  if (concurrency > 1) return files;

  const inodeOf = ({ parent: { batch }, at }: FrozenEntry): number =>
    batch.inodesHigh[at] * 2 ** 32 + batch.inodesLow[at];
  return files.sort((left, right) => inodeOf(left.names[0]) - inodeOf(right.names[0]));
}

export class Hasher {
  /** With absolute paths. */
  readonly problems: Problem[] = [];

  constructor(
    private readonly rootPath: string,
    private readonly reader: RangeReader,
    private readonly cache?: HashCache,
  ) {}

  /** Takes sets of entries of one size each, and gives the sets of files with equal contents. */
  async split(
    buckets: readonly FrozenEntry[][],
    onBytes: (bytes: number) => void,
  ): Promise<DistinctFile[][]> {
    const bySize = buckets.map(distinctFiles);
    await this.hashEnds(bySize.filter((files) => files.length > 1).flat(), onBytes);

    const byEnds = splitByHash(bySize).map(joinAliases);
    const undecided = byEnds.filter(
      (files) => files.length > 1 && files[0].size > MAX_READ_AT_ONCE,
    );
    if (undecided.length === 0) return byEnds;

    await this.hashWhole(undecided.flat(), onBytes);
    return splitByHash(byEnds);
  }

  private async hashEnds(files: DistinctFile[], onBytes: (bytes: number) => void): Promise<void> {
    const { hash } = engine().backend.contents;
    const results = await this.reader.run(
      hash,
      inDiskOrder(files, this.reader).map(endsOf),
      onBytes,
    );

    for (let index = 0; index < files.length; index++) {
      const file = files[index];
      const { error, hash, version } = results[index];
      if (error) this.fail(file, error);
      else file.hash = hash;
      file.version = version;
    }
  }

  private async hashWhole(files: DistinctFile[], onBytes: (bytes: number) => void): Promise<void> {
    const unknown = inDiskOrder(
      files.filter((file) => !this.takeFromCache(file)),
      this.reader,
    );
    const ranges = unknown.map(({ path, names: [{ parent, at }] }) =>
      rangesOf(path, { batch: parent.batch, at }),
    );
    const results = await this.reader.run(engine().backend.contents.hash, ranges.flat(), onBytes);

    let next = 0;
    for (const [index, file] of unknown.entries()) {
      const end = next + ranges[index].length;
      this.takeResults(file, results.slice(next, end));
      next = end;
    }
  }

  private takeResults(file: DistinctFile, results: readonly RangeResult[]): void {
    const failed = results.find(({ error, version }) => error || version !== file.version);
    if (failed) {
      this.fail(file, failed.error || UNSTABLE);
      return;
    }

    file.hash = results.map(({ hash }) => hash).join('');
    if (!this.cache || this.cache.size >= MAX_CACHED || results[0].isRecent) return;
    this.cache.set(absolutePath(this.rootPath, file.path), {
      version: file.version,
      hash: file.hash,
    });
  }

  private takeFromCache(file: DistinctFile): boolean {
    const known = this.cache?.get(absolutePath(this.rootPath, file.path));
    if (known?.version === file.version) file.hash = known.hash;
    return known?.version === file.version;
  }

  private fail(file: DistinctFile, error: number): void {
    file.hash = undefined;
    for (const name of file.names) {
      this.problems.push({ path: absolutePath(this.rootPath, pathOf(name)), ...causeOf(error) });
    }
  }
}
