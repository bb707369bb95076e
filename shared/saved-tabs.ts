/** A stored format: the desktop app's place.json, which has each window's tabs. */
import * as v from 'valibot';
import { parseSavedPlace, savedPlaceSchema } from './bookmarks';

const { location, root } = savedPlaceSchema.entries;
const history = v.optional(v.array(v.object({ location, root: v.optional(root) })));
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));

const tabSchema = v.object({
  /** Absent for the start screen. */
  place: v.optional(savedPlaceSchema),
  /** The scroll position, in pixels. */
  top: v.optional(count),
  search: v.optional(v.string()),
  isFreeUpOpen: v.optional(v.boolean()),
  past: history,
  future: history,
});

const windowSchema = v.pipe(
  v.object({ tabs: v.array(v.fallback(tabSchema, {})), front: count }),
  v.check(({ tabs, front }) => front < tabs.length),
);
const fileSchema = v.object({ version: v.literal(2), windows: v.array(v.unknown()) });

export type SavedTab = v.InferOutput<typeof tabSchema>;
export type SavedWindow = v.InferOutput<typeof windowSchema>;

/** Nothing for text that is damaged. A damaged tab alone becomes a start screen. */
export function parseSavedWindow(text: unknown): SavedWindow | undefined {
  const parsed = v.safeParse(v.pipe(v.string(), v.parseJson(), windowSchema), text);
  return parsed.success ? parsed.output : undefined;
}

/** The text of each window in the file. Version 1 had one place, which becomes one tab. */
export function windowTextsIn(fileText: string | undefined): string[] {
  const file = v.safeParse(v.pipe(v.string(), v.parseJson(), fileSchema), fileText);
  if (file.success) return file.output.windows.map((window) => JSON.stringify(window));

  const place = parseSavedPlace(fileText);
  return place ? [JSON.stringify({ tabs: [{ place }], front: 0 })] : [];
}

export function placeFileOf(windowTexts: readonly string[]): string {
  return `{"version":2,"windows":[${windowTexts.join(',')}]}`;
}
