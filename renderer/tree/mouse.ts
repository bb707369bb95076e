import type { MouseEvent } from 'react';
import type { NodeApi } from 'react-arborist';
import { selectOnly, toggleSelected } from '../state/selection';
import { activate, canToggle, toggle } from './activate';
import { indexOf, moveCursor, scrollIntoView } from './cursor';
import type { RowNode } from './nodes';

/** A click selects a row and toggles it. On a pinned row, only the twisty toggles. */
export async function handleRowClick(
  node: NodeApi<RowNode>,
  isPinned: boolean,
  event: MouseEvent,
): Promise<void> {
  const { row } = node.data;
  if (event.shiftKey) return moveCursor(await indexOf(row.path), { extend: true });
  if (event.ctrlKey || event.metaKey) return toggleSelected(row.path);

  selectOnly(row.path);

  // The second click of a double click must not close what the first has opened.
  if (event.detail > 1) {
    if (node.isLeaf) await activate(row);
  } else if (isPinned) {
    const isOnTwisty = event.target instanceof Element && event.target.closest('.twisty');
    await (isOnTwisty && canToggle(row) ? toggle(row) : scrollIntoView(row));
  } else if (canToggle(row)) {
    node.toggle();
  }
}
