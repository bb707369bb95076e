import { X } from 'lucide-react';
import { useCallback, useMemo } from 'react';
import { printable } from '../../shared/names';
import { IconButton } from '../parts/buttons';
import { ShowMore, useShownCount } from '../parts/show-more';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { type BasketItem, takeFromBasket, useBasket } from '../state/basket';
import { useFormats } from '../state/settings';
import { Card } from './card';
import { EntryLine } from './entry-line';
import { usePageMeasure } from './use-findings';
import { useSummary } from './use-frees';

const FIRST_COUNT = 6;

function AddedEntries({ paths }: { paths: ReadonlySet<string> }) {
  const formats = useFormats();
  const measure = usePageMeasure();
  const summary = useSummary(paths);
  const [count, showMore] = useShownCount(FIRST_COUNT);
  const entries = useQuery(useCallback(() => service.entries({ paths: [...paths] }), [paths]));
  const shown = (entries ?? [])
    .filter(({ path }) => paths.has(path))
    .sort((left, right) => right[measure] - left[measure])
    .slice(0, count);

  return (
    <Card
      title="Added by you"
      explanation="You put these in the basket, so they are selected."
      total={summary && `${summary.isLowerBound ? '≥ ' : ''}${formats.bytes(summary[measure])}`}
    >
      {shown.map((entry) => (
        <EntryLine
          key={entry.path}
          entry={entry}
          tick={
            <IconButton
              icon={X}
              className="icon-button line-tick"
              tabIndex={-1}
              label={`Take out ${printable(entry.name)}`}
              onClick={() => takeFromBasket([entry.path])}
            />
          }
        />
      ))}
      <ShowMore as="li" shown={count} total={paths.size} noun="item" onMore={showMore} />
    </Card>
  );
}

/** What is in the basket and has no ticked line elsewhere, so that nothing is selected unseen. */
export function BasketSection({ hasLine }: { hasLine(item: BasketItem): boolean }) {
  const items = useBasket((state) => state.items);

  // A tick elsewhere leaves this text as it is, and so asks for nothing again.
  const joined = [...items.values()].flatMap((item) => (hasLine(item) ? [] : item.path)).join('\0');
  const paths = useMemo(() => new Set(joined.split('\0')), [joined]);

  return joined === '' ? null : (
    <li>
      <AddedEntries paths={paths} />
    </li>
  );
}
