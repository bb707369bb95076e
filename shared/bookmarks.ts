/** Entries that the window holds on to, such as the selected ones, and the place that they make up. */
import * as v from 'valibot';
import { ENTRY_TYPES } from './batch';
import type { Entry } from './entry';
import { isPathBelowRoot } from './paths';

/** The most that one request, or one list of a saved place, has. */
export const MAX_BOOKMARKS = 10_000;

const path = v.pipe(v.string(), v.excludes('\0'), v.check(isPathBelowRoot));

/** An entry's path, with enough about the entry to know it again under another path. */
export const bookmarkSchema = v.object({
  path,
  type: v.picklist(ENTRY_TYPES),
  /** As in a row. */
  inode: v.pipe(v.string(), v.regex(/^\d{1,20}:\d{1,20}$/)),
  /** 0 for a folder. */
  size: v.number(),
  modified: v.nullable(v.number()),
  hasOtherNames: v.boolean(),
  /** When the service had the entry at hand, in Unix milliseconds by its own clock. */
  seenAt: v.number(),
});
export const bookmarksSchema = v.pipe(v.array(bookmarkSchema), v.maxLength(MAX_BOOKMARKS));

export type Bookmark = v.InferOutput<typeof bookmarkSchema>;

export function bookmarkOf(entry: Entry, inode: string, seenAt: number): Bookmark {
  const { path, type, modified, links = 1 } = entry;
  const size = type === 'directory' ? 0 : entry.size;
  return { path, type, inode, size, modified, hasOtherNames: links > 1, seenAt };
}

/** A stored format: part of each tab in the desktop app's place.json, and the state of a browser's history entry. */
export const savedPlaceSchema = v.object({
  version: v.literal(1),
  location: v.pipe(v.string(), v.nonEmpty()),
  root: path,
  /** Each of these two has one bookmark, or none. */
  shown: bookmarksSchema,
  cursor: bookmarksSchema,
  expanded: bookmarksSchema,
  selected: bookmarksSchema,
});

export type SavedPlace = v.InferOutput<typeof savedPlaceSchema>;

/** Nothing for text that is damaged, or from a later version. */
export function parseSavedPlace(text: unknown): SavedPlace | undefined {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), savedPlaceSchema), text);
  return parsed.success ? parsed.output : undefined;
}
