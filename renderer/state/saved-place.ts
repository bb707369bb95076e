/** Keeps the user's place for the next start: in a file of the desktop app's, or in a browser's history. */
import { parseSavedPlace, type SavedPlace } from '../../shared/bookmarks';
import { Throttle } from '../../shared/pacing';
import { rootInUrl, urlHashOf } from '../../shared/url-hash';
import { desktop } from '../desktop';
import { bookmarks } from './bookmarks';
import { historyEntry, replaceHistoryEntry } from './browser-history';
import { followEntries } from './following';
import { goTo } from './navigation';
import { useRows } from './rows';
import { useSelection } from './selection';
import { temporaryLocations } from './settings';
import { useSource } from './source';

/** Safari refuses more than a hundred changes of the history in thirty seconds. */
const PACE = { share: 0.01, minWaitMs: 500, maxWaitMs: 5000 };
/** Saving waits until a click has been drawn. */
const DELAY_MS = 200;

let lastSaved: string | undefined;

function currentPlaceText(): string {
  const { source, root } = useSource.getState();
  if (!source) return '';

  const place: SavedPlace = {
    version: 1,
    location: source.location,
    root,
    shown: bookmarks.shown.all.filter(({ path }) => path === root),
    cursor: bookmarks.cursor.all.slice(0, 1),
    expanded: bookmarks.expanded.all,
    selected: bookmarks.selected.all,
  };
  return JSON.stringify(place);
}

function save(): void {
  const { source, root, opening } = useSource.getState();
  if (opening !== undefined || (source && temporaryLocations.has(source.location))) return;

  const text = currentPlaceText();
  if (desktop && text !== lastSaved) void desktop.savePlace(text);
  if (!desktop && source && text !== historyEntry().place)
    replaceHistoryEntry(urlHashOf(root), text);
  lastSaved = text;
}

export function startSavingPlace(): void {
  const paced = new Throttle(save, PACE);
  const request = (): void => paced.request(DELAY_MS);

  useSelection.subscribe(request);
  // Not at each change on the disk, since the saved place may itself lie in the folder that is shown.
  useSource.subscribe(({ source, opening }, before) => {
    if (source !== before.source || opening !== before.opening) request();
  });
  // Opening or closing a folder changes the number of rows.
  useRows.subscribe(({ total }, before) => total !== before.total && request());
  // A browser keeps no change of its history that is made as late as `pagehide`.
  window.addEventListener('beforeunload', save);
}

/**
 * Opens a folder of a source. If `saved` is a place in that source, its rows are opened, and those of
 * its entries that are still the same are selected.
 */
export async function resume(location: string, root?: string, saved?: SavedPlace): Promise<void> {
  const place = saved?.location === location ? saved : undefined;
  const expanded = place?.expanded.map(({ path }) => path);

  const onOpened = (): void => {
    if (!place) return;
    bookmarks.expanded.seek(place.expanded);
    if (place.root !== (root ?? '')) return;

    for (const part of ['shown', 'cursor', 'selected'] as const) bookmarks[part].seek(place[part]);
  };
  if ((await goTo({ location, root }, { expanded, onOpened })) && place) await followEntries();
}

/** In a browser, the URL says which folder to show. */
export function resumeServed(location: string): Promise<void> {
  return resume(location, rootInUrl(window.location.hash), parseSavedPlace(historyEntry().place));
}
