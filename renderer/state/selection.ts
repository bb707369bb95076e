import { create } from 'zustand';
import { service } from '../remote/connection';
import { currentView } from './source';

interface SelectionState {
  paths: ReadonlySet<string>;
  /** The row that the keyboard is on. */
  cursor?: string;
  /** Where a range that is made with Shift starts. */
  anchor?: string;
}

export const useSelection = create<SelectionState>(() => ({ paths: new Set() }));

export function selectOnly(path: string | undefined): void {
  useSelection.setState({
    paths: new Set(path === undefined ? [] : [path]),
    cursor: path,
    anchor: path,
  });
}

export function toggleSelected(path: string): void {
  const paths = new Set(useSelection.getState().paths);
  if (!paths.delete(path)) paths.add(path);
  useSelection.setState({ paths, cursor: path, anchor: path });
}

/** Drops from the selection whatever has no row, such as a hidden file, and returns the rest. */
export async function shownSelection(): Promise<string[]> {
  const { paths } = useSelection.getState();
  if (paths.size === 0) return [];

  const shown = await service.shown({ view: currentView(), paths: [...paths] });
  const isCurrent = useSelection.getState().paths === paths;
  if (isCurrent && shown.length < paths.size) useSelection.setState({ paths: new Set(shown) });
  return shown;
}
