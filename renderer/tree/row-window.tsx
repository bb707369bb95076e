import { useEffect, useMemo } from 'react';
import { Tree } from 'react-arborist';
import type { Row } from '../../shared/entry';
import { loadedIndexOf, useRows } from '../state/rows';
import { useSelection } from '../state/selection';
import { ROW_HEIGHT, rangeInView, useViewport } from '../state/viewport';
import { focusTree, treeElement } from './focus';
import { ArboristRow, rowElementId } from './row';
import { Scroller } from './scroller';

/** Rows drawn beyond each edge, for the frames in which the compositor scrolls ahead of React. */
const OVERSCAN = 4;

/** Otherwise react-arborist's drag and drop would claim folders that are dropped on the window. */
const NO_DRAG_AREA = document.createElement('div');

/** By place and not by path, so that a row's elements are filled anew instead of being made anew. */
const idOf = (row: Row): string => `row ${loadedIndexOf(row.path)}`;

/** Tells screen readers which row the keyboard is on. It is apart so that a move redraws no list. */
function ActiveRow({ drawn, start }: { drawn: readonly Row[]; start: number }) {
  const offset = useSelection(({ cursor }) => drawn.findIndex((row) => row.path === cursor));
  useEffect(() => {
    if (offset < 0) treeElement()?.removeAttribute('aria-activedescendant');
    else treeElement()?.setAttribute('aria-activedescendant', rowElementId(start + offset));
  }, [start, offset]);
  return null;
}

/**
 * react-arborist rebuilds a node for every row that it is given whenever any of them changes, so
 * it is given only those near the viewport, already flattened by the service.
 */
export function RowWindow() {
  const rows = useRows((state) => state.rows);
  const firstLoaded = useRows((state) => state.start);
  const total = useRows((state) => state.total);
  const start = useViewport((viewport) =>
    Math.max(rangeInView(viewport, OVERSCAN).start, firstLoaded),
  );
  const end = useViewport((viewport) => Math.max(rangeInView(viewport, OVERSCAN).end, firstLoaded));
  const drawn = useMemo(
    () => rows.slice(start - firstLoaded, end - firstLoaded),
    [rows, start, end, firstLoaded],
  );

  useEffect(focusTree, []);

  return (
    <Scroller total={total} start={start}>
      <Tree
        aria-label="Files and folders"
        className="arborist-list"
        data={drawn}
        idAccessor={idOf}
        renderRow={ArboristRow}
        rowHeight={ROW_HEIGHT}
        height={drawn.length * ROW_HEIGHT}
        width="100%"
        dndRootElement={NO_DRAG_AREA}
        disableDrag
        disableDrop
        disableEdit
      />
      <ActiveRow drawn={drawn} start={start} />
    </Scroller>
  );
}
