/** What has happened to an item between two surveys of it. */

import { isSameEntry } from '../../../native/engine/identity';
import type { MountMap } from '../../../native/engine/mounts';
import { type EntryAt, Flag, isFolderAt, modifiedAt, nameAt } from '../../../shared/batch';
import { absolutePath, childPath } from '../../../shared/paths';
import { hasSameName } from '../../index/tree/pairing';
import type { SurveyedItem } from './survey';

export interface ItemDifference {
  /** An entry has come, gone or been replaced. */
  hasOtherEntries: boolean;
  /** The absolute paths of files that are the same ones, with another size or time. */
  written: string[];
}

function isSame(earlier: EntryAt, later: EntryAt, mounts: MountMap): boolean {
  const [old, now] = [earlier.batch, later.batch];
  const isMountAsBefore = ((old.flags[earlier.at] ^ now.flags[later.at]) & Flag.Mount) === 0;
  if (!isMountAsBefore || !hasSameName(old, earlier.at, now, later.at)) return false;

  // Without stable inodes a folder has only its time, which any temporary file changes. Its entries
  // are compared instead.
  const hasStableInodes = mounts.hasStableInodes(now.devices[later.at]);
  const areFolders = isFolderAt(old, earlier.at) && isFolderAt(now, later.at);
  return (areFolders && !hasStableInodes) || isSameEntry(earlier, later, hasStableInodes);
}

function wasWritten({ batch: old, at: oldAt }: EntryAt, { batch, at }: EntryAt): boolean {
  if (isFolderAt(batch, at)) return false;
  return (
    old.sizes[oldAt] !== batch.sizes[at] ||
    !Object.is(modifiedAt(old, oldAt), modifiedAt(batch, at))
  );
}

export function compareItems(
  earlier: SurveyedItem,
  later: SurveyedItem,
  mounts: MountMap,
): ItemDifference {
  const difference: ItemDifference = {
    hasOtherEntries:
      earlier.folders.length !== later.folders.length || !earlier.self !== !later.self,
    written: [],
  };

  function compare(before: EntryAt, after: EntryAt, pathOf: () => string): void {
    if (!isSame(before, after, mounts)) difference.hasOtherEntries = true;
    else if (wasWritten(before, after))
      difference.written.push(absolutePath(later.rootPath, pathOf()));
  }

  if (earlier.self && later.self) compare(earlier.self, later.self, () => later.path);
  const listings = new Map(earlier.folders.map(({ folder, listing }) => [folder.path, listing]));

  for (const { folder, listing } of later.folders) {
    const { batch, start, end } = listing;
    const old = listings.get(folder.path);
    if (!old || old.end - old.start !== end - start) {
      difference.hasOtherEntries = true;
      continue;
    }

    for (let at = start; at < end; at++) {
      const before = { batch: old.batch, at: old.start + at - start };
      compare(before, { batch, at }, () => childPath(folder.path, nameAt(batch, at)));
    }
  }
  return difference;
}
