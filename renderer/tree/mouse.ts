import type { MouseEvent } from 'react';
import type { Row } from '../../shared/entry';
import { drawSelectionWith, selectOnly, toggleSelected } from '../state/selection';
import { activate, canToggle, toggle } from './activate';
import { indexOf, moveCursor, scrollIntoView } from './cursor';
import { toggleNode } from './open-state';

/** A click selects a row and toggles it. On a pinned row, only the twisty toggles. */
export async function handleRowClick(
  row: Row,
  isPinned: boolean,
  event: MouseEvent,
): Promise<void> {
  if (event.shiftKey) return moveCursor(await indexOf(row.path), { extend: true });
  if (event.ctrlKey || event.metaKey) return toggleSelected(row.path);

  // The second click of a double click must not close what the first has opened.
  const isRepeat = event.detail > 1;
  if (!isRepeat && !isPinned && canToggle(row)) void drawSelectionWith(toggleNode(row.path));
  selectOnly(row.path);

  if (isRepeat) {
    if (row.isExpanded === undefined) await activate(row);
  } else if (isPinned) {
    const isOnTwisty = event.target instanceof Element && event.target.closest('.twisty');
    await (isOnTwisty && canToggle(row) ? toggle(row) : scrollIntoView(row));
  }
}
