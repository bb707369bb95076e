/** Keeps the user's place when the cursor's entry goes away. */
import type { Row } from '../../shared/entry';
import { ancestorsOf, parentPath } from '../../shared/paths';
import { service } from '../remote/connection';
import { useSelection } from './selection';
import { currentView } from './source';

/** The nearest of the earlier rows that is still there: a sibling, the next first, or an ancestor. */
function neighbourOf(
  path: string,
  before: readonly Row[],
  now: readonly Row[],
): string | undefined {
  const present = new Set(now.map((row) => row.path));
  const index = before.findIndex((row) => row.path === path);
  const byDistance = [...before.slice(index), ...before.slice(0, index).reverse()];

  for (const folder of ancestorsOf(path).reverse()) {
    const sibling = byDistance.find(
      (row) =>
        present.has(row.path) && (row.isResult || (row.path && parentPath(row.path) === folder)),
    );
    if (sibling) return sibling.path;
    if (present.has(folder)) return folder;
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

  const neighbour = neighbourOf(cursor, before, now);
  useSelection.setState((selection) => {
    if (selection.cursor !== cursor) return selection;
    const paths = new Set([...selection.paths].filter((path) => path !== cursor));
    return { paths, cursor: neighbour, anchor: neighbour };
  });
}
