/**
 * Pins the ancestors of the top row, as VS Code's sticky scroll does. A pinned folder is its own
 * row with `position: sticky`, inside a box as tall as its subtree. So no row exists twice, and the
 * browser holds the row and pushes it out without waiting for React.
 */
import { createContext } from 'react';
import { ROW_HEIGHT } from '../state/viewport';
import type { RowNode } from './nodes';

/** How far a box reaches past the drawn rows, for when the browser scrolls ahead of React. */
const OVERHANG = 100_000;

export interface Pinning {
  /** Only folders with a lower level can be pinned. */
  maxPinned: number;
  /** The path of the lowest pinned row. Its ancestors are the other pinned rows. */
  innermost?: string;
}

export const PinningContext = createContext<Pinning>({ maxPinned: 0 });

export function canPin({ row, children }: RowNode, maxPinned: number): boolean {
  return row.level < maxPinned && children !== undefined && children.length > 0;
}

/** The path of the lowest pinned row, when the list is scrolled to `top`. */
export function innermostPinned(
  nodes: readonly RowNode[],
  top: number,
  maxPinned: number,
): string | undefined {
  const pinned = nodes.find((node) => {
    const pinnedAt = top / ROW_HEIGHT + node.row.level;
    return canPin(node, maxPinned) && node.index < pinnedAt && pinnedAt < node.endIndex;
  });
  return pinned && (innermostPinned(pinned.children ?? [], top, maxPinned) ?? pinned.row.path);
}

/** The box in which a folder's row slides, given the row's own offset in the list. */
export function subtreeBox(node: RowNode, rowTop: number): { top: number; height: number } {
  const above = node.isAncestor ? OVERHANG : 0;
  const height = Math.min((node.endIndex - node.index) * ROW_HEIGHT, OVERHANG);
  return { top: rowTop - above, height: above + height };
}
