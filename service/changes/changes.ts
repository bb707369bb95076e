/**
 * What grew and shrank, put down to the entry responsible. A change stands for itself if it is a
 * fair part of what happened around it. Many small ones become one change of their folder.
 */
import type { Change, ChangeKind, Changes } from '../../shared/answers';
import type { Bytes, Measure } from '../../shared/entry';
import { childPath } from '../../shared/paths';
import { nameOf, toEntry } from '../query/entries';
import { type EntryFilter, TimeSlicer } from '../query/traverse';
import { State } from '../tree/folder-table';
import { type EntryRef, NO_FOLDER } from '../tree/ids';
import type { BaselineMap } from './baseline-map';
import { areFolders, growthOf, isUnknown, knownGrowthOf, type Pair, pairsIn } from './pairs';

const MAX_LISTED_SEPARATELY = 10;
const FAIR_SHARE = 0.1;

interface Culprit extends Bytes {
  pair: Pair;
  /** The folder that holds it. */
  folderPath: string;
  parts?: number;
}

interface Frame {
  self: Culprit & { pair: Required<Pair> };
  path: string;
  due: Pair[];
  culprits: Culprit[];
}

export interface ChangesOptions {
  measure: Measure;
  count?: number;
  /** With one, each change that passes on either side is listed by itself. */
  filter?: EntryFilter;
  signal?: AbortSignal;
}

function largestFirst(measure: Measure): (left: Bytes, right: Bytes) => number {
  const other = measure === 'size' ? 'allocated' : 'size';
  return (left, right) =>
    Math.abs(right[measure]) - Math.abs(left[measure]) ||
    Math.abs(right[other]) - Math.abs(left[other]);
}

function foldSmall(culprits: Culprit[], self: Culprit, measure: Measure): Culprit[] {
  if (culprits.length <= MAX_LISTED_SEPARATELY) return culprits;

  culprits.sort(largestFirst(measure));
  let rest = culprits.reduce((sum, culprit) => sum + Math.abs(culprit[measure]), 0);
  let kept = 0;
  for (; kept < culprits.length; kept++) {
    const bytes = Math.abs(culprits[kept][measure]);
    if (bytes === 0 || bytes < rest * FAIR_SHARE) break;
    rest -= bytes;
  }
  if (culprits.length - kept <= MAX_LISTED_SEPARATELY) return culprits;

  const folded = { ...self, size: 0, allocated: 0, parts: 0 };
  for (const { size, allocated, parts = 1 } of culprits.splice(kept)) {
    folded.size += size;
    folded.allocated += allocated;
    folded.parts += parts;
  }
  return [...culprits, folded];
}

function kindFor({ before, after }: Pair, growth: number): ChangeKind {
  if (!before) return 'appeared';
  if (!after) return 'vanished';
  return growth > 0 ? 'grew' : growth < 0 ? 'shrank' : 'unchanged';
}

function toChange(map: BaselineMap, culprit: Culprit, measure: Measure, ownPath?: string): Change {
  const { pair, folderPath, parts } = culprit;
  const [tree, ref] = pair.after ? [map.tree, pair.after] : [map.earlier, pair.before as EntryRef];
  const name = nameOf(tree, ref);
  const path = ownPath ?? childPath(folderPath, name);
  const { type, size, allocated, modified, files, folders } = toEntry(tree, ref, path, name);
  const now = pair.after ? { size, allocated, files, folders } : { size: 0, allocated: 0 };
  const entry = { path, name, type, modified, ...now, parts };

  if (isUnknown(map, pair)) {
    return { ...entry, change: 'unknown', sizeChange: null, allocatedChange: null };
  }
  const change = kindFor(pair, culprit[measure] || culprit.size || culprit.allocated);
  return { ...entry, change, sizeChange: culprit.size, allocatedChange: culprit.allocated };
}

/** Folders that the scan has not reached yet are passed over. */
export async function changesIn(
  map: BaselineMap,
  root: number,
  { measure, count, filter, signal }: ChangesOptions,
): Promise<Changes> {
  const { tree } = map;
  const slicer = new TimeSlicer(signal);
  const rootPath = tree.pathOf(root);
  const rootPair = { before: map.counterpartOf(tree.entryOf(root)), after: tree.entryOf(root) };
  const top: Culprit = { pair: rootPair, folderPath: '', ...knownGrowthOf(map, rootPair) };
  const unknown: Culprit[] = [];
  let found: Culprit[] = [];

  const open: Frame[] = [];
  function enter(pair: Required<Pair>, folderPath: string, path: string): void {
    const self = { pair, folderPath, size: 0, allocated: 0 };
    const isRead = tree.has(pair.after.folder, State.Listed);
    open.push({ self, path, due: isRead ? pairsIn(map, pair).reverse() : [], culprits: [] });
  }

  function leave({ self, path, culprits }: Frame): void {
    const parent = open.at(-1);
    if (parent) {
      const kept = filter ? culprits : foldSmall(culprits, self, measure);
      for (const culprit of kept) parent.culprits.push(culprit);
      return;
    }

    // To blame the root for what happened in its folders would tell nobody anything.
    const isLooseFile = ({ pair, folderPath }: Culprit): boolean =>
      !filter && folderPath === path && (pair.after ?? pair.before)?.folder === NO_FOLDER;
    found = culprits
      .filter((culprit) => !isLooseFile(culprit))
      .concat(foldSmall(culprits.filter(isLooseFile), self, measure));
  }

  if (areFolders(rootPair) && !isUnknown(map, rootPair)) enter(rootPair, '', rootPath);
  for (let frame = open.at(-1); frame; frame = open.at(-1)) {
    const pair = frame.due.pop();
    if (!pair) {
      open.pop();
      leave(frame);
    } else if (areFolders(pair) && !isUnknown(map, pair)) {
      enter(pair, frame.path, childPath(frame.path, nameOf(tree, pair.after)));
      if (slicer.isDue(tree.table.count[pair.after.folder])) await slicer.pause();
    } else if (!filter || [pair.before, pair.after].some((ref) => ref && filter(ref))) {
      const culprit = { pair, folderPath: frame.path, ...growthOf(map, pair) };
      (isUnknown(map, pair) ? unknown : frame.culprits).push(culprit);
    }
  }

  const describe = (culprit: Culprit): Change =>
    toChange(map, culprit, measure, culprit.pair.after === rootPair.after ? rootPath : undefined);
  const listed = found.sort(largestFirst(measure)).concat(unknown).slice(0, count);
  return { root: describe(top), changes: listed.map(describe) };
}
