/** The window of rows around the viewport. The page never holds more of the tree than this. */
import { create } from 'zustand';
import type { RowWindow } from '../../shared/contract';
import type { Row } from '../../shared/entry';
import type { Request } from '../../shared/requests';
import { service } from '../remote/connection';
import { settledWithin } from '../settled-within';
import { report } from './notices';
import { isScanFinished } from './scan-phase';
import { currentView, useSource } from './source';
import { ROW_HEIGHT, rangeInView, scrollTo, useViewport } from './viewport';

/** Rows fetched on each side of the viewport, and how few may be left before fetching again. */
const MARGIN = 60;
const MIN_MARGIN = 25;

/** A folder that takes longer to read is drawn open and loading, and other updates go on. */
const SLOW_READ_MS = 100;

/**
 * Only this many of the outermost ancestors are kept, because react-arborist recurses through its
 * nodes and rebuilds them all at each change.
 */
export const MAX_ANCESTORS = 32;

interface RowsState extends Omit<RowWindow, 'shift'> {
  /** Identifies the source and view that the rows belong to. Empty until the first rows arrive. */
  viewKey: string;
  /** The scan had finished when the rows were asked for. */
  isAfterScan: boolean;
}

const NO_ROWS: RowsState = {
  total: 0,
  start: 0,
  rows: [],
  ancestors: [],
  time: 0,
  isOutOfOrder: false,
  viewKey: '',
  isAfterScan: false,
  found: undefined,
};

export const useRows = create<RowsState>(() => NO_ROWS);

let fetching: Promise<void> | undefined;
let needsFetch = false;
/** The request for rows that is in flight. `abandon` ends the wait for its reply. */
let inFlight: { viewKey: string; abandon(): void } | undefined;
/** Counts the requests for rows. Only the reply to the latest is used. */
let latestRequest = 0;
/** Resolves when the latest expanding or collapsing has brought its rows, or is slow to. */
let latestChange: Promise<unknown> = Promise.resolve();

function currentViewKey(): string {
  return JSON.stringify([useSource.getState().source?.id, currentView()]);
}

export function loadedRow(index: number): Row | undefined {
  const { rows, start } = useRows.getState();
  return rows[index - start];
}

/** The index of a path's row, or -1 if that row is not loaded. */
export function loadedIndexOf(path: string | undefined): number {
  const { rows, start } = useRows.getState();
  const offset = rows.findIndex((row) => row.path === path);
  return offset < 0 ? -1 : start + offset;
}

export function clearRows(): void {
  useRows.setState(NO_ROWS);
  scrollTo(0);
}

/**
 * Fetches the rows again, and resolves when they are current. It waits for a request in flight,
 * unless that is for another view: a new search must reach the service to cancel the old one.
 */
export function refreshRows(): Promise<void> {
  needsFetch = true;
  if (inFlight && inFlight.viewKey !== currentViewKey()) inFlight.abandon();

  fetching ??= (async () => {
    // A request that overtook a click's would outdate the click's reply.
    for (await latestChange; needsFetch; await latestChange) {
      needsFetch = false;
      await new Promise<void>((done) => {
        inFlight = { viewKey: currentViewKey(), abandon: done };
        fetchRows(service.rows, MARGIN).catch(report).finally(done);
      });
    }
    fetching = inFlight = undefined;
  })();
  return fetching;
}

/** Expands or collapses folders in one round trip, and resolves when their rows are current. */
export async function changeExpansion(paths: string[], expanded: boolean): Promise<void> {
  const shown = fetchRows(
    (rows) => service.setExpanded({ paths, expanded, rows }),
    MIN_MARGIN,
  ).catch(report);

  latestChange = settledWithin(shown, SLOW_READ_MS);
  if (!(await latestChange)) void refreshRows();
  if (!(await shown)) await refreshRows();
}

export async function loadRowsInView(): Promise<void> {
  const { start, rows, total } = useRows.getState();
  const needed = rangeInView(useViewport.getState(), MIN_MARGIN);
  if (needed.start < start || Math.min(needed.end, total) > start + rows.length)
    await refreshRows();
}

/** Asks for the rows around the viewport, and stores them. False if they were outdated on arrival. */
async function fetchRows(
  ask: (request: Request<'rows'>) => Promise<RowWindow | undefined>,
  margin: number,
): Promise<boolean> {
  if (!useSource.getState().source) return false;

  const viewKey = currentViewKey();
  const viewport = useViewport.getState();
  const { start, end } = rangeInView(viewport, margin);

  // Anchor on the top row, so that it stays in place when rows are added or removed above it.
  const topIndex = rangeInView(viewport).start;
  const topRow =
    topIndex > 0 && useRows.getState().viewKey === viewKey ? loadedRow(topIndex) : undefined;

  const isAfterScan = isScanFinished();
  const request = ++latestRequest;
  const reply = await ask({
    view: currentView(),
    start,
    count: end - start,
    holdOrder: viewport.isPointerOverRows,
    anchor: topRow && { path: topRow.path, index: topIndex },
  });
  if (!reply || request !== latestRequest || viewKey !== currentViewKey()) return false;

  const { shift, ...fetched } = reply;
  const before = useRows.getState();
  useRows.setState({
    ...fetched,
    found: fetched.found,
    rows: reuseUnchanged(fetched.rows, before.rows),
    ancestors: reuseUnchanged(fetched.ancestors.slice(0, MAX_ANCESTORS), before.ancestors),
    viewKey,
    isAfterScan,
  });

  const { top, height, jumps } = useViewport.getState();
  const shifted = jumps === viewport.jumps ? top + shift * ROW_HEIGHT : top;
  const allowed = Math.min(shifted, Math.max(fetched.total * ROW_HEIGHT - height, 0));
  if (Math.abs(allowed - top) >= 1) scrollTo(allowed);
  return true;
}

/** Any change of a total moves the share of every sibling, mostly by too little to see. */
function looksOf(row: Row): string {
  return JSON.stringify({ ...row, share: row.share > 0 && Math.floor(row.share * 1000) });
}

/** Keeps the old object for each row that has not changed, so that React skips it. */
function reuseUnchanged(rows: Row[], before: Row[]): Row[] {
  const earlier = new Map(before.map((row) => [row.path, row]));
  const kept = rows.map((row) => {
    const old = earlier.get(row.path);
    return old && looksOf(old) === looksOf(row) ? old : row;
  });
  return kept.length === before.length && kept.every((row, at) => row === before[at])
    ? before
    : kept;
}
