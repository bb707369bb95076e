import { createContext, type MouseEvent, memo, useContext } from 'react';
import type { RowRendererProps } from 'react-arborist';
import type { Row } from '../../shared/entry';
import { printable } from '../../shared/names';
import { report } from '../state/notices';
import { loadedIndexOf } from '../state/rows';
import { selectOnly, toggleSelected, useSelection } from '../state/selection';
import { useFormats, useSettings } from '../state/settings';
import { activate, toggle } from './activate';
import type { Column } from './columns';
import { moveCursor } from './cursor';
import { NameCell } from './name-cell';

export const ColumnsContext = createContext<readonly Column[]>([]);

/** The id of the row that the keyboard is on, for `aria-activedescendant`. */
export function rowElementId(index: number): string {
  return `row-${index}`;
}

function handleClick(row: Row, event: MouseEvent): void {
  if (event.shiftKey) {
    moveCursor(loadedIndexOf(row.path), { extend: true }).catch(report);
  } else if (event.ctrlKey || event.metaKey) {
    toggleSelected(row.path);
  } else {
    selectOnly(row.path);
    // The second click of a double click must not close what the first has opened.
    if (event.detail < 2) void toggle(row);
    else if (row.isExpanded === undefined) activate(row).catch(report);
  }
}

const EntryRow = memo(function EntryRow({
  row,
  top,
  index,
}: {
  row: Row;
  top: number;
  index: number;
}) {
  const columns = useContext(ColumnsContext);
  const isSelected = useSelection(({ paths }) => paths.has(row.path));
  const isCursor = useSelection(({ cursor }) => cursor === row.path);
  const context = { formats: useFormats(), measure: useSettings((settings) => settings.measure) };

  return (
    // biome-ignore lint/a11y: the tree keeps the focus and handles the keys for all its rows.
    <div
      id={rowElementId(index)}
      role="treeitem"
      className="row"
      style={{ top }}
      aria-level={row.level + 1}
      aria-posinset={row.position}
      aria-setsize={row.siblings}
      aria-expanded={row.isExpanded}
      aria-selected={isSelected}
      data-path={printable(row.path)}
      data-odd={index % 2 === 1}
      data-cursor={isCursor}
      data-result={row.isResult}
      data-progress={row.progress}
      data-faint={row.isHidden || row.leftOut === 'excluded'}
      onClick={(event) => handleClick(row, event)}
      onContextMenu={() => isSelected || selectOnly(row.path)}
    >
      <NameCell row={row} />
      {columns.map(({ name, title, cell }) => {
        const content = cell(row, context);
        const spoken = content ? `, ${title(context.measure)}: ` : undefined;
        return (
          <span key={name} className={`cell ${name}`} data-spoken={spoken}>
            {content}
          </span>
        );
      })}
    </div>
  );
});

export function ArboristRow({ node, attrs }: RowRendererProps<Row>) {
  return (
    <EntryRow
      row={node.data}
      top={Number(attrs.style?.top)}
      index={loadedIndexOf(node.data.path)}
    />
  );
}
