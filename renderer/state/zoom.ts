/** Zooming the treemap, which changes the root, and what Escape takes back. */
import { openAsRoot } from './navigation';
import { currentQuery, setSearch } from './search';
import { selectOnly, useSelection } from './selection';
import { useSource } from './source';

/** The zooms that have led to the current root, the last one last. */
let zooms: { sourceId?: string; from: string; to: string }[] = [];

function currentZooms(): typeof zooms {
  const { source, root } = useSource.getState();
  const last = zooms.at(-1);
  return last?.sourceId === source?.id && last?.to === root ? zooms : [];
}

export async function zoomTo(folder: string): Promise<void> {
  const { source, root } = useSource.getState();
  zooms = [...currentZooms(), { sourceId: source?.id, from: root, to: folder }];
  await openAsRoot(folder);
}

export function isZoomed(): boolean {
  return currentZooms().length > 0;
}

/** Takes back one thing: the search, or else the selection, or else the last zoom. */
export async function stepBack(): Promise<void> {
  if (currentQuery()) return setSearch('');
  if (useSelection.getState().paths.size > 0 || !isZoomed()) return selectOnly(undefined);
  await openAsRoot(zooms.pop()?.from ?? '');
}
