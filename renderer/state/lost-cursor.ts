/** Keeps the user's place when the cursor's entry goes away. */
import type { Row } from '../../shared/entry';
import { ancestorsOf, parentPath } from '../../shared/paths';
import { MAX_SELECTED } from '../../shared/requests';
import { focusedList } from '../lost-focus';
import { service } from '../remote/connection';
import { adjustSelection, followEntries } from './following';
import { useFreeUp } from './free-up';
import { isTreemapFull } from './full-treemap';
import { selectInList, selectOnly, useSelection } from './selection';
import { currentView } from './source';

/** The paths from this one on, and then those before it, backwards. */
function nearestFirst(path: string, paths: readonly string[]): string[] {
  const index = paths.indexOf(path);
  return [...paths.slice(index), ...paths.slice(0, index).reverse()];
}

/** Of some rows' paths, the nearest one that stays: a sibling, the next first, or an ancestor. */
function neighbourOf(
  path: string,
  rows: readonly string[],
  stays: (path: string) => boolean,
): string | undefined {
  const byDistance = nearestFirst(path, rows).filter(stays);
  if (currentView().search) return byDistance[0];

  for (const folder of ancestorsOf(path).reverse()) {
    const sibling = byDistance.find((row) => row !== '' && parentPath(row) === folder);
    if (sibling !== undefined || stays(folder)) return sibling ?? folder;
  }
  return undefined;
}

/**
 * If the cursor's row has vanished between two windows of rows, moves the cursor to a neighbour.
 * That row is not selected, so no command acts on an entry that the user did not choose.
 */
export async function moveLostCursor(before: readonly Row[], now: readonly Row[]): Promise<void> {
  const { cursor } = useSelection.getState();
  const isCursor = (row: Row): boolean => row.path === cursor;
  if (cursor === undefined || !before.some(isCursor) || now.some(isCursor)) return;

  // It may only have been renamed, or scrolled out of the loaded rows.
  await followEntries();
  if (useSelection.getState().cursor !== cursor) return;
  if ((await service.locate({ view: currentView(), path: cursor })) >= 0) return;

  const present = new Set(now.map((row) => row.path));
  const earlier = before.map((row) => row.path);
  const neighbour = neighbourOf(cursor, earlier, (path) => present.has(path));
  const selection = useSelection.getState();
  if (selection.cursor !== cursor) return;

  const paths = new Set([...selection.paths].filter((path) => path !== cursor));
  adjustSelection({ paths, cursor: neighbour, anchor: neighbour });
}

/** Where the cursor goes after a removal. */
export interface Neighbour {
  path?: string;
  /** Set if the user was working in a list of entries, such as Largest, and not in the tree. */
  list?: Element;
}

function itemsOf(list: Element): HTMLElement[] {
  return [...list.querySelectorAll<HTMLElement>('[data-entry]')];
}

/** The entry nearest the cursor that is in none of these paths. Ask before they are removed. */
export async function survivingNeighbour(removed: readonly string[]): Promise<Neighbour> {
  const { cursor } = useSelection.getState();
  if (cursor === undefined) return {};

  const tops = new Set(removed);
  const stays = (path: string): boolean =>
    ![...ancestorsOf(path), path].some((one) => tops.has(one));

  const list = focusedList();
  if (list) {
    const listed = itemsOf(list).flatMap((item) => item.dataset.entry ?? []);
    return { list, path: nearestFirst(cursor, listed).find(stays) };
  }
  // Where another view covers the tree, none of its rows may be selected.
  if (useFreeUp.getState().isOpen || isTreemapFull()) return {};

  const view = currentView();
  const index = await service.locate({ view, path: cursor });
  if (index < 0) return {};

  const start = Math.max(index - MAX_SELECTED / 2, 0);
  const rows = await service.paths({ view, start, count: MAX_SELECTED });
  return { path: neighbourOf(cursor, rows, stays) };
}

async function moveCursorInList(list: Element, neighbour: string | undefined): Promise<void> {
  const entries = await service.entries({ paths: [...useSelection.getState().paths] });
  const left = entries.map(({ path }) => path);
  const cursor = left.at(0) ?? neighbour;

  // In Free Up the neighbour may be the last copy of a duplicate, so it only gets the cursor.
  const selectsNeighbour = left.length === 0 && !useFreeUp.getState().isOpen;
  selectInList(selectsNeighbour && neighbour !== undefined ? [neighbour] : left, cursor);
  itemsOf(list)
    .find((item) => item.dataset.entry === cursor)
    ?.focus();
}

/** What could not be removed stays selected. Otherwise the neighbour is. */
export async function selectAfterRemoval({ path, list }: Neighbour = {}): Promise<void> {
  await followEntries();
  if (list) return moveCursorInList(list, path);

  const paths = [...useSelection.getState().paths];
  const left = await service.shown({ view: currentView(), paths });

  selectOnly(left[0] ?? path);
  if (left.length > 1) useSelection.setState({ paths: new Set(left) });
}
