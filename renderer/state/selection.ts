import { create } from 'zustand';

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
