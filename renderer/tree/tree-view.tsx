import { type CSSProperties, type MouseEvent, useMemo } from 'react';
import { useSize } from '../parts/use-size';
import { report } from '../state/notices';
import { useRows } from '../state/rows';
import { useFormats, useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { ALL_COLUMNS, type Column, columnsThatFit } from './columns';
import { cursorRow, scrollIntoView } from './cursor';
import { EntryMenu } from './entry-menu';
import { focusTree, treeElement } from './focus';
import { Header } from './header';
import { handleTreeKey } from './keyboard';
import { ResultsBar } from './results-bar';
import { UnaccountedRow } from './unaccounted-row';
import { CellsContext } from './value-cells';
import { VisibleRows } from './visible-rows';

/** On a very wide screen, the numbers stay within sight of their names. */
const MAX_NAME_WIDTH = 760;

/** From the keyboard, the menu would open in the middle of the tree, which has the focus. */
function moveMenuToCursor(event: MouseEvent): void {
  if (event.target !== treeElement() || event.button === 2) return;
  event.preventDefault();
  event.stopPropagation();

  const open = async (): Promise<void> => {
    const row = await cursorRow();
    if (row) await scrollIntoView(row);
    await new Promise(requestAnimationFrame);

    const name = document.querySelector(`.row${row ? '[data-cursor="true"]' : ''} .entry-name`);
    const { left = 0, bottom = 0 } = name?.getBoundingClientRect() ?? {};
    const position = { clientX: left, clientY: bottom };
    name?.dispatchEvent(
      new window.MouseEvent('contextmenu', { bubbles: true, cancelable: true, ...position }),
    );
  };
  open().catch(report);
}

function useColumns(width: number): Column[] {
  const widths = useSettings((settings) => settings.columnWidths);
  const hidden = useSettings((settings) => settings.hiddenColumns);
  const isComparing = useSource(({ status }) => status?.baseline !== undefined);
  const isAboutChanges = useSettings(
    ({ sort, panel, showPanel }) => sort.column === 'change' || (showPanel && panel === 'changes'),
  );

  return useMemo(() => {
    const wanted = ALL_COLUMNS.filter(
      ({ name }) => !hidden.includes(name) && (isComparing || name !== 'change'),
    );
    return columnsThatFit(
      wanted.map((column) => ({
        ...column,
        width: widths[column.name] ?? column.width,
        priority: column.name === 'change' && isAboutChanges ? 4.5 : column.priority,
      })),
      width,
    );
  }, [widths, hidden, width, isComparing, isAboutChanges]);
}

export function TreeView() {
  const [sizeRef, { width }] = useSize();
  const columns = useColumns(width || window.innerWidth);
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const cells = useMemo(() => ({ columns, formats, measure }), [columns, formats, measure]);
  const isSearching = useRows(({ found }) => found !== undefined);
  const template = `minmax(0, ${MAX_NAME_WIDTH}px) ${columns.map((column) => `${column.width}px`).join(' ')}`;

  return (
    <div ref={sizeRef} className="tree-view" style={{ '--columns': template } as CSSProperties}>
      <ResultsBar />
      <Header columns={columns} />
      <EntryMenu isInTree={!isSearching} hasLevels={!isSearching}>
        <div
          className="tree-body"
          onKeyDownCapture={handleTreeKey}
          onClickCapture={focusTree}
          onContextMenuCapture={moveMenuToCursor}
        >
          <CellsContext value={cells}>
            <VisibleRows />
          </CellsContext>
        </div>
      </EntryMenu>
      <UnaccountedRow columns={columns} />
    </div>
  );
}
