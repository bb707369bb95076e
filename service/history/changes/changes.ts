/**
 * What grew and shrank, attributed to the entry responsible. A change is listed separately if it is
 * a large enough share of the changes in its folder. Many small ones are merged into one.
 */

import type { Bytes, Measure } from '../../../shared/entry';
import { childPath } from '../../../shared/paths';
import type { Change, ChangeKind, Changes } from '../../../shared/query-results';
import { nameOf, toEntry } from '../../index/tree/entries';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import type { EntryFilter } from '../../index/tree/traverse';
import { filterInSteps, inSlices, OBJECT_WORK, type Steps, sortInSteps } from '../../jobs/steps';
import { reportsNoBlocks } from '../../query/no-blocks';
import type { BaselineMap } from './baseline-map';
import { type ComparedFolder, compareFolders, type Delta, toDelta } from './compare';
import { findNetChanges } from './net';
import { growthOf, isUnknown, type Pair } from './pairs';

const MAX_LISTED_SEPARATELY = 10;
const MIN_SHARE_TO_LIST = 0.1;

export interface ChangesOptions {
  measure: Measure;
  count?: number;
  /** With a filter, nothing is merged: each change whose old or new entry passes it is listed. */
  filter?: EntryFilter;
  /** List by net change, with one line for each move, in place of a line for each changed path. */
  isNet?: boolean;
  signal?: AbortSignal;
}

function largestFirst(measure: Measure): (left: Bytes, right: Bytes) => number {
  const other = measure === 'size' ? 'allocated' : 'size';
  return (left, right) =>
    Math.abs(right[measure]) - Math.abs(left[measure]) ||
    Math.abs(right[other]) - Math.abs(left[other]);
}

/** Merges a folder's small changes into one change of the folder itself, if there are many. */
function* mergeSmall(unsorted: Delta[], self: Delta, measure: Measure): Steps<Delta[]> {
  if (unsorted.length <= MAX_LISTED_SEPARATELY) return unsorted;

  const deltas = yield* sortInSteps(unsorted, largestFirst(measure));
  let rest = 0;
  for (const delta of deltas) {
    rest += Math.abs(delta[measure]);
    yield 1;
  }

  let kept = 0;
  for (; kept < deltas.length; kept++) {
    const bytes = Math.abs(deltas[kept][measure]);
    if (bytes === 0 || bytes < rest * MIN_SHARE_TO_LIST) break;
    rest -= bytes;
  }
  if (deltas.length - kept <= MAX_LISTED_SEPARATELY) return deltas;

  const merged = { ...self, size: 0, allocated: 0, net: { size: 0, allocated: 0 }, parts: 0 };
  for (const { size, allocated, net, parts = 1 } of deltas.splice(kept)) {
    merged.net.size += net.size;
    merged.net.allocated += net.allocated;
    merged.size += size;
    merged.allocated += allocated;
    merged.parts += parts;
    yield 1;
  }
  return [...deltas, merged];
}

function kindFor({ before, after }: Pair, growth: number): ChangeKind {
  if (!before) return 'appeared';
  if (!after) return 'vanished';
  return growth > 0 ? 'grew' : growth < 0 ? 'shrank' : 'unchanged';
}

function toChange(
  baselineMap: BaselineMap,
  delta: Delta,
  measure: Measure,
  ownPath?: string,
): Change {
  const { pair, folderPath, parts, net, moveCounterpartPath } = delta;
  const [tree, ref] = pair.after
    ? [baselineMap.tree, pair.after]
    : [baselineMap.earlier, pair.before as EntryRef];
  const name = nameOf(tree, ref);
  const path = ownPath ?? childPath(folderPath, name);
  const { type, size, allocated, modified, files, folders } = toEntry(tree, ref, path, name);
  const now = pair.after ? { size, allocated, files, folders } : { size: 0, allocated: 0 };
  const entry = { path, name, type, modified, ...now, parts };

  if (isUnknown(baselineMap, pair)) {
    return {
      ...entry,
      change: 'unknown',
      sizeChange: null,
      allocatedChange: null,
      netSizeChange: null,
      netAllocatedChange: null,
    };
  }
  const change = kindFor(pair, delta[measure] || delta.size || delta.allocated);
  return {
    ...entry,
    change,
    sizeChange: delta.size,
    allocatedChange: delta.allocated,
    netSizeChange: net.size,
    netAllocatedChange: net.allocated,
    ...(moveCounterpartPath !== undefined &&
      (pair.after ? { movedFrom: moveCounterpartPath } : { movedTo: moveCounterpartPath })),
  };
}

/** The deltas that `keep` gives, with the many small ones of each folder merged. */
function* mergeByFolder(
  folders: readonly ComparedFolder[],
  keep: (delta: Delta) => Delta[],
  measure: Measure,
): Steps<Delta[]> {
  const merged = new Map<ComparedFolder, Delta[]>();
  function* deltasIn({ contents }: ComparedFolder): Steps<Delta[]> {
    const deltas: Delta[] = [];
    for (const item of contents) {
      deltas.push(...('contents' in item ? (merged.get(item) ?? []) : keep(item)));
      yield OBJECT_WORK;
    }
    return deltas;
  }
  for (const folder of folders.slice(0, -1))
    merged.set(folder, yield* mergeSmall(yield* deltasIn(folder), folder.self, measure));

  // At the top, merge only its own files. Merging its subfolders' changes would hide where they are.
  const top = folders.at(-1);
  if (!top) return [];
  const isOwnFile = ({ pair, folderPath }: Delta): boolean =>
    folderPath === top.path && (pair.after ?? pair.before)?.folder === NO_FOLDER;
  const deltas = yield* deltasIn(top);
  const others = yield* filterInSteps(deltas, (delta) => !isOwnFile(delta));
  return others.concat(
    yield* mergeSmall(yield* filterInSteps(deltas, isOwnFile), top.self, measure),
  );
}

/** The changes below a folder, largest first. */
export function changesIn(
  map: BaselineMap,
  root: FolderId,
  options: ChangesOptions,
): Promise<Changes> {
  return inSlices(findChanges(map, root, options), options.signal);
}

function* findChanges(
  baselineMap: BaselineMap,
  root: FolderId,
  { measure, count, filter, isNet }: ChangesOptions,
): Steps<Changes> {
  const { tree } = baselineMap;
  const rootPath = tree.pathOf(root);
  const rootPair = baselineMap.pairOf(root);
  const growth = growthOf(baselineMap, rootPair);

  const { folders, deltas, unknown } = yield* compareFolders(baselineMap, rootPair, rootPath);
  const { moved, rests } = yield* findNetChanges(baselineMap, rootPair, deltas);
  for (const { size, allocated } of unknown) {
    growth.size -= size;
    growth.allocated -= allocated;
  }

  const passes = ({ pair }: Delta): boolean =>
    !filter || [pair.before, pair.after].some((ref) => ref && filter(ref));
  function keep(delta: Delta): Delta[] {
    if (!isNet) return [delta];
    const net = rests.has(delta) ? rests.get(delta) : delta.net;
    return net ? [{ ...delta, ...net, net }] : [];
  }
  // Without blocks every change is 0 B on disk, and all would be merged as small ones.
  const mergeBy = reportsNoBlocks(tree) ? 'size' : measure;
  // A filter asks about paths, so with one every changed path is listed as it is.
  const found = yield* filter
    ? filterInSteps(deltas, passes)
    : mergeByFolder(folders, keep, mergeBy);

  const describe = (delta: Delta): Change =>
    toChange(
      baselineMap,
      delta,
      measure,
      delta.pair.after === rootPair.after ? rootPath : undefined,
    );
  const growthIn = (change: Change): Bytes => ({
    size: change.sizeChange ?? 0,
    allocated: change.allocatedChange ?? 0,
  });
  const byGrowth = largestFirst(measure);

  function* describeFirst(some: Delta[]): Steps<Change[]> {
    const changes: Change[] = [];
    for (const delta of some.slice(0, count)) {
      changes.push(describe(delta));
      yield OBJECT_WORK;
    }
    return changes;
  }

  const largest = yield* describeFirst(yield* sortInSteps(found, byGrowth));
  const movedLines = isNet && !filter ? moved : [];
  const known = yield* sortInSteps(largest.concat(movedLines), (left, right) =>
    byGrowth(growthIn(left), growthIn(right)),
  );
  const unknownLines = yield* filterInSteps(unknown, passes);
  return {
    root: describe(toDelta(rootPair, '', growth)),
    changes: known.concat(yield* describeFirst(unknownLines)).slice(0, count),
    total: found.length + movedLines.length + unknownLines.length,
  };
}
