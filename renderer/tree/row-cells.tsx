import { createContext, memo, useContext } from 'react';
import type { NodeRendererProps } from 'react-arborist';
import type { Row } from '../../shared/entry';
import { useFormats, useSettings } from '../state/settings';
import type { Column } from './columns';
import { NameCell } from './name-cell';
import type { RowNode } from './nodes';

export const ColumnsContext = createContext<readonly Column[]>([]);

const ValueCells = memo(function ValueCells({ row }: { row: Row }) {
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

/** react-arborist's node renderer: the name and the columns of one row. */
export function RowCells({ node }: NodeRendererProps<RowNode>) {
  const { row, omittedLevels } = node.data;

  return (
    <>
      <NameCell
        row={row}
        level={node.level + omittedLevels}
        isOpen={node.isInternal ? node.isOpen : undefined}
      />
      <ValueCells row={row} />
    </>
  );
}
