import type { ReactNode } from 'react';
import { Bar } from '../parts/bar';

interface RankingItemProps {
  icon: ReactNode;
  name: string;
  detail: string;
  value: ReactNode;
  /** Of the largest item in the list. */
  share: number;
  color?: string;
  isCurrent?: boolean;
  onClick(): void;
}

/** One line of a panel's list: what, where, how much. */
export function RankingItem({
  icon,
  name,
  detail,
  value,
  share,
  color,
  isCurrent,
  onClick,
}: RankingItemProps) {
  return (
    <li>
      <button
        type="button"
        className="ranking-item"
        aria-current={isCurrent}
        title={`${name}\n${detail}`}
        onClick={onClick}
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
  /** Nothing while the first answer is awaited. */
  items: readonly Item[] | undefined;
  emptyText: string;
  children(item: Item): ReactNode;
}

export function Ranking<Item>({ label, items, emptyText, children }: RankingProps<Item>) {
  if (items?.length === 0) return <p className="panel-empty">{emptyText}</p>;
  return (
    <ol className="ranking" aria-label={label}>
      {items?.map(children)}
    </ol>
  );
}
