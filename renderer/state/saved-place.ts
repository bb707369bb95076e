/** Keeps the user's place for the next start: in a file of the desktop app's, or in a browser's history. */
import { parseSavedPlace, type SavedPlace } from '../../shared/bookmarks';
import { messageOf } from '../../shared/errors';
import { Throttle } from '../../shared/pacing';
import type { SavedTab } from '../../shared/saved-tabs';
import { serverOf } from '../../shared/servers';
import { rootInUrl, urlHashOf } from '../../shared/url-hash';
import { frontTab, watchTab } from '../remote/front-tab';
import { bookmarks } from './bookmarks';
import { historyEntry, replaceHistoryEntry } from './browser-history';
import { followEntries } from './following';
import { showFreeUp, useFreeUp } from './free-up';
import { goTo, type Place, useHistory } from './navigation';
import { notify, whileState } from './notices';
import { refreshRows, useRows } from './rows';
import { setSearch, useSearch } from './search';
import { useSelection } from './selection';
import { temporaryLocations } from './settings';
import { useSource } from './source';
import { scrollTo, useViewport } from './viewport';

/** Safari refuses more than a hundred changes of the history in thirty seconds. */
const PACE = { share: 0.01, minWaitMs: 500, maxWaitMs: 5000 };
/** Saving waits until a click has been drawn. */
const DELAY_MS = 200;

/** So many steps of Back, and of Forward, are kept. */
const MAX_HISTORY = 50;

function currentPlace(): SavedPlace | undefined {
  const { source, root } = useSource.getState();
  if (!source) return undefined;

  return {
    version: 1,
    location: source.location,
    root,
    shown: bookmarks.shown.all.filter(({ path }) => path === root),
    cursor: bookmarks.cursor.all.slice(0, 1),
    expanded: bookmarks.expanded.all,
    selected: bookmarks.selected.all,
  };
}

/** What is kept of the tab that is in front. */
export function currentTab(): SavedTab {
  const { past, future } = useHistory.getState();
  const lasting = (places: Place[]): Place[] =>
    places.filter(({ location }) => !temporaryLocations.has(location)).slice(-MAX_HISTORY);

  return {
    place: currentPlace(),
    top: Math.max(Math.round(useViewport.getState().top), 0),
    search: useSearch.getState().text,
    isFreeUpOpen: useFreeUp.getState().isOpen,
    past: lasting(past),
    future: lasting(future),
  };
}

export function saveInBrowser(): void {
  const place = currentPlace();
  if (!place || useSource.getState().opening !== undefined) return;

  const text = JSON.stringify(place);
  if (text !== historyEntry().place) replaceHistoryEntry(urlHashOf(place.root), text);
}

/** Calls `save` a little after each change of the place. Returns a way to ask for that. */
export function startSavingPlace(save: () => void): () => void {
  const paced = new Throttle(save, PACE);
  const request = (): void => paced.request(DELAY_MS);

  useSelection.subscribe(request);
  // Not at each change on the disk, since the saved place may itself lie in the folder that is shown.
  useSource.subscribe(({ source, opening }, before) => {
    if (source !== before.source || opening !== before.opening) request();
  });
  // Opening or closing a folder changes the number of rows.
  useRows.subscribe(({ total }, before) => total !== before.total && request());
  useSearch.subscribe(request);
  useFreeUp.subscribe(request);
  useViewport.subscribe(({ top }, before) => top !== before.top && request());
  // A browser keeps no change of its history that is made as late as `pagehide`.
  window.addEventListener('beforeunload', save);
  return request;
}

/**
 * Opens a folder of a source. If `saved` is a place in that source, its rows are opened, and those of
 * its entries that are still the same are selected.
 */
export async function resume(location: string, root?: string, saved: SavedTab = {}): Promise<void> {
  const place = saved.place?.location === location ? saved.place : undefined;
  const expanded = place?.expanded.map(({ path }) => path);
  let hasLeftTab = watchTab();

  const onOpened = (): void => {
    hasLeftTab = watchTab();
    if (!place) return;
    bookmarks.expanded.seek(place.expanded);
    if (place.root !== (root ?? '')) return;

    if (saved.search) setSearch(saved.search);
    bookmarks.shown.seek(place.shown);
    if (saved.isFreeUpOpen) showFreeUp(true);
    else for (const part of ['cursor', 'selected'] as const) bookmarks[part].seek(place[part]);
  };
  const onError = (error: unknown): void =>
    notify(
      messageOf(error),
      'problem',
      { label: 'Try Again', run: () => resume(location, root, saved) },
      whileState(useSource, ({ opening }) => opening === undefined),
    );
  if (
    !(await goTo(
      { location, root },
      { expanded, onOpened, onError: serverOf(location) ? onError : undefined },
    )) ||
    !place
  )
    return;

  await followEntries();
  if (!saved.top || hasLeftTab()) return;
  scrollTo(saved.top);
  await refreshRows();
}

/** Fills an empty tab. It reads with the user's own rights, whatever the saved tab had. */
export async function resumeTab(saved: SavedTab): Promise<void> {
  const { place, past = [], future = [] } = saved;
  useHistory.setState({ past, future });
  if (!place) return;

  const tab = frontTab();
  await resume(place.location, place.root, saved);

  // Back tries again, as for a drive that was not plugged in.
  const { source, opening } = useSource.getState();
  if (tab === frontTab() && !source && opening === undefined)
    useHistory.setState({ past: [...past, { location: place.location, root: place.root }] });
}

/** In a browser, the URL says which folder to show. */
export function resumeServed(location: string): Promise<void> {
  const place = parseSavedPlace(historyEntry().place);
  return resume(location, rootInUrl(window.location.hash), { place });
}
