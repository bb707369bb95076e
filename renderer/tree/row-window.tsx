import { memo, type ReactNode, useEffect, useMemo } from 'react';
import { Tree } from 'react-arborist';
import { useRows } from '../state/rows';
import { maxPinnedRows, ROW_HEIGHT, useViewport } from '../state/viewport';
import { focusTree } from './focus';
import type { RowNode } from './nodes';
import { connectTree, sendToggle } from './open-state';
import { innermostPinned, PinningContext } from './pinning';
import { TreeRow } from './row';
import { RowCells } from './row-cells';
import { Scroller } from './scroller';
import { useDrawnNodes } from './use-drawn-nodes';

/** Rows drawn beyond each edge, for the frames in which the compositor scrolls ahead of React. */
const OVERSCAN = 4;

/** Otherwise react-arborist's drag and drop would claim folders that are dropped on the window. */
const NO_DRAG_AREA = document.createElement('div');

/** Replaces react-arborist's own scrolling element, to which pinned rows would otherwise stick. */
function ListElement({ children }: { children: ReactNode }) {
  return children;
}

/**
 * react-arborist rebuilds every node that it holds whenever one changes, so it gets only the rows
 * in view and their ancestors.
 */
const NodeTree = memo(function NodeTree({ nodes, count }: { nodes: RowNode[]; count: number }) {
  return (
    <Tree
      ref={connectTree}
      aria-label="Files and folders"
      data={nodes}
      openByDefault={false}
      onToggle={sendToggle}
      renderRow={TreeRow}
      outerElementType={ListElement}
      rowHeight={ROW_HEIGHT}
      height={count * ROW_HEIGHT}
      width="100%"
      dndRootElement={NO_DRAG_AREA}
      disableDrag
      disableDrop
      disableEdit
    >
      {RowCells}
    </Tree>
  );
});

export function RowWindow() {
  const total = useRows((state) => state.total);
  const start = useViewport(({ top }) => Math.max(Math.floor(top / ROW_HEIGHT) - OVERSCAN, 0));
  const count = useViewport(
    ({ top, height }) =>
      Math.floor(top / ROW_HEIGHT) - start + Math.ceil(height / ROW_HEIGHT) + 1 + OVERSCAN,
  );
  const { nodes, firstIndex, ancestorCount } = useDrawnNodes(start, count);

  const maxPinned = useViewport(maxPinnedRows);
  const innermost = useViewport(({ top }) =>
    innermostPinned(nodes, top + (firstIndex - start) * ROW_HEIGHT, maxPinned),
  );
  const pinning = useMemo(() => ({ maxPinned, innermost }), [maxPinned, innermost]);

  useEffect(focusTree, []);

  return (
    <Scroller total={total} start={start - ancestorCount}>
      <PinningContext value={pinning}>
        <NodeTree nodes={nodes} count={ancestorCount + count} />
      </PinningContext>
    </Scroller>
  );
}
