import { memo, useEffect, useMemo, useState } from 'react';
import { Tree } from 'react-arborist';
import { useRows } from '../state/rows';
import { useSelection } from '../state/selection';
import { ROW_HEIGHT, useViewport } from '../state/viewport';
import { focusTree, treeElement } from './focus';
import { ArboristRow, rowElementId, type Slot } from './row';
import { Scroller } from './scroller';

/** Rows drawn beyond each edge, for the frames in which the compositor scrolls ahead of React. */
const OVERSCAN = 4;

/** Otherwise react-arborist's drag and drop would claim folders that are dropped on the window. */
const NO_DRAG_AREA = document.createElement('div');

interface Span {
  start: number;
  count: number;
}

/** Tells screen readers which row the keyboard is on. It is apart so that a move redraws no list. */
function ActiveRow({ start, count }: Span) {
  const cursor = useSelection((selection) => selection.cursor);
  const index = useRows((loaded) => {
    const offset = loaded.rows.findIndex((row) => row.path === cursor);
    return offset < 0 ? -1 : loaded.start + offset;
  });
  const isDrawn = index >= start && index < start + count;

  useEffect(() => {
    if (isDrawn) treeElement()?.setAttribute('aria-activedescendant', rowElementId(index));
    else treeElement()?.removeAttribute('aria-activedescendant');
  }, [isDrawn, index]);
  return null;
}

/** While scrolling, a row keeps its elements. After a jump, those of the old rows are filled anew. */
function useSlots({ start, count }: Span): Slot[] {
  const [last, setLast] = useState({ start, firstId: 0 });
  const moved = start - last.start;
  const firstId = last.firstId + (Math.abs(moved) < count / 2 ? moved : 0);
  if (moved !== 0) setLast({ start, firstId });

  return useMemo(
    () =>
      Array.from({ length: count }, (_, at) => ({ id: `slot ${firstId + at}`, index: start + at })),
    [start, count, firstId],
  );
}

/**
 * react-arborist rebuilds a node for every row that it is given whenever any of them changes. So it
 * is given only places for the rows in view, and each place fetches its own row from the store.
 */
const Slots = memo(function Slots(span: Span) {
  return (
    <Tree
      aria-label="Files and folders"
      className="arborist-list"
      data={useSlots(span)}
      renderRow={ArboristRow}
      rowHeight={ROW_HEIGHT}
      height={span.count * ROW_HEIGHT}
      width="100%"
      dndRootElement={NO_DRAG_AREA}
      disableDrag
      disableDrop
      disableEdit
    />
  );
});

export function RowWindow() {
  const total = useRows((state) => state.total);
  const start = useViewport(({ top }) => Math.max(Math.floor(top / ROW_HEIGHT) - OVERSCAN, 0));
  const count = useViewport(({ height }) => Math.ceil(height / ROW_HEIGHT) + 1 + OVERSCAN * 2);
  // At the top of the list there is nothing to draw above the viewport.
  const drawn = useViewport(
    ({ top }) => count - Math.max(OVERSCAN - Math.floor(top / ROW_HEIGHT), 0),
  );

  useEffect(focusTree, []);

  return (
    <Scroller total={total} start={start}>
      <Slots start={start} count={drawn} />
      <ActiveRow start={start} count={drawn} />
    </Scroller>
  );
}
