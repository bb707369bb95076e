/** Which part of the rows is in view, in pixels of a list that has room for every row. */
import { create } from 'zustand';

export const ROW_HEIGHT = 24;

interface ViewportState {
  top: number;
  height: number;
  /** Goes up when `top` was set by the program, so that the scrollbar has to follow. */
  jumps: number;
  /** While it is, rows keep their order, so that none moves away from a click. */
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

export function rowsPerPage(): number {
  return Math.max(Math.floor(useViewport.getState().height / ROW_HEIGHT) - 1, 1);
}

export function scrollTo(top: number): void {
  useViewport.setState(({ jumps }) => ({ top: Math.max(top, 0), jumps: jumps + 1 }));
}

/** A row that is out of view comes to the nearest edge, or with `center` well inside. */
export function scrollToRow(index: number, { center = false } = {}): void {
  const { top, height } = useViewport.getState();
  const rowTop = index * ROW_HEIGHT;
  if (rowTop >= top && rowTop + ROW_HEIGHT <= top + height) return;

  if (center) scrollTo(rowTop - Math.floor(height / 3 / ROW_HEIGHT) * ROW_HEIGHT);
  else scrollTo(rowTop < top ? rowTop : rowTop + ROW_HEIGHT - height);
}
