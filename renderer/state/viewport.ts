/** The scroll position, in pixels of the full list, before any scaling by the scroller. */
import { create } from 'zustand';

export const ROW_HEIGHT = 24;

/** Limits on the pinned ancestors: their number, and their share of the viewport's height. */
const MAX_PINNED_ROWS = 7;
const MAX_PINNED_SHARE = 0.4;

interface ViewportState {
  top: number;
  height: number;
  /** Counts the times that code has set `top`. The scrollbar follows each such jump. */
  jumps: number;
  /** While the pointer is over the rows they keep their order, so none moves away from a click. */
  isPointerOverRows: boolean;
}

export const useViewport = create<ViewportState>(() => ({
  top: 0,
  height: window.innerHeight,
  jumps: 0,
  isPointerOverRows: false,
}));

export interface Range {
  start: number;
  end: number;
}

export function rangeInView({ top, height }: ViewportState, margin = 0): Range {
  return {
    start: Math.max(Math.floor(top / ROW_HEIGHT) - margin, 0),
    end: Math.ceil((top + height) / ROW_HEIGHT) + margin,
  };
}

export function maxPinnedRows({ height }: ViewportState): number {
  return Math.min(Math.floor((height * MAX_PINNED_SHARE) / ROW_HEIGHT), MAX_PINNED_ROWS);
}

/** The height that pinned ancestors cover above a row at this level. */
function pinnedHeight(level: number): number {
  return Math.min(level, maxPinnedRows(useViewport.getState())) * ROW_HEIGHT;
}

/** How far Page Up and Page Down move among rows at this level, so that none goes by unseen. */
export function rowsPerPage(level = 0): number {
  const uncovered = useViewport.getState().height - pinnedHeight(level);
  return Math.max(Math.floor(uncovered / ROW_HEIGHT) - 1, 1);
}

export function scrollTo(top: number): void {
  useViewport.setState(({ jumps }) => ({ top: Math.max(top, 0), jumps: jumps + 1 }));
}

/**
 * Scrolls a row that is out of view, or under its pinned ancestors, to the nearest edge. With
 * `center`, it goes a third of the way down instead.
 */
export function scrollToRow(index: number, { level = 0, center = false } = {}): void {
  const { top, height } = useViewport.getState();
  const rowTop = index * ROW_HEIGHT;
  const covered = pinnedHeight(level);
  const isAbove = rowTop < top + covered;
  if (!isAbove && rowTop + ROW_HEIGHT <= top + height) return;

  const third = Math.floor(height / 3 / ROW_HEIGHT) * ROW_HEIGHT;
  if (center) scrollTo(rowTop - Math.max(third, covered));
  else scrollTo(isAbove ? rowTop - covered : rowTop + ROW_HEIGHT - height);
}
