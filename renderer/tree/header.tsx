import { ChevronDown, ChevronUp } from 'lucide-react';
import { type KeyboardEvent, type MouseEvent, type PointerEvent, useRef } from 'react';
import type { SortColumn } from '../../shared/entry';
import { changeSettings, useSettings } from '../state/settings';
import { ColumnMenu } from './column-menu';
import { ALL_COLUMNS, type Column } from './columns';
import { focusTree } from './focus';
import { handleTreeKey, isMovementKey } from './keyboard';

const MIN_WIDTH = 64;
const MAX_WIDTH = 400;
const CELL_PADDING = 22;
const KEY_STEPS: Record<string, number> = { ArrowLeft: 12, ArrowRight: -12 };

interface TitleProps {
  title: string;
  sortsBy?: SortColumn;
  /** Two columns may sort by the same thing. Only one shows the arrow. */
  showsArrow: boolean;
}

function Title({ title, sortsBy, showsArrow }: TitleProps) {
  const sort = useSettings((settings) => settings.sort);
  if (!sortsBy) return <span className="column-title">{title}</span>;

  const isSorted = sort.column === sortsBy;
  // Names start from A. Numbers and dates start from the largest and the latest.
  const descending = isSorted ? !sort.descending : sortsBy !== 'name';
  const state = isSorted ? `, sorted ${sort.descending ? 'descending' : 'ascending'}` : '';

  return (
    <button
      type="button"
      className="column-title"
      aria-label={`Sort by ${title}${state}`}
      data-sorted={isSorted && showsArrow}
      onClick={() => changeSettings({ sort: { column: sortsBy, descending } })}
    >
      <span>{title}</span>
      {isSorted && showsArrow && (sort.descending ? <ChevronDown /> : <ChevronUp />)}
    </button>
  );
}

/** That of its title, or of its widest cell in view. A bar fits any width, so it gets its usual one. */
function widthToFit({ name }: Column): number {
  if (name === 'share') return ALL_COLUMNS.find((column) => column.name === name)?.width ?? 0;

  const range = document.createRange();
  const widths = Array.from(
    document.querySelectorAll(`.row > .${name}, .${name} > .column-title`),
    (cell) => {
      range.selectNodeContents(cell);
      return range.getBoundingClientRect().width;
    },
  );
  return Math.max(...widths) + CELL_PADDING;
}

/** The handle is on a column's left edge, because the Name column takes the remaining width. */
function ResizeHandle({ column, title }: { column: Column; title: string }) {
  const rightEdge = useRef(0);

  function widthsWith(width: number) {
    const clamped = Math.round(Math.min(Math.max(width, MIN_WIDTH), MAX_WIDTH));
    return { columnWidths: { ...useSettings.getState().columnWidths, [column.name]: clamped } };
  }

  function startResize({ currentTarget, pointerId, clientX }: PointerEvent): void {
    rightEdge.current = clientX + column.width;
    currentTarget.setPointerCapture(pointerId);
  }

  function resize({ currentTarget, pointerId, clientX }: PointerEvent): void {
    if (currentTarget.hasPointerCapture(pointerId))
      useSettings.setState(widthsWith(rightEdge.current - clientX));
  }

  const fitToContents = (): void => changeSettings(widthsWith(widthToFit(column)));

  function resizeByKey({ key }: KeyboardEvent): void {
    if (key === 'Enter') fitToContents();
    if (key in KEY_STEPS) changeSettings(widthsWith(column.width + KEY_STEPS[key]));
  }

  return (
    <hr
      className="column-resizer"
      tabIndex={0}
      aria-label={`Resize the ${title} column`}
      aria-orientation="vertical"
      aria-valuenow={column.width}
      aria-valuemin={MIN_WIDTH}
      aria-valuemax={MAX_WIDTH}
      onPointerDown={startResize}
      onPointerMove={resize}
      onLostPointerCapture={() => changeSettings(widthsWith(column.width))}
      onKeyDown={resizeByKey}
      onDoubleClick={fitToContents}
    />
  );
}

/** The pointer leaves the focus with the rows, so that the keys go on working there. */
function keepFocusInTree(event: MouseEvent): void {
  event.preventDefault();
  focusTree();
}

/** The keyboard can reach a title, and goes from there straight on to the rows. */
function passMovesToTree(event: KeyboardEvent): void {
  if (!isMovementKey(event.key)) return;
  focusTree();
  handleTreeKey(event);
}

export function Header({ columns }: { columns: readonly Column[] }) {
  const measure = useSettings((settings) => settings.measure);

  return (
    <ColumnMenu>
      <div
        className="tree-header"
        onMouseDownCapture={keepFocusInTree}
        onKeyDownCapture={passMovesToTree}
      >
        <div className="cell name">
          <Title title="Name" sortsBy="name" showsArrow />
        </div>
        {columns.map((column) => (
          <div key={column.name} className={`cell ${column.name}`}>
            <ResizeHandle column={column} title={column.title(measure)} />
            <Title
              title={column.title(measure)}
              sortsBy={column.sortsBy}
              showsArrow={column.name === column.sortsBy}
            />
          </div>
        ))}
      </div>
    </ColumnMenu>
  );
}
