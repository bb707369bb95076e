/** The desktop window's tabs. The stores hold the state of the one in front, and each other holds its own. */
import { flushSync } from 'react-dom';
import { create } from 'zustand';
import type { Launch } from '../../shared/desktop';
import { absolutePath } from '../../shared/paths';
import { parseSavedWindow, type SavedTab, type SavedWindow } from '../../shared/saved-tabs';
import { desktop } from '../desktop';
import { service } from '../remote/connection';
import { bringToFront, FIRST_TAB, forgetTab, frontTab, whenInFront } from '../remote/front-tab';
import { hasJobIn } from '../remote/late-replies';
import { reopenLost, reopenWhenIdle } from './catching-up';
import { useDialog } from './dialog';
import { goTo } from './navigation';
import { notify, report } from './notices';
import { currentTab, resume, resumeTab } from './saved-place';
import { temporaryLocations } from './settings';
import { useSource } from './source';
import { type TabState, takeTabState } from './tab-state';

const MAX_CLOSED = 20;

/** What a tab is named after. */
export interface TabSubject {
  /** A location, or the root's absolute path. */
  location: string;
  root?: string;
  isStored?: boolean;
  isAdministrator?: boolean;
}

export interface Tab {
  id: string;
  /** As it was when it was last in front, in this run or an earlier one. */
  saved: SavedTab;
  subject?: TabSubject;
  /** Absent until it has been in front. Only then is its place opened. */
  state?: TabState;
  /** The service has been restarted since it was in front. */
  isLost?: boolean;
}

interface TabsState {
  tabs: Tab[];
  /** Absent for a moment between two tabs. */
  shown?: string;
}

export const useTabs = create<TabsState>(() => ({
  tabs: [{ id: FIRST_TAB, saved: {} }],
  shown: FIRST_TAB,
}));

/** The last one closed is at the end. */
const closed: { saved: SavedTab; position: number }[] = [];
let tabsMade = 0;
let lastSavedText: string | undefined;

function makeTab(saved: SavedTab = {}): Tab {
  return { id: `tab ${++tabsMade}`, saved, subject: saved.place };
}

function positionOf(id: string): number {
  return useTabs.getState().tabs.findIndex((tab) => tab.id === id);
}

function changeTab(id: string, changes: Partial<Tab>): void {
  useTabs.setState(({ tabs }) => ({
    tabs: tabs.map((tab) => (tab.id === id ? { ...tab, ...changes } : tab)),
  }));
}

/** That of the tab in front. Nothing for the start screen. */
export function subjectOf(state: ReturnType<typeof useSource.getState>): TabSubject | undefined {
  const { source, root, opening } = state;
  if (!source) return opening ? { location: opening } : undefined;

  const location = source.roots ? source.location : source.rootPath;
  return {
    location,
    root,
    isStored: source.stored !== undefined,
    isAdministrator: source.isAdministrator,
  };
}

/** A restored tab keeps what was saved until its place has opened. */
function savedOf(tab: Tab): SavedTab {
  const { source, opening } = useSource.getState();
  return tab.id === frontTab() && (source || opening === undefined) ? currentTab() : tab.saved;
}

/** No tab is left while a dialog is open, so a review is always confirmed on its own source. */
export function showTab(id: string): void {
  const { tabs } = useTabs.getState();
  const [from, to] = [tabs[positionOf(frontTab())], tabs[positionOf(id)]];
  if (!to || to === from || useDialog.getState().dialog) return;

  // Components cancel their requests as they go, and those must still reach this tab's source.
  flushSync(() => useTabs.setState({ shown: undefined }));
  useDialog.setState({ isTypingPath: false });
  const subject = subjectOf(useSource.getState());
  changeTab(from.id, { saved: savedOf(from), subject, state: takeTabState() });

  bringToFront(id, to.state ?? takeTabState({ isBlank: true }));
  changeTab(id, { state: undefined, isLost: false });
  service.showTab(undefined, id).catch(report);

  if (!to.state) resumeTab(to.saved).catch(report);
  else if (useSource.getState().opening === undefined) catchUp(to);
  useTabs.setState({ shown: id });
}

function catchUp({ isLost }: Tab): void {
  if (isLost) void reopenLost();
  else reopenWhenIdle();
}

export function showNeighbour(distance: 1 | -1): void {
  const { tabs } = useTabs.getState();
  showTab(tabs[(positionOf(frontTab()) + distance + tabs.length) % tabs.length].id);
}

/** Returns whether the new tab is in front. */
export function addTab(saved?: SavedTab, position = useTabs.getState().tabs.length): boolean {
  const tab = makeTab(saved);
  useTabs.setState(({ tabs }) => ({
    tabs: [...tabs.slice(0, position), tab, ...tabs.slice(position)],
  }));
  showTab(tab.id);
  return frontTab() === tab.id;
}

/** A folder gets a scan of its own. A part of a stored scan, or of several folders, needs the whole. */
export async function openInNewTab(folder: string): Promise<void> {
  const { source } = useSource.getState();
  if (!source || !addTab({}, positionOf(frontTab()) + 1)) return;

  const { location, rootPath, stored, roots, isAdministrator } = source;
  const place =
    stored || roots ? { location, root: folder } : { location: absolutePath(rootPath, folder) };
  await goTo({ ...place, asAdministrator: isAdministrator || undefined });
}

/** The window closes with its only tab. */
export async function closeTab(id = frontTab()): Promise<void> {
  const { tabs } = useTabs.getState();
  const position = positionOf(id);
  if (tabs.length === 1) return desktop?.closeWindow();
  if (hasJobIn(id)) {
    showTab(id);
    return notify('This tab is still working on your files. Stop that, or wait, to close it.');
  }

  const saved = savedOf(tabs[position]);
  if (id === frontTab()) showTab((tabs[position + 1] ?? tabs[position - 1]).id);
  if (id === frontTab()) return;

  if (saved.place) closed.push({ saved, position });
  if (closed.length > MAX_CLOSED) closed.shift();
  useTabs.setState((state) => ({ tabs: state.tabs.filter((tab) => tab.id !== id) }));
  forgetTab(id);
  await service.close(undefined, id);
}

export function reopenClosedTab(): void {
  const last = closed.pop();
  if (last) addTab(last.saved, last.position);
}

/** Call when the service has been restarted. Each tab then opens its place again when it is shown. */
export function loseBackgroundTabs(): void {
  for (const { id, state } of useTabs.getState().tabs) if (state) changeTab(id, { isLost: true });
}

/** A notice from the service waits until its tab is shown. */
export async function notifyInTab(message: string, tab?: string): Promise<void> {
  if (tab && positionOf(tab) < 0) return;
  if (tab) await whenInFront(tab);
  notify(message);
}

export function saveTabs(): void {
  const lasting = useTabs
    .getState()
    .tabs.map((tab) => ({ id: tab.id, saved: savedOf(tab) }))
    .filter(({ saved: { place } }) => !place || !temporaryLocations.has(place.location));
  const { source, opening } = useSource.getState();
  // What was saved before is worth more than a lone tab that has yet to open.
  if (lasting.length === 0 || (lasting.length === 1 && !source && opening !== undefined)) return;

  const front = lasting.findIndex(({ id }) => id === frontTab());
  const window: SavedWindow = {
    tabs: lasting.map(({ saved }) => saved),
    front: Math.max(front, 0),
  };
  const text = JSON.stringify(window);
  if (text !== lastSavedText) void desktop?.savePlace(text);
  lastSavedText = text;
}

/** A location from the command line takes the place of a lone tab. Among several, it finds or adds its own. */
function withLocation({ tabs }: SavedWindow, location: string): SavedWindow {
  if (tabs.length === 1) return { tabs, front: 0 };

  const known = tabs.findIndex(({ place }) => place?.location === location);
  return known >= 0 ? { tabs, front: known } : { tabs: [...tabs, {}], front: tabs.length };
}

/** Brings back the window's tabs, and opens the one in front. */
export function restoreTabs({ location, place }: Launch): Promise<void> {
  const stored = parseSavedWindow(place) ?? { tabs: [{}], front: 0 };
  const { tabs, front } = location ? withLocation(stored, location) : stored;
  useTabs.setState({
    tabs: tabs.map((saved, at) => (at === front ? { id: FIRST_TAB, saved } : makeTab(saved))),
  });

  const saved = tabs[front];
  return location ? resume(location, undefined, { place: saved.place }) : resumeTab(saved);
}
