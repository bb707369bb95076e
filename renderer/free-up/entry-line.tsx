/** The parts of one entry's line in the lists of Free Up. */
import type { KeyboardEvent, ReactNode } from 'react';
import type { Entry } from '../../shared/entry';
import { printable } from '../../shared/names';
import { absolutePath, pathFrom, separatorOf } from '../../shared/paths';
import { isSupported } from '../commands';
import { EntryIcon } from '../parts/entry-icon';
import { showInTree, useListItem } from '../parts/entry-list';
import { addToBasket, type BasketItem, takeFromBasket, useBasket } from '../state/basket';
import { useSource } from '../state/source';

/** From the current root, with the system's slashes. */
export function shownPathOf(path: string): string {
  const { source, root } = useSource.getState();
  return printable(pathFrom(root, path)).replaceAll('/', separatorOf(source?.rootPath ?? ''));
}

interface TickProps extends BasketItem {
  isDisabled?: boolean;
}

/** Ticked entries are those in the basket. A read-only window has no ticks. */
export function BasketTick({ isDisabled, ...item }: TickProps) {
  const { path } = item;
  const isTicked = useBasket(({ paths }) => paths.has(path));
  if (!isSupported('toggleBasket')) return null;

  return (
    <input
      type="checkbox"
      tabIndex={-1}
      aria-label={`Put ${shownPathOf(path)} in the basket`}
      checked={isTicked}
      disabled={isDisabled && !isTicked}
      onChange={() => (isTicked ? takeFromBasket([path]) : addToBasket([item]))}
    />
  );
}

function tickOnSpace(event: KeyboardEvent): void {
  if (event.key !== ' ') return;
  event.preventDefault();
  event.currentTarget.parentElement?.querySelector('input')?.click();
}

export function EntryLink({ entry, children }: { entry: Entry; children?: ReactNode }) {
  const rootPath = useSource((state) => state.source?.rootPath ?? '');

  return (
    <button
      {...useListItem(entry.path)}
      className="entry-link"
      title={printable(absolutePath(rootPath, entry.path))}
      onDoubleClick={() => showInTree(entry.path)}
      onKeyDown={tickOnSpace}
    >
      <EntryIcon entry={entry} />
      <span className="path-end">
        <bdi>{children ?? shownPathOf(entry.path)}</bdi>
      </span>
    </button>
  );
}
