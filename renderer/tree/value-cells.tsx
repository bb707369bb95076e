import { createContext, memo, useContext } from 'react';
import type { Row } from '../../shared/entry';
import { currentFormats } from '../state/settings';
import type { CellContext, Column } from './columns';

/** What all rows' cells depend on. It is a context so that no cell subscribes to a store of its own. */
export const CellsContext = createContext<CellContext & { columns: readonly Column[] }>({
  columns: [],
  formats: currentFormats(),
  measure: 'allocated',
});

/** With `isSpoken`, screen readers get the title of each column. */
export const ValueCells = memo(function ValueCells({
  row,
  isSpoken,
}: {
  row: Row;
  isSpoken: boolean;
}) {
  const context = useContext(CellsContext);

  return context.columns.map(({ name, title, cell }) => {
    const content = cell(row, context);
    const spoken = isSpoken && content ? `, ${title(context.measure)}: ` : undefined;
    return (
      <span key={name} className={`cell ${name}`} data-spoken={spoken}>
        {content}
      </span>
    );
  });
});
