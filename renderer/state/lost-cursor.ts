/** Keeps the user's place when the cursor's entry goes away. */
import type { Row } from '../../shared/entry';
import { ancestorsOf, parentPath } from '../../shared/paths';
import { MAX_SELECTED } from '../../shared/requests';
import { service } from '../remote/connection';
import { selectOnly, useSelection } from './selection';
import { currentView } from './source';

/** Of some rows' paths, the nearest one that stays: a sibling, the next first, or an ancestor. */
function neighbourOf(
  path: string,
  rows: readonly string[],
  stays: (path: string) => boolean,
): string | undefined {
  const index = rows.indexOf(path);
  const byDistance = [...rows.slice(index), ...rows.slice(0, index).reverse()].filter(stays);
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

  // It may only have been scrolled out of the loaded rows.
  if ((await service.locate({ view: currentView(), path: cursor })) >= 0) return;

  const present = new Set(now.map((row) => row.path));
  const earlier = before.map((row) => row.path);
  const neighbour = neighbourOf(cursor, earlier, (path) => present.has(path));
  useSelection.setState((selection) => {
    if (selection.cursor !== cursor) return selection;
    const paths = new Set([...selection.paths].filter((path) => path !== cursor));
    return { paths, cursor: neighbour, anchor: neighbour };
  });
}

/** The row nearest the cursor that is in none of these paths. Ask before they are removed. */
export async function survivingNeighbour(removed: readonly string[]): Promise<string | undefined> {
  const { cursor } = useSelection.getState();
  const view = currentView();
  const index = cursor === undefined ? -1 : await service.locate({ view, path: cursor });
  if (cursor === undefined || index < 0) return undefined;

  const start = Math.max(index - MAX_SELECTED / 2, 0);
  const rows = await service.paths({ view, start, count: MAX_SELECTED });
  const tops = new Set(removed);
  const stays = (path: string): boolean =>
    ![...ancestorsOf(path), path].some((one) => tops.has(one));
  return neighbourOf(cursor, rows, stays);
}

/** What could not be removed stays selected. Otherwise the neighbour is. */
export async function selectAfterRemoval(neighbour: string | undefined): Promise<void> {
  const paths = [...useSelection.getState().paths];
  const left = await service.shown({ view: currentView(), paths });

  selectOnly(left[0] ?? neighbour);
  if (left.length > 1) useSelection.setState({ paths: new Set(left) });
}
