import { createContext, useContext, useRef } from 'react';
import type { TreeApi } from 'react-arborist';
import { useRows } from '../state/rows';
import type { RowNode } from './nodes';

/**
 * react-arborist passes nothing to a container, so `NodeContainer` gets its tree from here. Each new
 * value makes it draw the nodes again.
 */
export const TreeContext = createContext<{ tree?: TreeApi<RowNode> }>({});

const NO_STYLE = {};

let nextKey = 0;

/**
 * React keys for the nodes with these ids. A row keeps its elements. A new row takes over those of
 * the row that has left its place, which is twice as fast as making more.
 */
function useRecycledKeys(ids: string[]): number[] {
  const keysById = useRef(new Map<string, number>());
  const before = keysById.current;

  const staying = new Set(ids);
  const freed = Array.from(before, ([id, key]) => (staying.has(id) ? undefined : key));
  const keys = ids.map((id, offset) => before.get(id) ?? freed[offset] ?? nextKey++);

  keysById.current = new Map(ids.map((id, offset) => [id, keys[offset]]));
  return keys;
}

/**
 * react-arborist's container: it lays out the visible nodes. The default one brings its own
 * scrolling, keys and drag and drop, and draws every row twice for each toggle.
 */
export function NodeContainer() {
  const { tree } = useContext(TreeContext);
  // A toggle is drawn when its rows arrive, so that it takes one frame and not two.
  useRows(() => tree?.openState);

  const keys = useRecycledKeys(tree?.visibleNodes.map((node) => node.id) ?? []);

  return (
    <div role="tree" aria-label="Files and folders" aria-multiselectable tabIndex={0}>
      {tree?.visibleNodes.map((node, offset) => (
        <tree.renderNode key={keys[offset]} node={node} tree={tree} style={NO_STYLE} />
      ))}
    </div>
  );
}
