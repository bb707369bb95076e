import { useEffect, useMemo } from 'react';
import { EntryList } from '../parts/entry-list';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { type BasketItem, useListed } from '../state/basket';
import { useSearchProgress } from '../state/duplicates';
import { BasketSection } from './basket-section';
import { DuplicatesLine } from './duplicates-line';
import { basketItemOf, SuggestionCard } from './suggestion-group';
import { TrashLine } from './trash-line';
import type { Findings } from './use-findings';

/** All that can be selected. The arrow keys go through it from group to group. */
export function OneList({ findings }: { findings: Findings }) {
  const { groups, copies, keepers, copyPaths, duplicateBytes, hasOverlap, trash, awaited } =
    findings;
  const { safe, check, move } = groups;
  const isSearching = useSearchProgress() !== undefined && awaited !== undefined;

  const suggestions = useMemo(() => {
    const entries = [safe.entries, check.entries, move.entries].flatMap((some) => some ?? []);
    return new Map(entries.map((entry) => [entry.path, basketItemOf(entry)]));
  }, [safe.entries, check.entries, move.entries]);

  useEffect(() => {
    useListed.setState({ suggestions });
    return () => useListed.setState({ suggestions: new Map() });
  }, [suggestions]);

  /** Until a list has come, its entries are taken to be in it. */
  function hasLine({ path, line }: BasketItem): boolean {
    if (line === 'copy') return isSearching || copyPaths.has(path);
    return line !== undefined && (!groups[line].entries || suggestions.get(path)?.line === line);
  }

  // These sizes come late, and must not move a line from under the pointer.
  const trashBytes = trash.summary?.frees.atMost ?? 0;
  const [rank, hoverHandlers] = useFrozenOnHover({ duplicateBytes, trashBytes }, true);
  const otherLines = [
    { key: 'trash', bytes: rank.trashBytes, line: <TrashLine trash={trash} /> },
    {
      key: 'duplicates',
      bytes: rank.duplicateBytes,
      line: <DuplicatesLine hasOverlap={hasOverlap} />,
    },
  ];

  return (
    <EntryList className="cards" aria-label="What could go" {...hoverHandlers}>
      <BasketSection hasLine={hasLine} />
      <li>
        <SuggestionCard name="safe" group={safe} />
      </li>
      <li>
        <SuggestionCard
          name="check"
          group={check}
          otherLines={otherLines}
          copies={copies}
          keepers={keepers}
        />
      </li>
      <li>
        <SuggestionCard name="move" group={move} />
      </li>
    </EntryList>
  );
}
