import { memo, useEffect, useLayoutEffect, useMemo, useRef, useState } from 'react';
import { Tree, type TreeApi } from 'react-arborist';
import { afterPaint } from '../after-paint';
import { useDialog } from '../state/dialog';
import { useRows } from '../state/rows';
import { maxPinnedRows, ROW_HEIGHT, useViewport } from '../state/viewport';
import { focusTree } from './focus';
import { NodeContainer, TreeContext } from './node-container';
import type { RowNode } from './nodes';
import { connectTree, sendToggle } from './open-state';
import { innermostPinned, PinningContext } from './pinning';
import { RowBox } from './row';
import { Scroller } from './scroller';
import { useDrawnNodes } from './use-drawn-nodes';

/** Rows drawn beyond each edge, for the frames in which the compositor scrolls ahead of React. */
const OVERSCAN = 4;

/** Otherwise react-arborist's drag and drop would claim folders that are dropped on the window. */
const NO_DRAG_AREA = document.createElement('div');

/**
 * react-arborist rebuilds every node that it holds whenever one changes, so it gets only the rows
 * in view and their ancestors.
 */
const NodeTree = memo(function NodeTree({ nodes }: { nodes: RowNode[] }) {
  const [tree, setTree] = useState<TreeApi<RowNode>>();
  const api = useRef<TreeApi<RowNode>>(undefined);

  // Not a callback ref, since react-arborist would call that again at each of its renders.
  useLayoutEffect(() => {
    setTree(api.current);
    return api.current && connectTree(api.current);
  }, []);

  return (
    <TreeContext value={{ tree }}>
      <Tree
        ref={api}
        data={nodes}
        openByDefault={false}
        onToggle={sendToggle}
        renderContainer={NodeContainer}
        rowHeight={ROW_HEIGHT}
        dndRootElement={NO_DRAG_AREA}
      >
        {RowBox}
      </Tree>
    </TreeContext>
  );
});

export function VisibleRows() {
  const total = useRows((state) => state.total);
  const start = useViewport(({ top }) => Math.max(Math.floor(top / ROW_HEIGHT) - OVERSCAN, 0));
  const end = useViewport(({ top, height }) => Math.ceil((top + height) / ROW_HEIGHT));

  // When a folder opens, the rows in view are painted before those below the edge are drawn.
  const [paintedTotal, setPaintedTotal] = useState(total);
  useEffect(() => afterPaint(() => setPaintedTotal(total)), [total]);
  const count = end - start + (total > paintedTotal + OVERSCAN ? 0 : OVERSCAN);
  const { nodes, firstIndex, ancestorCount } = useDrawnNodes(start, count);

  const maxPinned = useViewport(maxPinnedRows);
  const innermost = useViewport(({ top }) =>
    innermostPinned(nodes, top + (firstIndex - start) * ROW_HEIGHT, maxPinned),
  );
  const pinning = useMemo(() => ({ maxPinned, innermost }), [maxPinned, innermost]);

  useEffect(() => {
    if (!useDialog.getState().isTypingPath) focusTree();
  }, []);

  return (
    <Scroller total={total} start={start - ancestorCount}>
      <PinningContext value={pinning}>
        <NodeTree nodes={nodes} />
      </PinningContext>
    </Scroller>
  );
}
