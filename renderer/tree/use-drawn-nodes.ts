import { useMemo, useRef } from 'react';
import { useShallow } from 'zustand/react/shallow';
import { useRows } from '../state/rows';
import { ancestorsAmong, buildNodes, type RowNode } from './nodes';

export interface DrawnNodes {
  nodes: RowNode[];
  /** The index of the first row after the ancestors. */
  firstIndex: number;
  ancestorCount: number;
}

/**
 * The index of the first row to draw. That is `start`, except just after a jump: until the rows
 * there have arrived, the previous ones stay, so that the list does not flash blank.
 */
function useFirstIndex(start: number, count: number): number {
  const previous = useRef(start);

  previous.current = useRows((loaded) => {
    const loadedEnd = loaded.start + loaded.rows.length;
    const isLoaded = start >= loaded.start && Math.min(start + count, loaded.total) <= loadedEnd;
    return isLoaded ? start : Math.max(Math.min(previous.current, loadedEnd - count), loaded.start);
  });
  return previous.current;
}

/** The nodes for a range of rows. They are rebuilt only when one of them has changed. */
export function useDrawnNodes(start: number, count: number): DrawnNodes {
  const firstIndex = useFirstIndex(start, count);

  const rows = useRows(
    useShallow((loaded) => loaded.rows.slice(firstIndex - loaded.start).slice(0, count)),
  );
  const ancestors = useRows(
    useShallow((loaded) => {
      const offset = firstIndex - loaded.start;
      const earlier = [...loaded.ancestors, ...loaded.rows.slice(0, offset)];
      return loaded.rows[offset] ? ancestorsAmong(earlier, loaded.rows[offset]) : [];
    }),
  );

  const nodes = useMemo(
    () => buildNodes(ancestors, rows, firstIndex),
    [ancestors, rows, firstIndex],
  );
  return { nodes, firstIndex, ancestorCount: ancestors.length };
}
