/** What a list that is cut ends with: how much of it shows, and the way to the rest. */
import { type ReactNode, useState } from 'react';
import type { ExportSubject } from '../../shared/requests';
import { runExport } from '../state/export';
import { useFormats } from '../state/settings';

const GROWTH = 4;

/** How many items a list shows, and a function that raises that. At `most` there is no function. */
export function useShownCount(first: number, most = Infinity): [number, (() => void) | undefined] {
  const [count, setCount] = useState(first);
  return [count, count < most ? () => setCount(Math.min(count * GROWTH, most)) : undefined];
}

export function MoreButton({ onMore }: { onMore(): void }) {
  return (
    <button type="button" className="link" onClick={onMore}>
      Show More
    </button>
  );
}

export function ExportAllButton({ subject }: { subject: ExportSubject }) {
  return (
    <button type="button" className="link" onClick={() => runExport(subject)}>
      Export All
    </button>
  );
}

interface ShowMoreProps {
  as?: 'li' | 'p';
  shown: number;
  total: number;
  noun: string;
  /** Follows the counts. */
  detail?: string;
  onMore: (() => void) | undefined;
  /** The way to the rest once the list can grow no longer. */
  children?: ReactNode;
}

/** Nothing, if the whole list shows. */
export function ShowMore({
  as: Line = 'p',
  shown,
  total,
  noun,
  detail,
  onMore,
  children,
}: ShowMoreProps) {
  const formats = useFormats();
  if (shown >= total) return null;

  return (
    <Line className="show-more hint">
      <span>
        {formats.count(shown)} of {formats.counted(total, noun)}
        {detail && `. ${detail}`}
      </span>
      {onMore ? <MoreButton onMore={onMore} /> : children}
    </Line>
  );
}
