/** One search for duplicates: by size from the index, then by contents, and then whole folders. */
import { setMaxListeners } from 'node:events';
import type { Problem } from '../../../shared/errors';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { bucketsBySize, foldersToCompare, isOffered } from './candidates';
import { numberFolders } from './equal-folders';
import {
  type FrozenEntry,
  type FrozenFolder,
  type FrozenTree,
  freezeTree,
  numberOf,
} from './frozen-tree';
import { Groups } from './groups';
import { type DistinctFile, type HashCache, Hasher } from './hasher';
import { RangeReader, type ReaderOptions } from './range-reader';
import { Storage } from './storage';
import { Symlinks } from './symlinks';

/** Buckets are read together up to these limits. A hard disk gets more, to read them in its order. */
const PORTION = { files: 256, bytes: 64 * 2 ** 20 };
const ORDERED_PORTION = { files: 16_384, bytes: 2 ** 30 };

export interface SearchOptions extends ReaderOptions {
  /** In bytes. Empty files and folders are never duplicates. */
  minSize: number;
  /** Show equal folders as one group, in place of their files. */
  foldsFolders: boolean;
  looksInsideProtected: boolean;
  cache?: HashCache;
  /** Takes the part that is done, from 0 to 1. */
  onProgress?(fraction: number): void;
}

interface Portion {
  buckets: FrozenEntry[][];
  files: number;
  bytes: number;
}

function* inPortions(buckets: Iterable<FrozenEntry[]>, limits: typeof PORTION): Generator<Portion> {
  let portion: Portion = { buckets: [], files: 0, bytes: 0 };
  for (const bucket of buckets) {
    const [{ parent, at }] = bucket;
    const bytes = bucket.length * parent.batch.sizes[at];
    const fits =
      portion.files + bucket.length <= limits.files && portion.bytes + bytes <= limits.bytes;
    if (!fits && portion.files > 0) {
      yield portion;
      portion = { buckets: [], files: 0, bytes: 0 };
    }

    portion.buckets.push(bucket);
    portion.files += bucket.length;
    portion.bytes += bytes;
  }
  yield portion;
}

export class DuplicateSearch {
  /** It fills as the search runs, and keeps what it has if the search is aborted. */
  readonly groups: Groups;

  private readonly storage: Storage;
  private readonly symlinks: Symlinks;
  private readonly hasher: Hasher;
  private readonly minSize: number;
  /** By entry number. Equal entries have the same, and one that equals no other has 0. */
  private readonly contentIds: Uint32Array;
  private lastContentId = 0;

  private constructor(
    tree: Tree,
    private readonly frozen: FrozenTree,
    private readonly reader: RangeReader,
    private readonly options: SearchOptions,
  ) {
    this.minSize = Math.max(options.minSize, 1);
    this.contentIds = new Uint32Array(frozen.entryCount);
    this.storage = new Storage(tree.rootPath, frozen.entryCount);
    this.symlinks = new Symlinks(tree);
    this.groups = new Groups(tree, this.storage, this.symlinks, options.looksInsideProtected);
    this.hasher = new Hasher(tree.rootPath, reader, options.cache);
  }

  /** Takes the tree of a scan that has kept every entry, with its totals up to date. */
  static async prepare(
    tree: Tree,
    root: FolderId,
    options: SearchOptions,
  ): Promise<DuplicateSearch> {
    const frozen = await freezeTree(tree, root, options.looksInsideProtected);
    return new DuplicateSearch(
      tree,
      frozen,
      await RangeReader.open(tree.rootPath, options),
      options,
    );
  }

  /** The files that could not be read, with absolute paths. */
  get problems(): readonly Problem[] {
    return this.hasher.problems;
  }

  get protectedCount(): number {
    return this.frozen.protectedCount;
  }

  async run(): Promise<void> {
    const { frozen, minSize } = this;
    const { foldsFolders, signal, onProgress } = this.options;
    const compared = foldsFolders ? foldersToCompare(frozen, minSize) : new Set<FrozenFolder>();
    const { buckets, bytes } = await bucketsBySize(frozen, compared, minSize, signal);

    if (bytes > 0 || compared.size > 0) await this.symlinks.followAll(signal);

    let doneBytes = 0;
    const advance = (more: number): void => {
      doneBytes += more;
      onProgress?.(Math.min(doneBytes / (bytes || 1), 1));
    };

    // The loops share one iterator, so each portion is read once.
    const { concurrency } = this.reader;
    const portions = inPortions(buckets, concurrency === 1 ? ORDERED_PORTION : PORTION);
    if (signal) setMaxListeners(0, signal);
    await Promise.all(
      Array.from({ length: concurrency }, async () => {
        for (const portion of portions) await this.readPortion(portion, advance);
      }),
    );

    if (compared.size > 0) await this.addEqualFolders(compared);
  }

  private async readPortion(portion: Portion, advance: (bytes: number) => void): Promise<void> {
    let unreadBytes = portion.bytes;
    const sets = await this.hasher.split(portion.buckets, (bytes) => {
      unreadBytes -= bytes;
      advance(bytes);
    });

    const repeated = sets.filter((files) => files.length > 1 || files[0].names.length > 1);
    await this.storage.add(repeated);
    for (const files of repeated) this.addEqualFiles(files);
    advance(unreadBytes);
  }

  private addEqualFiles(files: readonly DistinctFile[]): void {
    const offered: FrozenEntry[] = [];
    this.lastContentId++;

    for (const { names, size } of files) {
      for (const name of names) {
        this.contentIds[numberOf(name)] = this.lastContentId;
        if (size >= this.minSize && !name.parent.isProtected) offered.push(name);
      }
    }
    this.groups.add(offered);
  }

  private async addEqualFolders(compared: ReadonlySet<FrozenFolder>): Promise<void> {
    const { signal } = this.options;
    await numberFolders(this.frozen, compared, this.contentIds, signal);
    await numberFolders(this.frozen, compared, this.storage.ids, signal);

    const sets = new Map<string, FrozenFolder[]>();
    for (const folder of compared) {
      const id =
        folder.self && isOffered(folder, this.minSize) ? this.contentIds[numberOf(folder.self)] : 0;
      if (id === 0) continue;

      const key = `${id} ${this.symlinks.exitsOf(folder)}`;
      if (!sets.get(key)?.push(folder)) sets.set(key, [folder]);
    }
    await this.groups.addFolders([...sets.values()], signal);
  }
}
