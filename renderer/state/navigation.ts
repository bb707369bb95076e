/** Opening a root, and the Back and Forward history. */
import { create } from 'zustand';
import type { SourceInfo } from '../../shared/contract';
import { codeOf } from '../../shared/errors';
import { printable } from '../../shared/names';
import {
  absolutePath,
  ancestorsOf,
  childPath,
  parentPath,
  pathBelow,
  segmentsOf,
} from '../../shared/paths';
import { rootInUrl, urlHashOf } from '../../shared/url-hash';
import { desktop } from '../desktop';
import { addressRequestsTo, service, useConnection } from '../remote/connection';
import { frontTab, watchTab, whenInFront } from '../remote/front-tab';
import { bookmarks } from './bookmarks';
import { pushHistoryEntry, replaceHistoryEntry } from './browser-history';
import { expandedPaths, resetExpandedPaths, reveal, setExpanded } from './expansion';
import { notify, report, useNotices } from './notices';
import { clearRows, refreshRows } from './rows';
import { setSearch } from './search';
import { selectOnly } from './selection';
import { rememberLocation, useSettings } from './settings';
import { useSource } from './source';

export interface Place {
  /** The path of a folder or a file, possibly as the user typed it. */
  location: string;
  root?: string;
  /** Has the system ask for the rights. They then last for as long as the user stays within that folder. */
  asAdministrator?: boolean;
}

export const useHistory = create<{ past: Place[]; future: Place[] }>(() => ({
  past: [],
  future: [],
}));

/** Counts the openings of each tab. */
const latestRequests = new Map<string, number>();

function currentPlace(): Place | undefined {
  const { source, root } = useSource.getState();
  return source && { location: source.location, root };
}

interface OpenOptions {
  /** The folders of a new source that start open. */
  expanded?: string[];
  /** Called before the new rows show, and so before the user can act on them. */
  onOpened?(): void;
  /** In place of telling the user. It is not called for an opening that was cancelled. */
  onError?(error: unknown): void;
}

function nameForUser(path: string): string {
  return printable(absolutePath(useSource.getState().source?.rootPath ?? '', path));
}

/** With `keepView`, what is expanded, selected and scrolled to stays as it is. */
async function open(
  place: Place,
  keepView = false,
  { expanded, onOpened, onError = report }: OpenOptions = {},
): Promise<boolean> {
  const tab = frontTab();
  const hasLeftTab = watchTab();
  const request = (latestRequests.get(tab) ?? 0) + 1;
  latestRequests.set(tab, request);

  const { exclude, crossMounts, readFileTable, rememberScans, watchChanges } =
    useSettings.getState();
  const opensAnother =
    place.asAdministrator !== undefined || place.location !== currentPlace()?.location;
  useSource.setState({
    opening: place.location,
    opensAnother,
    asksForRights: place.asAdministrator,
  });

  const asked = {
    ...place,
    rules: { exclude, crossMounts, alwaysWalk: !readFileTable },
    expanded: keepView ? [...expandedPaths] : expanded,
    remember: rememberScans,
    watch: watchChanges,
  };
  const [reply] = await Promise.allSettled([service.open(asked, tab)]);
  // A move within the source is given up with its tab, which opens its place again when it is shown.
  if (opensAnother) await whenInFront(tab);
  if (tab !== frontTab()) return false;

  const isLatest = request === latestRequests.get(tab);
  if (isLatest) useSource.setState({ opening: undefined });
  if (reply.status === 'rejected') {
    if (codeOf(reply.reason) !== 'ECANCELED') onError(reply.reason);
    if (hasLeftTab() && isLatest && opensAnother) void reopen();
    return false;
  }

  const opened = reply.value;
  // Apply this reply even if a later request is under way, since that one may still fail.
  const before = useSource.getState();
  const isNewSource = opened.source.id !== before.source?.id;
  if (!keepView && isNewSource) {
    setSearch('');
    if (!useConnection.getState().greeting?.servedLocation)
      rememberLocation(opened.source.location);
  }
  if (!keepView && (isNewSource || opened.root !== before.root)) {
    selectOnly(undefined);
    clearRows();
  }

  if (
    before.source?.isAdministrator &&
    !opened.source.isAdministrator &&
    place.asAdministrator === undefined &&
    !opened.source.server
  )
    notify('This folder is read with your own rights again.');

  addressRequestsTo(opened.source.id);
  useSource.setState(opened);
  if (!keepView && isNewSource) resetExpandedPaths(expanded);
  if (!keepView) bookmarks.shown.forgetLost();
  if (!keepView && isNewSource) bookmarks.shown.hold([]);
  bookmarks.shown.hold(opened.root === '' ? [] : [opened.root]);

  // A place in another source may have been found within this one, under a longer path.
  if (place.location === opened.source.location && place.root && place.root !== opened.root)
    void explainNearestFolder(place.root, opened.root).catch(report);
  onOpened?.();
  if (!keepView && isNewSource && !expanded) await showRoots(opened.source).catch(report);
  // The settings, or the service, may have changed while the tab was in the background.
  if (hasLeftTab() && isLatest) void reopen();

  await refreshRows();
  if (opensAnother) await whenInFront(tab);
  return tab === frontTab();
}

/** Opens the folders on the way to several roots, so that each of them has a row. */
async function showRoots({ roots = [], rootPath }: SourceInfo): Promise<void> {
  const above = new Set(roots.flatMap((root) => ancestorsOf(pathBelow(rootPath, root) ?? '')));
  above.delete('');
  if (above.size > 0) await setExpanded([...above], true);
}

async function explainNearestFolder(wanted: string, shown: string): Promise<void> {
  const [entry] = await service.entries({ paths: [shown] });
  const why = entry?.leftOut === 'excluded' ? 'lies in an excluded folder' : 'is no longer there';
  notify(`${nameForUser(wanted)} ${why}. This is the nearest folder above it.`);
}

/**
 * Opens a place. On failure it tells the user why, leaves the view unchanged and returns false.
 */
export async function goTo(place: Place, options?: OpenOptions): Promise<boolean> {
  const from = currentPlace();
  // The same place with other rights is not a new one.
  const isSamePlace = place.location === from?.location && (place.root ?? '') === from.root;
  if (place.asAdministrator !== undefined && isSamePlace) return open(place, true, options);

  function onOpened(): void {
    if (from && JSON.stringify(from) !== JSON.stringify(currentPlace())) {
      useHistory.setState(({ past }) => ({ past: [...past, from], future: [] }));
      if (!desktop) pushHistoryEntry(urlHashOf(useSource.getState().root));
    }
    options?.onOpened?.();
  }
  return open(place, false, { ...options, onOpened });
}

/** Opens the current place again, after a change of settings or on a new connection. */
export async function reopen(options?: OpenOptions): Promise<boolean> {
  const place = currentPlace();
  return place !== undefined && open(place, true, options);
}

/** Shows the folder at its new path. If there is none at that path, it shows the nearest one. */
export async function moveRoot(root: string): Promise<void> {
  const from = currentPlace();
  // What the user is opening comes first.
  if (!from || useSource.getState().opening !== undefined) return;
  if (!(await open({ ...from, root }, true))) return;

  const shown = useSource.getState().root;
  if (!desktop) replaceHistoryEntry(urlHashOf(shown));
  if (shown === root && root !== from.root) notify(`The folder has moved to ${nameForUser(root)}.`);
}

/** Goes to the folder in the URL, after the browser has moved so far through its history. */
export async function followBrowser(distance: number): Promise<void> {
  const from = currentPlace();
  if (!from) return;

  const { past, future } = useHistory.getState();
  const places = [...past, from, ...[...future].reverse()];
  const position = Math.max(past.length + distance, 0);
  useHistory.setState({
    past: places.slice(0, position),
    future: places.slice(position + 1).reverse(),
  });
  await open({ ...from, root: rootInUrl(window.location.hash) });
}

export async function navigateHistory(direction: 'past' | 'future'): Promise<void> {
  const opposite = direction === 'past' ? 'future' : 'past';
  const [from, to] = [currentPlace(), useHistory.getState()[direction].at(-1)];
  if (!to) return;
  if (!desktop) return window.history.go(direction === 'past' ? -1 : 1);

  useHistory.setState((history) => ({ [direction]: history[direction].slice(0, -1) }));
  if ((await open(to)) && from)
    useHistory.setState((history) => ({ [opposite]: [...history[opposite], from] }));
}

export async function openAsRoot(root: string): Promise<void> {
  const place = currentPlace();
  if (place) await goTo({ ...place, root });
}

/** Whether folders above the source's own root can be opened. */
export function canLeaveSource(): boolean {
  const isServed = useConnection.getState().greeting?.servedLocation !== undefined;
  const { source } = useSource.getState();
  return !isServed && !source?.stored && !source?.roots;
}

export function parentPlace(): Place | undefined {
  const { source, root } = useSource.getState();
  if (!source) return undefined;
  if (root !== '') return { location: source.location, root: parentPath(root) };

  const parent = segmentsOf(source.rootPath).at(-2);
  return parent && canLeaveSource() ? { location: parent.path } : undefined;
}

/** Goes up a level, and selects the folder that it came from. */
export async function goUp(): Promise<void> {
  const { source, root } = useSource.getState();
  const above = parentPlace();
  if (!source || !above || !(await goTo(above))) return;

  const left = segmentsOf(absolutePath(source.rootPath, root)).at(-1);
  if (left) await reveal(childPath(useSource.getState().root, left.name));
}

export function closeSource(): void {
  const from = currentPlace();
  if (from) useHistory.setState(({ past }) => ({ past: [...past, from], future: [] }));

  useNotices.setState({ notices: [] });
  service.close(undefined, frontTab()).catch(report);
  addressRequestsTo(undefined);
  useSource.setState({ source: undefined, status: undefined, root: '' });
  selectOnly(undefined);
  clearRows();
}
