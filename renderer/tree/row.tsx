import { type ReactNode, useContext, useEffect } from 'react';
import type { NodeApi } from 'react-arborist';
import { printable } from '../../shared/names';
import { isWithin } from '../../shared/paths';
import { report } from '../state/notices';
import { selectOnly, useSelection } from '../state/selection';
import { ROW_HEIGHT } from '../state/viewport';
import { treeElement } from './focus';
import { handleRowClick } from './mouse';
import type { RowNode } from './nodes';
import { canPin, PinningContext, subtreeBox } from './pinning';

/** Tells screen readers that the keyboard is on the row with this element id. */
function useActiveDescendant(id: string | undefined): void {
  useEffect(() => {
    if (id === undefined) return;

    treeElement()?.setAttribute('aria-activedescendant', id);
    return () => treeElement()?.removeAttribute('aria-activedescendant');
  }, [id]);
}

interface TreeRowProps {
  node: NodeApi<RowNode>;
  /** Pixels below the first node. */
  top: number;
  children: ReactNode;
}

/** The tree item around a row's cells, and its place in the list. */
export function TreeRow({ node, top, children }: TreeRowProps) {
  const { row, index, isAncestor, omittedLevels } = node.data;
  const isSelected = useSelection(({ paths }) => paths.has(row.path));
  const isCursor = useSelection(({ cursor }) => cursor === row.path);

  const id = isAncestor ? `ancestor-${node.level}` : `row-${index}`;
  useActiveDescendant(isCursor ? id : undefined);

  const { maxPinned, innermost } = useContext(PinningContext);
  const isSticky = node.isOpen && canPin(node.data, maxPinned);
  const isPinned = isSticky && innermost !== undefined && isWithin(innermost, row.path);

  const box = isSticky
    ? { ...subtreeBox(node.data, top), zIndex: maxPinned - node.level }
    : { top };

  return (
    <div className="row-box" style={box}>
      {/* biome-ignore lint/a11y: the tree keeps the focus and handles the keys for its rows. */}
      <div
        id={id}
        role="treeitem"
        className={isSticky ? 'row sticky' : 'row'}
        style={isSticky ? { top: node.level * ROW_HEIGHT } : undefined}
        aria-level={node.level + omittedLevels + 1}
        aria-posinset={row.position}
        aria-setsize={row.siblings}
        aria-expanded={node.isInternal ? node.isOpen : undefined}
        aria-selected={isSelected}
        data-path={printable(row.path)}
        data-odd={index % 2 === 1 && !isPinned}
        data-pinned={isPinned ? (row.path === innermost ? 'innermost' : 'outer') : undefined}
        data-cursor={isCursor}
        data-result={row.isResult}
        data-progress={row.progress}
        data-faint={row.isHidden || row.leftOut === 'excluded'}
        onClick={(event) => handleRowClick(node, isPinned, event).catch(report)}
        onContextMenu={() => isSelected || selectOnly(row.path)}
      >
        {children}
      </div>
    </div>
  );
}
