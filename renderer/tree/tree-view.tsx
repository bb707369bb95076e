import { type CSSProperties, useMemo } from 'react';
import { useSize } from '../parts/use-size';
import { useRows } from '../state/rows';
import { useSettings } from '../state/settings';
import { useSource } from '../state/source';
import { ALL_COLUMNS, type Column, columnsThatFit } from './columns';
import { EntryMenu } from './entry-menu';
import { focusTree } from './focus';
import { Header } from './header';
import { handleTreeKey } from './keyboard';
import { ResultsBar } from './results-bar';
import { ColumnsContext } from './row-cells';
import { RowWindow } from './row-window';

function useColumns(width: number): Column[] {
  const widths = useSettings((settings) => settings.columnWidths);
  const hidden = useSettings((settings) => settings.hiddenColumns);
  const isComparing = useSource(({ status }) => status?.baseline !== undefined);

  return useMemo(() => {
    const wanted = ALL_COLUMNS.filter(
      ({ name }) => !hidden.includes(name) && (isComparing || name !== 'change'),
    );
    return columnsThatFit(
      wanted.map((column) => ({ ...column, width: widths[column.name] ?? column.width })),
      width,
    );
  }, [widths, hidden, width, isComparing]);
}

export function TreeView() {
  const [measure, { width }] = useSize();
  const columns = useColumns(width || window.innerWidth);
  const isSearching = useRows(({ found }) => found !== undefined);
  const template = `minmax(0, 1fr) ${columns.map((column) => `${column.width}px`).join(' ')}`;

  return (
    <div ref={measure} className="tree-view" style={{ '--columns': template } as CSSProperties}>
      <ResultsBar />
      <Header columns={columns} />
      <EntryMenu isInTree={!isSearching}>
        <div className="tree-body" onKeyDownCapture={handleTreeKey} onClickCapture={focusTree}>
          <ColumnsContext value={columns}>
            <RowWindow />
          </ColumnsContext>
        </div>
      </EntryMenu>
    </div>
  );
}
