/**
 * Gives a list of entries what the tree has: its selection, its context menu and its keys. Each item
 * is a button with the props of `useListItem`.
 */
import type { ComponentProps, KeyboardEvent, MouseEvent } from 'react';
import { isMac } from '../desktop';
import { latinKeyOf } from '../latin-key';
import { reveal } from '../state/expansion';
import { report } from '../state/notices';
import { selectInList, useSelection } from '../state/selection';
import { EntryMenu } from '../tree/entry-menu';
import { focusTree } from '../tree/focus';

const PAGE_ITEMS = 8;

const HAS_OWN_KEYS = 'select, input:not([type=checkbox])';

const MOVES: Record<string, (index: number) => number> = {
  ArrowDown: (index) => index + 1,
  ArrowUp: (index) => index - 1,
  PageDown: (index) => index + PAGE_ITEMS,
  PageUp: (index) => index - PAGE_ITEMS,
  Home: () => 0,
  End: () => Number.POSITIVE_INFINITY,
};

function itemsAround(element: Element): HTMLElement[] {
  return [...(element.closest('.entry-list')?.querySelectorAll<HTMLElement>('[data-item]') ?? [])];
}

function pathsOf(items: readonly HTMLElement[]): string[] {
  return items.flatMap((item) => item.dataset.entry ?? []);
}

/** Selects from the anchor to an item, as Shift does. */
function extendTo(item: HTMLElement): void {
  const items = itemsAround(item);
  const { anchor } = useSelection.getState();
  const to = items.indexOf(item);
  const from = items.findIndex(({ dataset }) => anchor !== undefined && dataset.entry === anchor);

  const range = from < 0 ? [item] : items.slice(Math.min(from, to), Math.max(from, to) + 1);
  selectInList(pathsOf(range), item.dataset.entry, from < 0 ? item.dataset.entry : anchor);
}

export function showInTree(path: string): void {
  reveal(path).then(focusTree, report);
}

/** Places a control between a list's items, such as the button in a group's heading. */
function countBefore(control: Element, items: readonly HTMLElement[]): number {
  return items.filter(
    (item) => control.compareDocumentPosition(item) & Node.DOCUMENT_POSITION_PRECEDING,
  ).length;
}

function handleKey(event: KeyboardEvent<HTMLElement>): void {
  const { key, shiftKey, altKey, currentTarget, target } = event;
  if (!(target instanceof Element) || target.matches(HAS_OWN_KEYS)) return;

  const items = itemsAround(currentTarget);
  const current = items.findIndex((item) => item.closest('li')?.contains(target));
  const path = items[current]?.dataset.entry;
  const hasModifier = isMac ? event.metaKey : event.ctrlKey;

  if (hasModifier && latinKeyOf(event) === 'a') {
    selectInList(pathsOf(items), path);
  } else if (key in MOVES && !hasModifier && !altKey && items.length > 0) {
    const from = current < 0 ? countBefore(target, items) - (key === 'ArrowUp' ? 0 : 1) : current;
    const item = items[Math.max(Math.min(MOVES[key](from), items.length - 1), 0)];
    item.focus();
    if (shiftKey) extendTo(item);
    else selectInList(pathsOf([item]), item.dataset.entry);
  } else if (key === 'Enter' && !hasModifier && path !== undefined && target === items[current]) {
    showInTree(path);
  } else {
    return;
  }
  event.preventDefault();
}

/** Without a path, the item is no entry, and can only be clicked. */
export function useListItem(path: string | undefined, onPlainClick?: (event: MouseEvent) => void) {
  const isSelected = useSelection(({ paths }) => path !== undefined && paths.has(path));

  function onClick(event: MouseEvent<HTMLElement>): void {
    if (path !== undefined && event.shiftKey) {
      extendTo(event.currentTarget);
    } else if (path !== undefined && (event.ctrlKey || event.metaKey)) {
      const others = [...useSelection.getState().paths].filter((one) => one !== path);
      selectInList(isSelected ? others : [...others, path], path);
    } else {
      if (path !== undefined) selectInList([path], path);
      onPlainClick?.(event);
    }
  }

  function onContextMenu(event: MouseEvent): void {
    if (path === undefined) event.preventDefault();
    else selectInList(isSelected ? [...useSelection.getState().paths] : [path], path);
  }

  return {
    type: 'button',
    tabIndex: -1,
    'data-item': true,
    'data-entry': path,
    'aria-pressed': path === undefined ? undefined : isSelected,
    onClick,
    onContextMenu,
  } as const;
}

/** The list is one tab stop. The arrow keys go from there to its items. */
export function EntryList({ className, ...rest }: ComponentProps<'ol'>) {
  return (
    <EntryMenu isInTree={false}>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it handles the keys for its items. */}
      <ol className={`entry-list ${className}`} tabIndex={0} onKeyDown={handleKey} {...rest} />
    </EntryMenu>
  );
}
