/**
 * A survey is a fresh reading of some entries and all within them. "This frees", the review and
 * deleting all work from one, so none of them depends on how current the index is.
 */

import { engine } from '../../../native/backends/chosen';
import type { RootHandle } from '../../../native/engine/backend';
import { MountMap } from '../../../native/engine/mounts';
import type { Matcher } from '../../../native/engine/patterns';
import { EntryClassifier, isPartlyLocal } from '../../../native/engine/rules';
import {
  type EntryAt,
  Flag,
  isFolderAt,
  type Listing,
  nameAt,
  type Position,
} from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { causeOf, type Problem } from '../../../shared/errors';
import { absolutePath, childPath, pathBelow, segmentsOf } from '../../../shared/paths';
import {
  describeAll,
  type FoundFolder,
  type ReadLimits,
  readTrees,
} from '../../index/scan/read-trees';

export interface SurveyRoot {
  /** Absolute. */
  path: string;
  handle: RootHandle;
}

export interface SurveyedFolder {
  folder: FoundFolder;
  listing: Listing & { error: number };
}

export interface SurveyedItem {
  rootPath: string;
  /** From `rootPath`. */
  path: string;
  absolute: string;
  /** Absent if it could not be found. `problems` then says why. */
  self?: EntryAt;
  /** For a folder: its own listing, and those of the folders below it, parents first. */
  folders: SurveyedFolder[];
  /** With absolute paths. */
  problems: Problem[];
}

export interface SurveyOptions extends ReadLimits {
  /** Takes an entry's name and its absolute path. */
  exclude?: Matcher;
  crossMounts?: boolean;
  /** Do not enter a path that is itself a mount. */
  skipsMountedItems?: boolean;
  /** Takes how many more entries have been read. */
  onProgress?(entries: number): void;
}

/** The paths must not lie within each other. */
export async function survey(
  root: SurveyRoot,
  paths: readonly string[],
  { exclude, crossMounts = false, skipsMountedItems, onProgress, ...limits }: SurveyOptions = {},
): Promise<SurveyedItem[]> {
  const described = await describeAll(root.handle, paths, limits);
  const itemsByFolder = new Map<FoundFolder | undefined, SurveyedItem>();

  function report(item: SurveyedItem, path: string, error: number): void {
    item.problems.push({ path: absolutePath(root.path, path), ...causeOf(error) });
  }

  const items = paths.map((path, index) => {
    const { batch, start: at, error } = described[index];
    const absolute = absolutePath(root.path, path);
    const item: SurveyedItem = { rootPath: root.path, path, absolute, folders: [], problems: [] };

    if (error) report(item, path, error);
    else item.self = { batch, at };
    const isOnlyInCloud = batch.flags[at] & Flag.Cloud && !isPartlyLocal(batch, at);
    const isSkipped = isOnlyInCloud || (skipsMountedItems && batch.flags[at] & Flag.Mount);
    if (!error && isFolderAt(batch, at) && !isSkipped) itemsByFolder.set({ batch, at, path }, item);
    return item;
  });

  const matcher: Matcher | undefined =
    exclude && ((name, path) => exclude(name, absolutePath(root.path, path)));
  const rules = { excludeFolders: matcher, excludeFiles: matcher, crossMounts, isMeasuring: true };
  const classifier = new EntryClassifier(rules, new MountMap(root.path));
  const tops = [...itemsByFolder.keys()] as FoundFolder[];

  await readTrees(
    root.handle,
    tops,
    classifier,
    { ...limits, created: true },
    (folder, listing) => {
      const item = (itemsByFolder.get(folder) ?? itemsByFolder.get(folder.parent)) as SurveyedItem;
      itemsByFolder.set(folder, item);
      item.folders.push({ folder, listing });

      const { batch, start, end, error } = listing;
      if (error) report(item, folder.path, error);
      for (let at = start; at < end; at++) {
        if (batch.errors[at])
          report(item, childPath(folder.path, nameAt(batch, at)), batch.errors[at]);
      }
      onProgress?.(end - start);
    },
  );
  return items;
}

/** Surveys absolute paths from the top of their drive, so that no link on the way is followed. */
export async function surveyAbsolute(
  paths: readonly string[],
  options?: SurveyOptions,
): Promise<SurveyedItem[]> {
  const tops = paths.map((path) => segmentsOf(path)[0].path);
  const items: SurveyedItem[] = [];

  for (const top of new Set(tops)) {
    const handle = engine().backend.createRoot(top);
    const below = paths.flatMap((path, index) =>
      tops[index] === top ? (pathBelow(top, path) ?? []) : [],
    );
    const found = await survey({ path: top, handle }, below, options).finally(() => handle.close());
    for (const item of found) items.push(item);
  }
  return items;
}

/** What is at an absolute path now, following no link. */
export async function describeAbsolute(absolute: string): Promise<EntryAt | undefined> {
  const top = segmentsOf(absolute)[0].path;
  const handle = engine().backend.createRoot(top);
  const reading = describeAll(handle, [pathBelow(top, absolute) ?? ''], {});
  const [{ batch, start, error }] = await reading.finally(() => handle.close());
  return error ? undefined : { batch, at: start };
}

/** The absolute paths of an item, and of the entries within it, that pass a test. */
export function findWithin(
  item: SurveyedItem,
  test: (batch: Batch, at: Position) => unknown,
): string[] {
  const paths = item.self && test(item.self.batch, item.self.at) ? [item.absolute] : [];
  for (const { folder, listing } of item.folders) {
    for (let at = listing.start; at < listing.end; at++) {
      if (!test(listing.batch, at)) continue;
      paths.push(absolutePath(item.rootPath, childPath(folder.path, nameAt(listing.batch, at))));
    }
  }
  return paths;
}
