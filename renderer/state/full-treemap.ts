/** The treemap in place of the tree and the panel, which keep their state beneath it. */
import { create } from 'zustand';
import { reveal } from './expansion';
import { showFreeUp } from './free-up';
import { currentQuery } from './search';
import { useSelection } from './selection';
import { useSource } from './source';

interface FullTreemapState {
  /** What the tree showed when the treemap took its place. Absent while the tree shows. */
  covered?: { root: string; query?: string; selected: ReadonlySet<string> };
}

export const useFullTreemap = create<FullTreemapState>(() => ({}));

export function isTreemapFull(): boolean {
  return useFullTreemap.getState().covered !== undefined;
}

export function useIsTreemapFull(): boolean {
  return useFullTreemap(({ covered }) => covered !== undefined);
}

export function showFullTreemap(isFull: boolean): void {
  if (isFull) showFreeUp(false);

  const { root } = useSource.getState();
  const covered = { root, query: currentQuery(), selected: useSelection.getState().paths };
  useFullTreemap.setState({ covered: isFull ? covered : undefined });
}

/** Goes back to the tree, and shows there the entry that the user has selected in the treemap. */
export async function leaveFullTreemap(): Promise<void> {
  const { covered } = useFullTreemap.getState();
  if (!covered) return;
  showFullTreemap(false);

  const { paths, cursor, isFromList } = useSelection.getState();
  const isNew = isFromList && paths !== covered.selected;
  if (isNew && cursor !== undefined && !currentQuery()) await reveal(cursor);
}
