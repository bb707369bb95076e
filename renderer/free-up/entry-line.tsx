/** The lines of Free Up's list, and their parts. */
import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';
import type { Entry } from '../../shared/entry';
import { printable } from '../../shared/names';
import { absolutePath, isWithin, parentPath, pathFrom, separatorOf } from '../../shared/paths';
import { isSupported } from '../commands';
import { EntryIcon } from '../parts/entry-icon';
import { showInTree, useListItem } from '../parts/entry-list';
import { Name } from '../parts/name';
import { totalOf } from '../parts/total';
import { addToBasket, type BasketItem, takeFromBasket, useBasket } from '../state/basket';
import { useFormats } from '../state/settings';
import { useSource } from '../state/source';
import { usePageMeasure } from './use-findings';

/** From the current root, with the system's slashes. A path outside it is absolute. */
export function shownPathOf(path: string): string {
  const { source, root } = useSource.getState();
  const rootPath = source?.rootPath ?? '';
  if (!isWithin(path, root)) return printable(absolutePath(rootPath, path));
  return printable(pathFrom(root, path)).replaceAll('/', separatorOf(rootPath));
}

interface TickProps {
  item: BasketItem;
  isDisabled?: boolean;
}

/** Ticked entries are those in the basket. A read-only window has no ticks. */
export function BasketTick({ item, isDisabled }: TickProps) {
  const { path, line } = item;
  const isTicked = useBasket((basket) => basket[line === 'move' ? 'toMove' : 'toRemove'].has(path));
  if (!isSupported('toggleBasket')) return null;

  return (
    <label className="line-tick">
      <input
        type="checkbox"
        tabIndex={-1}
        aria-label={`Put ${shownPathOf(path)} in the basket`}
        checked={isTicked}
        disabled={isDisabled && !isTicked}
        onChange={() => (isTicked ? takeFromBasket([path]) : addToBasket([item]))}
      />
    </label>
  );
}

function tickOnClick({ currentTarget }: MouseEvent): void {
  currentTarget.closest('li')?.querySelector('input')?.click();
}

/** It also takes out an entry that has a button for that, and no tick. */
function tickOnSpace(event: KeyboardEvent): void {
  if (event.key !== ' ') return;
  event.preventDefault();
  event.currentTarget.closest('li')?.querySelector<HTMLElement>('.line-tick')?.click();
}

export function EntryLink({ entry, children }: { entry: Entry; children: ReactNode }) {
  const rootPath = useSource((state) => state.source?.rootPath ?? '');

  return (
    <button
      {...useListItem(entry.path, tickOnClick)}
      className="line-title"
      title={printable(absolutePath(rootPath, entry.path))}
      onDoubleClick={() => showInTree(entry.path)}
      onKeyDown={tickOnSpace}
    >
      <EntryIcon entry={entry} />
      {children}
    </button>
  );
}

interface EntryLineProps {
  entry: Entry;
  /** In place of its name, which then ends its path. */
  label?: string;
  tick: ReactNode;
  /** The notes below its name. */
  children?: ReactNode;
}

export function EntryLine({ entry, label, tick, children }: EntryLineProps) {
  const size = totalOf(entry, usePageMeasure(), useFormats());

  return (
    <li className="line">
      {tick}
      <EntryLink entry={entry}>
        <Name className="line-name" text={label ?? printable(entry.name)} />
        <span className="line-place path-end">
          <bdi>{shownPathOf(label ? entry.path : parentPath(entry.path))}</bdi>
        </span>
      </EntryLink>
      <span className="line-size">{size}</span>
      {children}
    </li>
  );
}
