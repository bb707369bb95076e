/** Sorts files of equal size by their contents: first by their two ends, and then by all of them. */
import type { FileRange, RangeResult } from '../../native/contents';
import { engine } from '../../native/engine';
import { inodeAt, mayBeLinkedAt } from '../../shared/batch';
import { actionErrorNumber, causeOf, type Problem } from '../../shared/errors';
import { absolutePath } from '../../shared/paths';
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

/** Items without a key are left out. */
function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== undefined && !groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}

function distinctFiles(entries: readonly FrozenEntry[]): DistinctFile[] {
  const byInode = groupBy(entries, (entry) => {
    const [{ batch }, at] = [entry.parent, entry.at];
    return mayBeLinkedAt(batch, at) ? `${batch.devices[at]} ${inodeAt(batch, at)}` : entry;
  });
  return byInode.map((names) => {
    const size = names[0].parent.batch.sizes[names[0].at];
    return { names, path: pathOf(names[0]), size, hash: '', version: '' };
  });
}

/** A FUSE or network mount can show a file at a second path, with another device number. */
function joinAliases(files: DistinctFile[]): DistinctFile[] {
  if (files.length === 1) return files;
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
  return sets.flatMap((files) => groupBy(files, (file) => file.hash));
}

/** File systems tend to lay files out in the order of their inodes. */
function inDiskOrder(files: DistinctFile[]): DistinctFile[] {
  const inodeOf = ({ names: [{ parent, at }] }: DistinctFile): number =>
    parent.batch.inodesHigh[at] * 2 ** 32 + parent.batch.inodesLow[at];
  return files.sort((left, right) => inodeOf(left) - inodeOf(right));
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
    const results = await this.reader.run(hash, inDiskOrder(files).map(endsOf), onBytes);

    for (const [index, file] of files.entries()) {
      const { error, hash, version } = results[index];
      if (error) this.fail(file, error);
      else Object.assign(file, { hash, version });
    }
  }

  private async hashWhole(files: DistinctFile[], onBytes: (bytes: number) => void): Promise<void> {
    const unknown = inDiskOrder(files.filter((file) => !this.takeFromCache(file)));
    const ranges = unknown.map(({ path, size }) => rangesOf(path, size));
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
