/** Walks two scans side by side, and collects the paths that differ. */

import type { Bytes } from '../../../shared/entry';
import { childPath } from '../../../shared/paths';
import { nameOf } from '../../index/tree/entries';
import { State } from '../../index/tree/folder-table';
import { OBJECT_WORK, type Steps } from '../../jobs/steps';
import type { BaselineMap } from './baseline-map';
import { areFolders, growthOf, isUnknown, type Pair, pairsIn } from './pairs';

/** One changed path, and by how many bytes it grew. */
export interface Delta extends Bytes {
  pair: Pair;
  /** The path of the entry's parent folder. */
  folderPath: string;
  /** The growth without what has moved, and without hard links to files that were there already. */
  net: Bytes;
  /** Where most of its moved bytes have come from, or gone to. */
  moveCounterpartPath?: string;
  /** Set for the sum of several small changes in a folder. */
  parts?: number;
}

/** A folder that both scans have, with something in it that differs. */
export interface ComparedFolder {
  self: Delta;
  path: string;
  /** In tree order. */
  contents: (Delta | ComparedFolder)[];
}

export interface Comparison {
  /** Each folder after those within it, so the last is the one that was asked for. */
  folders: ComparedFolder[];
  /** All in the folders' contents. */
  deltas: Delta[];
  /** What one of the scans has not read. */
  unknown: Delta[];
}

export function toDelta(pair: Pair, folderPath: string, growth: Bytes): Delta {
  return { pair, folderPath, ...growth, net: growth };
}

/** Folders that the scan has not read yet are skipped. */
export function* compareFolders(map: BaselineMap, top: Pair, topPath: string): Steps<Comparison> {
  const { tree } = map;

  const comparison: Comparison = { folders: [], deltas: [], unknown: [] };
  const stack: (ComparedFolder & { pending: Pair[] })[] = [];

  function* enter(pair: Required<Pair>, folderPath: string, path: string): Steps {
    const self = toDelta(pair, folderPath, { size: 0, allocated: 0 });
    const pending = tree.has(pair.after.folder, State.Listed) ? yield* pairsIn(map, pair) : [];
    stack.push({ self, path, pending: pending.reverse(), contents: [] });
  }

  if (areFolders(top) && !isUnknown(map, top)) yield* enter(top, '', topPath);
  for (let folder = stack.at(-1); folder; folder = stack.at(-1)) {
    yield OBJECT_WORK;
    const pair = folder.pending.pop();
    if (!pair) {
      stack.pop();
      if (folder.contents.length === 0) continue;
      comparison.folders.push(folder);
      stack.at(-1)?.contents.push(folder);
    } else if (isUnknown(map, pair)) {
      comparison.unknown.push(toDelta(pair, folder.path, growthOf(map, pair)));
    } else if (areFolders(pair)) {
      yield* enter(pair, folder.path, childPath(folder.path, nameOf(tree, pair.after)));
    } else {
      const delta = toDelta(pair, folder.path, growthOf(map, pair));
      comparison.deltas.push(delta);
      folder.contents.push(delta);
    }
  }
  return comparison;
}
