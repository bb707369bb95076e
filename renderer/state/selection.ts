import { create, createStore } from 'zustand';
import { service } from '../remote/connection';
import { tabLeftError, watchTab } from '../remote/front-tab';
import { settledWithin } from '../settled-within';
import { currentView } from './source';

interface SelectionState {
  paths: ReadonlySet<string>;
  /** The row that the keyboard is on. */
  cursor?: string;
  /** Where a range that is made with Shift starts. */
  anchor?: string;
  /** It was made in a list of entries, such as Largest, and so need not have rows in the tree. */
  isFromList?: boolean;
}

/** After so long, a selection is drawn without the rows that it was to be drawn with. */
const MAX_HOLD_MS = 50;

const store = createStore<SelectionState>(() => ({ paths: new Set() }));
const useDrawn = create(store.getState);
let holds = 0;

function draw(): void {
  if (holds === 0) useDrawn.setState(store.getState(), true);
}
store.subscribe(draw);

/** Commands see a change of the selection at once. Components may see it later: see `drawSelectionWith`. */
export const useSelection = Object.assign(
  <Part>(select: (selection: SelectionState) => Part): Part => useDrawn(select),
  store,
);

/** Draws the selection together with rows that are on their way. A frame of its own would delay theirs. */
export async function drawSelectionWith(rows: Promise<unknown>): Promise<void> {
  holds++;
  await settledWithin(rows, MAX_HOLD_MS);
  holds--;
  draw();
}

export function selectOnly(path: string | undefined): void {
  useSelection.setState({
    paths: new Set(path === undefined ? [] : [path]),
    cursor: path,
    anchor: path,
    isFromList: false,
  });
}

export function selectInList(paths: readonly string[], cursor?: string, anchor = cursor): void {
  useSelection.setState({ paths: new Set(paths), cursor, anchor, isFromList: true });
}

/** The entries that the lists on the screen show: see parts/entry-list.tsx. */
function listedPaths(): Set<string | undefined> {
  return new Set(
    Array.from(
      document.querySelectorAll<HTMLElement>('[data-entry]'),
      (item) => item.dataset.entry,
    ),
  );
}

export function toggleSelected(path: string): void {
  const paths = new Set(useSelection.getState().paths);
  if (!paths.delete(path)) paths.add(path);
  useSelection.setState({ paths, cursor: path, anchor: path });
}

export async function whichShow(paths: string[]): Promise<string[]> {
  const inTree = new Set(await service.shown({ view: currentView(), paths }));
  const listed = useSelection.getState().isFromList ? listedPaths() : undefined;
  return paths.filter((path) => inTree.has(path) || listed?.has(path));
}

let checkSelection = async (): Promise<void> => {};

/** Sets what runs before a command gets the selection, so that each path is of the entry that was chosen. */
export function checkSelectionWith(check: () => Promise<void>): void {
  checkSelection = check;
}

/** The cursor's path, unless its entry does not show. */
export async function shownCursor(): Promise<string | undefined> {
  const { cursor } = useSelection.getState();
  return cursor === undefined ? undefined : (await whichShow([cursor]))[0];
}

/** Drops from the selection whatever does not show, such as a hidden file, and returns the rest. */
export async function shownSelection(): Promise<string[]> {
  const hasLeftTab = watchTab();
  if (useSelection.getState().paths.size > 0) await checkSelection();
  if (hasLeftTab()) throw tabLeftError();

  const { paths } = useSelection.getState();
  if (paths.size === 0) return [];

  const shown = await whichShow([...paths]);
  const isCurrent = useSelection.getState().paths === paths;
  if (isCurrent && shown.length < paths.size) useSelection.setState({ paths: new Set(shown) });
  return shown;
}
