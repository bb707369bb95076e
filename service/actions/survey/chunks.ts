/** Splits surveyed entries into portions for the backend, so that work on them can be cancelled. */
import { type KnownEntry, type KnownFolder, toKnownEntry } from '../../../native/engine/freeing';
import { type EntryAt, inodeAt, mayBeLinkedAt, nameAt } from '../../../shared/batch';
import { encodeName } from '../../../shared/names';
import { absolutePath, childPath, parentPath } from '../../../shared/paths';
import type { SurveyedItem } from './survey';

const CHUNK_ENTRIES = 512;

/** An entry of a survey, and where it lies. */
export interface PlacedEntry extends EntryAt {
  item: SurveyedItem;
  /** From the item's root. */
  folderPath: string;
  /** The entry of the folder that holds it. An item's own entry has none. */
  parent?: EntryAt;
}

/** From the item's root. */
export function pathOf({ batch, at, folderPath }: PlacedEntry): string {
  return childPath(folderPath, nameAt(batch, at));
}

export function absoluteOf(entry: PlacedEntry): string {
  return absolutePath(entry.item.rootPath, pathOf(entry));
}

/** The same for all names of one file. Nothing for an entry that has only one. */
export function linkKeyOf({ batch, at }: PlacedEntry): string | undefined {
  return mayBeLinkedAt(batch, at) ? `${batch.devices[at]}:${inodeAt(batch, at)}` : undefined;
}

/** Every entry of the items, each folder after all that it holds. */
export function* entriesBottomUp(items: readonly SurveyedItem[]): Generator<PlacedEntry> {
  for (const item of items) {
    for (let index = item.folders.length - 1; index >= 0; index--) {
      const { folder, listing } = item.folders[index];
      const { batch, start, end } = listing;
      for (let at = start; at < end; at++) {
        yield { batch, at, item, folderPath: folder.path, parent: folder };
      }
    }
    if (!item.self) continue;

    const { batch, at } = item.self;
    yield { batch, at, item, folderPath: parentPath(item.path), parent: undefined };
  }
}

/** The entries of a chunk have one root. */
export function* inChunks(entries: Iterable<PlacedEntry>): Generator<PlacedEntry[]> {
  let chunk: PlacedEntry[] = [];
  for (const entry of entries) {
    const hasOtherRoot = chunk.length > 0 && chunk[0].item.rootPath !== entry.item.rootPath;
    if (chunk.length === CHUNK_ENTRIES || hasOtherRoot) {
      yield chunk;
      chunk = [];
    }
    chunk.push(entry);
  }
  if (chunk.length > 0) yield chunk;
}

/** The backend's arguments for some entries of one root. */
export function toRequest(
  entries: readonly PlacedEntry[],
  describe: (entry: EntryAt | PlacedEntry) => KnownEntry = toKnownEntry,
): [root: Uint8Array, folders: KnownFolder[]] {
  const folders: KnownFolder[] = [];

  for (const [index, entry] of entries.entries()) {
    const { folderPath, parent } = entry;
    if (folderPath !== entries[index - 1]?.folderPath) {
      const self = parent && describe(parent);
      folders.push({ path: encodeName(folderPath), self, entries: [] });
    }
    folders[folders.length - 1].entries.push(describe(entry));
  }
  return [encodeName(entries[0].item.rootPath), folders];
}
