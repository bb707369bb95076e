/** What may have a duplicate, going by the index alone. */
import { TimeSlicer } from '../../jobs/time-slicer';
import { argsort } from '../../query/rows/argsort';
import { type FrozenEntry, type FrozenFolder, type FrozenTree, isLocalFile } from './frozen-tree';

/** Whether a folder may be offered, with all that it holds. */
export function isOffered(folder: FrozenFolder, minSize: number): boolean {
  const { self, isPartOfParent, isComplete, size } = folder;
  const standsAlone = self !== undefined && !self.parent.isProtected && !isPartOfParent;
  return standsAlone && isComplete && size >= minSize;
}

/** The folders that agree with another in size and number of entries, and all within them. */
export function foldersToCompare({ folders }: FrozenTree, minSize: number): Set<FrozenFolder> {
  const firstByShape = new Map<string, FrozenFolder>();
  const compared = new Set<FrozenFolder>();

  for (const folder of folders.filter((one) => isOffered(one, minSize))) {
    const shape = `${folder.size} ${folder.items}`;
    const first = firstByShape.get(shape);
    if (first) compared.add(first).add(folder);
    else firstByShape.set(shape, folder);
  }

  for (const folder of folders)
    if (folder.self && compared.has(folder.self.parent)) compared.add(folder);
  return compared;
}

export interface SizeBuckets {
  /** Of all their files. */
  bytes: number;
  /** The files of each size that several have. Those that could free most come first. */
  buckets: Iterable<FrozenEntry[]>;
}

/** Until a bucket's turn, its files are only numbers in arrays. Empty files are left out. */
export async function bucketsBySize(
  { folders, entryCount }: FrozenTree,
  compared: ReadonlySet<FrozenFolder>,
  minSize: number,
  signal?: AbortSignal,
): Promise<SizeBuckets> {
  const slicer = new TimeSlicer(signal);
  const sizes = new Float64Array(entryCount);
  const folderIndexes = new Uint32Array(entryCount);
  const positions = new Uint32Array(entryCount);
  let count = 0;

  for (const [index, folder] of folders.entries()) {
    const { batch, start, end, isProtected } = folder;
    const least = compared.has(folder) ? 1 : isProtected ? Number.POSITIVE_INFINITY : minSize;
    for (let at = start; at < end; at++) {
      if (batch.sizes[at] < least || !isLocalFile(folder, at)) continue;
      sizes[count] = batch.sizes[at];
      folderIndexes[count] = index;
      positions[count++] = at;
    }
    if (slicer.shouldPause(end - start)) await slicer.pause();
  }

  await slicer.pause();
  const order = argsort(sizes.subarray(0, count), false);
  const entryAt = (rank: number): FrozenEntry => ({
    parent: folders[folderIndexes[order[rank]]],
    at: positions[order[rank]],
  });
  await slicer.pause();

  const runs: { first: number; after: number; mostFreed: number }[] = [];
  let bytes = 0;
  for (let first = 0, after = 1; first < count; first = after++) {
    while (after < count && sizes[order[after]] === sizes[order[first]]) after++;
    if (after - first === 1) continue;

    const { parent, at } = entryAt(first);
    runs.push({ first, after, mostFreed: parent.batch.allocated[at] * (after - first - 1) });
    bytes += sizes[order[first]] * (after - first);
  }
  runs.sort((left, right) => right.mostFreed - left.mostFreed);

  function* buckets(): Generator<FrozenEntry[]> {
    for (const { first, after } of runs) {
      const bucket: FrozenEntry[] = [];
      for (let rank = first; rank < after; rank++) bucket.push(entryAt(rank));
      yield bucket;
    }
  }
  return { bytes, buckets: buckets() };
}
