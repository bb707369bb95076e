/** Zooming the treemap, which changes the root. */
import { openAsRoot } from './navigation';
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

export async function zoomOut(): Promise<void> {
  await openAsRoot(zooms.pop()?.from ?? '');
}
