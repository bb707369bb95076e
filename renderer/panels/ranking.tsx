import type { ReactNode } from 'react';
import { Bar } from '../parts/bar';
import { EntryList, useListItem } from '../parts/entry-list';
import { Name, PathEnd } from '../parts/name';

interface RankingItemProps {
  icon: ReactNode;
  name: string;
  detail?: string;
  /** A path for display, after the detail. */
  place?: string;
  /** For a move: a second path, on a line of its own. */
  destination?: string;
  /** A remark, on a line of its own. */
  note?: string;
  value: ReactNode;
  /** The item's size relative to the largest in the list, from 0 to 1. */
  share: number;
  color?: string;
  isCurrent?: boolean;
  onClick(): void;
  /** For an item that is an entry of the tree, and so can be selected. */
  path?: string;
}

/** One item of a panel's list: its name, a detail, its size and a bar. */
export function RankingItem(props: RankingItemProps) {
  const { icon, name, detail, place, destination, value, share, color, isCurrent, onClick, path } =
    props;

  return (
    <li>
      <button {...useListItem(path, onClick)} className="ranking-item" aria-current={isCurrent}>
        {icon}
        <Name className="ranking-name" text={name} />
        <span className="ranking-value">{value}</span>
        <span className="ranking-detail">
          {detail && <span>{detail} </span>}
          {place && <PathEnd text={place} />}
        </span>
        <Bar share={share} color={color} />
        {destination && (
          <span className="ranking-detail">
            <span>to </span>
            <PathEnd text={destination} />
          </span>
        )}
        {props.note && <span className="ranking-detail ranking-note">{props.note}</span>}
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
    <EntryList className="ranking" aria-label={label}>
      {items?.map(children)}
    </EntryList>
  );
}
