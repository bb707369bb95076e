import type { MouseEvent, ReactNode } from 'react';
import { Bar } from '../parts/bar';
import { reveal } from '../state/expansion';
import { selectOnly } from '../state/selection';
import { EntryMenu } from '../tree/entry-menu';

interface RankingItemProps {
  icon: ReactNode;
  name: string;
  detail: string;
  value: ReactNode;
  /** The item's size relative to the largest in the list, from 0 to 1. */
  share: number;
  color?: string;
  isCurrent?: boolean;
  onClick(): void;
  /** For an item that is an entry of the tree: a right click selects it, for the entry menu. */
  path?: string;
}

/** One item of a panel's list: its name, a detail, its size and a bar. */
export function RankingItem({
  icon,
  name,
  detail,
  value,
  share,
  color,
  isCurrent,
  onClick,
  path,
}: RankingItemProps) {
  function selectForMenu(event: MouseEvent): void {
    if (path === undefined) {
      event.preventDefault();
    } else {
      selectOnly(path);
      void reveal(path);
    }
  }

  return (
    <li>
      <button
        type="button"
        className="ranking-item"
        aria-current={isCurrent}
        title={`${name}\n${detail}`}
        onClick={onClick}
        onContextMenu={selectForMenu}
      >
        {icon}
        <bdi className="ranking-name">{name}</bdi>
        <span className="ranking-value">{value}</span>
        <span className="ranking-detail">{detail}</span>
        <Bar share={share} color={color} />
      </button>
    </li>
  );
}

interface RankingProps<Item> {
  label: string;
  /** Undefined until the first answer has arrived. */
  items: readonly Item[] | undefined;
  emptyText: string;
  children(item: Item): ReactNode;
}

export function Ranking<Item>({ label, items, emptyText, children }: RankingProps<Item>) {
  if (items?.length === 0) return <p className="panel-empty">{emptyText}</p>;
  return (
    <EntryMenu isInTree>
      <ol className="ranking" aria-label={label}>
        {items?.map(children)}
      </ol>
    </EntryMenu>
  );
}
