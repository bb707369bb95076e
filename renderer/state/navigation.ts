/** Opening a root, and the Back and Forward history. */
import { create } from 'zustand';
import { absolutePath, childPath, parentPath, segmentsOf } from '../../shared/paths';
import { addressRequestsTo, service, useConnection } from '../remote/connection';
import { expandedPaths, reveal } from './expansion';
import { report } from './notices';
import { clearRows, refreshRows } from './rows';
import { setSearch } from './search';
import { selectOnly } from './selection';
import { rememberLocation, useSettings } from './settings';
import { useSource } from './source';

export interface Place {
  /** The path of a folder or a file, possibly as the user typed it. */
  location: string;
  root?: string;
}

export const useHistory = create<{ past: Place[]; future: Place[] }>(() => ({
  past: [],
  future: [],
}));

let latestRequest = 0;

function currentPlace(): Place | undefined {
  const { source, root } = useSource.getState();
  return source && { location: source.location, root };
}

interface OpenHandlers {
  /** Called before the new rows show, and so before the user can act on them. */
  onOpened?(): void;
  /** In place of telling the user. */
  onError?(error: unknown): void;
}

/** With `keepView`, what is expanded, selected and scrolled to stays as it is. */
async function open(
  place: Place,
  keepView = false,
  { onOpened, onError = report }: OpenHandlers = {},
): Promise<boolean> {
  const request = ++latestRequest;
  const { exclude, crossMounts, readFileTable, rememberScans, watchChanges } =
    useSettings.getState();
  useSource.setState({ opening: place.location });

  const expanded = keepView ? [...expandedPaths] : undefined;
  const opened = await service
    .open({
      ...place,
      rules: { exclude, crossMounts, alwaysWalk: !readFileTable },
      expanded,
      remember: rememberScans,
      watch: watchChanges,
    })
    .catch(onError);
  if (request === latestRequest) useSource.setState({ opening: undefined });
  if (!opened) return false;

  // Apply this reply even if a later request is under way, since that one may still fail.
  const before = useSource.getState();
  const isNewSource = opened.source.id !== before.source?.id;
  if (!keepView && isNewSource) {
    expandedPaths.clear();
    setSearch('');
    if (!useConnection.getState().greeting?.servedLocation)
      rememberLocation(opened.source.location);
  }
  if (!keepView && (isNewSource || opened.root !== before.root)) {
    selectOnly(undefined);
    clearRows();
  }

  addressRequestsTo(opened.source.id);
  useSource.setState(opened);
  onOpened?.();
  await refreshRows();
  return true;
}

/**
 * Opens a place. On failure it tells the user why, leaves the view unchanged and returns false.
 */
export async function goTo(place: Place, handlers?: OpenHandlers): Promise<boolean> {
  const from = currentPlace();
  if (!(await open(place, false, handlers))) return false;

  if (from && JSON.stringify(from) !== JSON.stringify(currentPlace())) {
    useHistory.setState(({ past }) => ({ past: [...past, from], future: [] }));
  }
  return true;
}

/** Opens the current place again, after a change of settings or on a new connection. */
export async function reopen(): Promise<boolean> {
  const place = currentPlace();
  return place !== undefined && open(place, true);
}

export async function navigateHistory(direction: 'past' | 'future'): Promise<void> {
  const opposite = direction === 'past' ? 'future' : 'past';
  const [from, to] = [currentPlace(), useHistory.getState()[direction].at(-1)];
  if (!to) return;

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
  return !isServed && !useSource.getState().source?.stored;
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

  service.close().catch(report);
  addressRequestsTo(undefined);
  useSource.setState({ source: undefined, status: undefined, root: '' });
  selectOnly(undefined);
  clearRows();
}
