import { memo, useContext, useEffect } from 'react';
import type { NodeRendererProps } from 'react-arborist';
import type { Row } from '../../shared/entry';
import { printable } from '../../shared/names';
import { isWithin } from '../../shared/paths';
import { report } from '../state/notices';
import { selectOnly, useSelection } from '../state/selection';
import { ROW_HEIGHT } from '../state/viewport';
import { treeElement } from './focus';
import { handleRowClick } from './mouse';
import { NameCell } from './name-cell';
import type { RowNode } from './nodes';
import { canPin, PinningContext, subtreeBox } from './pinning';
import { ValueCells } from './value-cells';

/** Tells screen readers that the keyboard is on the row with this element id. */
function useActiveDescendant(id: string | undefined): void {
  useEffect(() => {
    if (id === undefined) return;

    treeElement()?.setAttribute('aria-activedescendant', id);
    return () => treeElement()?.removeAttribute('aria-activedescendant');
  }, [id]);
}

/** react-arborist makes new nodes at each change, so these are plain values that React can compare. */
interface TreeRowProps {
  id: string;
  row: Row;
  isOdd: boolean;
  /** Undefined for a row that cannot be expanded. */
  isOpen: boolean | undefined;
  isSticky: boolean;
  pinned: 'innermost' | 'outer' | undefined;
}

const TreeRow = memo(function TreeRow({ id, row, isOdd, isOpen, isSticky, pinned }: TreeRowProps) {
  const isSelected = useSelection(({ paths }) => paths.has(row.path));
  const isCursor = useSelection(({ cursor }) => cursor === row.path);
  useActiveDescendant(isCursor ? id : undefined);

  return (
    // biome-ignore lint/a11y: the tree keeps the focus and handles the keys for its rows.
    <div
      id={id}
      role="treeitem"
      className={isSticky ? 'row sticky' : 'row'}
      style={isSticky ? { top: row.level * ROW_HEIGHT } : undefined}
      aria-level={row.level + 1}
      aria-posinset={row.position}
      aria-setsize={row.siblings}
      aria-expanded={isOpen}
      aria-selected={isSelected}
      data-path={printable(row.path)}
      data-odd={isOdd && !pinned}
      data-pinned={pinned}
      data-cursor={isCursor}
      data-result={row.isResult}
      data-progress={row.progress}
      data-faint={row.isHidden || row.leftOut === 'excluded'}
      onClick={(event) => handleRowClick(row, pinned !== undefined, event).catch(report)}
      onContextMenu={() => isSelected || selectOnly(row.path)}
    >
      <NameCell row={row} isOpen={isOpen} isSpoken={isCursor} />
      <ValueCells row={row} isSpoken={isCursor} />
    </div>
  );
});

/** react-arborist's node renderer. It gives a row its place in the list. */
export function RowBox({ node, tree }: NodeRendererProps<RowNode>) {
  const { row, index, isAncestor } = node.data;
  const { maxPinned, innermost } = useContext(PinningContext);
  const isSticky = node.isOpen && canPin(node.data, maxPinned);
  const isPinned = isSticky && innermost !== undefined && isWithin(innermost, row.path);

  const top = tree.rowTopPosition(node.rowIndex ?? 0);
  const box = isSticky
    ? { ...subtreeBox(node.data, top), zIndex: maxPinned - node.level }
    : { top };

  return (
    <div className="row-box" style={box}>
      <TreeRow
        id={isAncestor ? `ancestor-${node.level}` : `row-${index}`}
        row={row}
        isOdd={!isAncestor && index % 2 === 1}
        isOpen={node.isInternal ? node.isOpen : undefined}
        isSticky={isSticky}
        pinned={isPinned ? (row.path === innermost ? 'innermost' : 'outer') : undefined}
      />
    </div>
  );
}
