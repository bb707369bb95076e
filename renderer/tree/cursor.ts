/** Moving the selection through rows, most of which are not loaded. */
import type { Row } from '../../shared/entry';
import { MAX_SELECTED } from '../../shared/requests';
import { service } from '../remote/connection';
import { notify } from '../state/notices';
import { loadedIndexOf, loadedRow, loadRowsInView, refreshRows, useRows } from '../state/rows';
import { selectOnly, useSelection } from '../state/selection';
import { currentFormats } from '../state/settings';
import { currentView } from '../state/source';
import { scrollToRow } from '../state/viewport';

/** The index of a path's row, loaded or not. -1 if it has none. */
export async function indexOf(path: string | undefined): Promise<number> {
  if (path === undefined) return -1;

  const loaded = loadedIndexOf(path);
  return loaded >= 0 ? loaded : service.locate({ view: currentView(), path });
}

export function cursorIndex(): Promise<number> {
  return indexOf(useSelection.getState().cursor);
}

export async function cursorRow(): Promise<Row | undefined> {
  const index = await cursorIndex();
  if (index < 0) return undefined;

  const request = { view: currentView(), start: index, count: 1, holdOrder: true };
  return loadedRow(index) ?? (await service.rows(request)).rows[0];
}

/** Scrolls a row to where no pinned row covers it, and loads the rows around it. */
export async function scrollIntoView({ path, level }: Row): Promise<void> {
  const index = await indexOf(path);
  if (index < 0) return;

  scrollToRow(index, { level });
  if (!loadedRow(index)) await loadRowsInView();
}

/** Selects the rows between two indexes, both included. */
export async function selectRange(from: number, to: number): Promise<void> {
  const wanted = Math.abs(to - from) + 1;
  const count = Math.min(wanted, MAX_SELECTED);
  const start = to >= from ? from : from - count + 1;

  useSelection.setState({
    paths: new Set(await service.paths({ view: currentView(), start, count })),
    isFromList: false,
  });
  if (count < wanted)
    notify(`At most ${currentFormats().count(count)} rows can be selected at once.`);
}

/** Moves the cursor to an index. With `extend`, selects from the anchor to there, as Shift does. */
export async function moveCursor(wanted: number, { extend = false } = {}): Promise<void> {
  const index = Math.max(Math.min(wanted, useRows.getState().total - 1), 0);
  if (!loadedRow(index)) {
    scrollToRow(index);
    await refreshRows();
  }

  const { path, level } = loadedRow(index) ?? {};
  scrollToRow(index, { level });

  const anchor = extend ? await indexOf(useSelection.getState().anchor) : -1;
  if (anchor < 0) return selectOnly(path);

  useSelection.setState({ cursor: path });
  await selectRange(anchor, index);
}
