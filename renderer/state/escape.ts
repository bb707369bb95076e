/** What Escape takes back. */
import { isTreemapFull, leaveFullTreemap, useFullTreemap } from './full-treemap';
import { currentQuery, setSearch } from './search';
import { selectOnly, useSelection } from './selection';
import { useSource } from './source';
import { isZoomed, zoomOut } from './zoom';

/** Whether there is a zoom to take back. In the full-window treemap, only its own count. */
export function escapeZoomsOut(): boolean {
  return isZoomed() && useSource.getState().root !== useFullTreemap.getState().covered?.root;
}

/**
 * Takes back one thing: the search, or else the selection, or else the last zoom. The full-window
 * treemap takes back only its own search and zooms, and then gives way to the tree.
 */
export async function stepBack(): Promise<void> {
  const query = currentQuery();
  if (query && query !== useFullTreemap.getState().covered?.query) return setSearch('');
  if (isTreemapFull()) return escapeZoomsOut() ? zoomOut() : leaveFullTreemap();
  if (useSelection.getState().paths.size > 0 || !isZoomed()) return selectOnly(undefined);
  await zoomOut();
}
