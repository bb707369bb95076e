import { createContext, Fragment, type MouseEvent, memo, useContext, useRef } from 'react';
import type { RowRendererProps } from 'react-arborist';
import type { Row } from '../../shared/entry';
import { printable } from '../../shared/names';
import { report } from '../state/notices';
import { loadedIndexOf, useRows } from '../state/rows';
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

/** A place in the list, and the row that it shows. */
export interface Slot {
  id: string;
  index: number;
}

const Cells = memo(function Cells({ row }: { row: Row }) {
  const columns = useContext(ColumnsContext);
  const context = { formats: useFormats(), measure: useSettings((settings) => settings.measure) };

  return columns.map(({ name, title, cell }) => {
    const content = cell(row, context);
    const spoken = content ? `, ${title(context.measure)}: ` : undefined;
    return (
      <span key={name} className={`cell ${name}`} data-spoken={spoken}>
        {content}
      </span>
    );
  });
});

function EntryRow({ row, top, index }: { row: Row; top: number; index: number }) {
  const isSelected = useSelection(({ paths }) => paths.has(row.path));
  const isCursor = useSelection(({ cursor }) => cursor === row.path);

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
      <Cells row={row} />
    </div>
  );
}

/** After a jump, the old row stays for the moment until the new one has come. */
function useRowAt(index: number): Row | undefined {
  const loaded = useRows(({ rows, start }) => rows[index - start]);
  const exists = useRows(({ total }) => index < total);
  const shown = useRef(loaded);
  if (loaded || !exists) shown.current = loaded;
  return shown.current;
}

/** react-arborist's types ask for an element. */
const NO_ROW = <Fragment />;

export function ArboristRow({ node, attrs }: RowRendererProps<Slot>) {
  const { index } = node.data;
  const row = useRowAt(index);
  return row ? <EntryRow row={row} top={Number(attrs.style?.top)} index={index} /> : NO_ROW;
}
