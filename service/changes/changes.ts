/**
 * What grew and shrank, attributed to the entry responsible. A change is listed separately if it is
 * a large enough share of the changes in its folder. Many small ones are merged into one.
 */

import type { Bytes, Measure } from '../../shared/entry';
import { childPath } from '../../shared/paths';
import type { Change, ChangeKind, Changes } from '../../shared/query-results';
import { nameOf, toEntry } from '../query/entries';
import { reportsNoBlocks } from '../query/no-blocks';
import { TimeSlicer } from '../query/time-slicer';
import type { EntryFilter } from '../query/traverse';
import { State } from '../tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../tree/ids';
import type { BaselineMap } from './baseline-map';
import { areFolders, growthOf, isUnknown, knownGrowthOf, type Pair, pairsIn } from './pairs';

const MAX_LISTED_SEPARATELY = 10;
const MIN_SHARE_TO_LIST = 0.1;

/** One changed path, and by how many bytes it grew. */
interface Delta extends Bytes {
  pair: Pair;
  /** The path of the entry's parent folder. */
  folderPath: string;
  parts?: number;
}

/** A folder on the stack of the depth-first comparison, and the changes found in it so far. */
interface ComparedFolder {
  self: Delta & { pair: Required<Pair> };
  path: string;
  pendingPairs: Pair[];
  deltas: Delta[];
}

export interface ChangesOptions {
  measure: Measure;
  count?: number;
  /** With a filter, nothing is merged: each change whose old or new entry passes it is listed. */
  filter?: EntryFilter;
  signal?: AbortSignal;
}

function largestFirst(measure: Measure): (left: Bytes, right: Bytes) => number {
  const other = measure === 'size' ? 'allocated' : 'size';
  return (left, right) =>
    Math.abs(right[measure]) - Math.abs(left[measure]) ||
    Math.abs(right[other]) - Math.abs(left[other]);
}

/** Merges a folder's small changes into one change of the folder itself, if there are many. */
function mergeSmall(deltas: Delta[], self: Delta, measure: Measure): Delta[] {
  if (deltas.length <= MAX_LISTED_SEPARATELY) return deltas;

  deltas.sort(largestFirst(measure));
  let rest = deltas.reduce((sum, delta) => sum + Math.abs(delta[measure]), 0);
  let kept = 0;
  for (; kept < deltas.length; kept++) {
    const bytes = Math.abs(deltas[kept][measure]);
    if (bytes === 0 || bytes < rest * MIN_SHARE_TO_LIST) break;
    rest -= bytes;
  }
  if (deltas.length - kept <= MAX_LISTED_SEPARATELY) return deltas;

  const merged = { ...self, size: 0, allocated: 0, parts: 0 };
  for (const { size, allocated, parts = 1 } of deltas.splice(kept)) {
    merged.size += size;
    merged.allocated += allocated;
    merged.parts += parts;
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
  const { pair, folderPath, parts } = delta;
  const [tree, ref] = pair.after
    ? [baselineMap.tree, pair.after]
    : [baselineMap.earlier, pair.before as EntryRef];
  const name = nameOf(tree, ref);
  const path = ownPath ?? childPath(folderPath, name);
  const { type, size, allocated, modified, files, folders } = toEntry(tree, ref, path, name);
  const now = pair.after ? { size, allocated, files, folders } : { size: 0, allocated: 0 };
  const entry = { path, name, type, modified, ...now, parts };

  if (isUnknown(baselineMap, pair)) {
    return { ...entry, change: 'unknown', sizeChange: null, allocatedChange: null };
  }
  const change = kindFor(pair, delta[measure] || delta.size || delta.allocated);
  return { ...entry, change, sizeChange: delta.size, allocatedChange: delta.allocated };
}

/**
 * The changes below a folder, largest first. Folders that the scan has not read yet are skipped.
 */
export async function changesIn(
  baselineMap: BaselineMap,
  root: FolderId,
  { measure, count, filter, signal }: ChangesOptions,
): Promise<Changes> {
  const { tree } = baselineMap;
  const slicer = new TimeSlicer(signal);
  const rootPath = tree.pathOf(root);
  const rootPair = {
    before: baselineMap.counterpartOf(tree.entryOf(root)),
    after: tree.entryOf(root),
  };
  const rootDelta: Delta = {
    pair: rootPair,
    folderPath: '',
    ...knownGrowthOf(baselineMap, rootPair),
  };
  // Without blocks every change is 0 B on disk, and all would be merged as small ones.
  const mergeBy = reportsNoBlocks(tree) ? 'size' : measure;
  const unknown: Delta[] = [];
  let found: Delta[] = [];

  const stack: ComparedFolder[] = [];
  function enter(pair: Required<Pair>, folderPath: string, path: string): void {
    const self = { pair, folderPath, size: 0, allocated: 0 };
    const isRead = tree.has(pair.after.folder, State.Listed);
    stack.push({
      self,
      path,
      pendingPairs: isRead ? pairsIn(baselineMap, pair).reverse() : [],
      deltas: [],
    });
  }

  function leave({ self, path, deltas }: ComparedFolder): void {
    const parent = stack.at(-1);
    if (parent) {
      const kept = filter ? deltas : mergeSmall(deltas, self, mergeBy);
      for (const delta of kept) parent.deltas.push(delta);
      return;
    }

    // At the root, merge only its own files. Merging its subfolders' changes would hide where they
    // are.
    const isFileInRoot = ({ pair, folderPath }: Delta): boolean =>
      !filter && folderPath === path && (pair.after ?? pair.before)?.folder === NO_FOLDER;
    found = deltas
      .filter((delta) => !isFileInRoot(delta))
      .concat(mergeSmall(deltas.filter(isFileInRoot), self, mergeBy));
  }

  if (areFolders(rootPair) && !isUnknown(baselineMap, rootPair)) enter(rootPair, '', rootPath);
  for (let frame = stack.at(-1); frame; frame = stack.at(-1)) {
    const pair = frame.pendingPairs.pop();
    if (!pair) {
      stack.pop();
      leave(frame);
    } else if (areFolders(pair) && !isUnknown(baselineMap, pair)) {
      enter(pair, frame.path, childPath(frame.path, nameOf(tree, pair.after)));
      if (slicer.shouldPause(tree.table.count[pair.after.folder])) await slicer.pause();
    } else if (!filter || [pair.before, pair.after].some((ref) => ref && filter(ref))) {
      const delta = { pair, folderPath: frame.path, ...growthOf(baselineMap, pair) };
      (isUnknown(baselineMap, pair) ? unknown : frame.deltas).push(delta);
    }
  }

  const describe = (delta: Delta): Change =>
    toChange(
      baselineMap,
      delta,
      measure,
      delta.pair.after === rootPair.after ? rootPath : undefined,
    );
  const listed = found.sort(largestFirst(measure)).concat(unknown).slice(0, count);
  return { root: describe(rootDelta), changes: listed.map(describe) };
}
