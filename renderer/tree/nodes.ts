/** Turns the service's flat rows into the nested nodes that react-arborist takes. */
import type { Row } from '../../shared/entry';
import { MAX_ANCESTORS } from '../state/rows';

export interface RowNode {
  id: string;
  row: Row;
  /** Set for a folder that can be expanded. It holds only the children that are drawn. */
  children?: RowNode[];
  /** The row's index in the whole list. Ancestors count as lying just above the drawn rows. */
  index: number;
  /** The index after the row's last descendant. Infinity if that lies beyond the drawn rows. */
  endIndex: number;
  /** The row lies above the drawn range, and is here only because it contains the first row. */
  isAncestor: boolean;
}

/** A bare path will not do as an id: the root's is empty, and a file may be named `__proto__`. */
export function nodeIdOf(path: string): string {
  return `/${path}`;
}

export function pathOfNode(id: string): string {
  return id.slice(1);
}

/** The ancestors of `row`, outermost first, picked from the rows that come before it. */
export function ancestorsAmong(earlier: readonly Row[], row: Row): Row[] {
  const byLevel: Row[] = [];
  for (const candidate of earlier) {
    if (candidate.level < MAX_ANCESTORS) byLevel[candidate.level] = candidate;
  }
  return byLevel.slice(0, row.level);
}

/** Nests consecutive rows, of which the first has `firstIndex`, below that row's ancestors. */
export function buildNodes(
  ancestors: readonly Row[],
  rows: readonly Row[],
  firstIndex: number,
): RowNode[] {
  const roots: RowNode[] = [];
  const parents: RowNode[] = [];

  for (const [offset, row] of [...ancestors, ...rows].entries()) {
    const index = firstIndex - ancestors.length + offset;

    while (parents.length > 0 && parents[parents.length - 1].row.level >= row.level) {
      parents[parents.length - 1].endIndex = index;
      parents.pop();
    }

    const node: RowNode = {
      id: nodeIdOf(row.path),
      row,
      children: row.isExpanded === undefined ? undefined : [],
      index,
      endIndex: Number.POSITIVE_INFINITY,
      isAncestor: index < firstIndex,
    };
    (parents.at(-1)?.children ?? roots).push(node);
    parents.push(node);
  }
  return roots;
}
