/** The columns beside the name. To add one, name it in shared/settings.ts and describe it here. */
import type { ReactNode } from 'react';
import {
  isRefused,
  itemsOf,
  MEASURE_LABELS,
  type Measure,
  type Row,
  type SortColumn,
  shownDateOf,
} from '../../shared/entry';
import type { Formats } from '../../shared/format';
import type { ColumnName } from '../../shared/settings';
import { Bar } from '../parts/bar';
import { Growth } from '../parts/growth';
import { totalOf } from '../parts/total';

export interface CellContext {
  formats: Formats;
  measure: Measure;
}

export interface Column {
  name: ColumnName;
  title(measure: Measure): string;
  width: number;
  sortsBy?: SortColumn;
  /** When the window is narrow, columns with a lower priority go first. */
  priority: number;
  cell(row: Row, context: CellContext): ReactNode;
}

/** A folder that may not be read could hold anything, so "<1%" would mislead. */
const hasShare = (row: Row): boolean =>
  row.progress !== 'unmeasured' && !row.leftOut && !isRefused(row);

export const ALL_COLUMNS: readonly Column[] = [
  {
    name: 'size',
    title: (measure) => MEASURE_LABELS[measure],
    width: 124,
    sortsBy: 'size',
    priority: 5,
    cell: (row, { measure, formats }) => totalOf(row, measure, formats),
  },
  {
    name: 'share',
    title: () => 'Share',
    width: 140,
    sortsBy: 'size',
    priority: 4,
    cell: (row, { formats }) =>
      hasShare(row) && (
        <>
          <Bar share={row.share} />
          <span className="percent">{formats.percent(row.share)}</span>
        </>
      ),
  },
  {
    name: 'change',
    title: () => 'Change',
    width: 96,
    sortsBy: 'change',
    priority: 2,
    cell({ change }, { measure }) {
      if (change === 'pending')
        return (
          <span className="growth" title="Still comparing">
            …
          </span>
        );
      if (change === 'unknown') return <Growth bytes={null} />;
      if (change?.[measure]) return <Growth bytes={change[measure]} />;
      return change?.isNew && <span className="growth">New</span>;
    },
  },
  {
    name: 'items',
    title: () => 'Items',
    width: 88,
    sortsBy: 'items',
    priority: 1,
    cell(row, { formats }) {
      const items = itemsOf(row);
      return items === undefined ? undefined : formats.count(items);
    },
  },
  {
    name: 'modified',
    title: () => 'Modified',
    width: 108,
    sortsBy: 'modified',
    priority: 3,
    cell(row, { formats }) {
      const date = shownDateOf(row);
      return date === null ? undefined : formats.date(date);
    },
  },
];

const MIN_NAME_WIDTH = 190;

/** Drops the least important columns until the name has room. The size always stays. */
export function columnsThatFit(wanted: readonly Column[], width: number): Column[] {
  const byPriority = [...wanted].sort((left, right) => right.priority - left.priority);
  let used = MIN_NAME_WIDTH;
  const fitting = byPriority.filter((column, rank) => {
    used += column.width;
    return rank === 0 || used <= width;
  });
  return wanted.filter((column) => fitting.includes(column));
}
