import { Folder } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import type { Formats } from '../../shared/format';
import type { Breakdown, BreakdownGroup } from '../../shared/query-results';
import { ExportButton } from '../parts/buttons';
import { Choice } from '../parts/choice';
import { Swatch, usePalette } from '../parts/kinds';
import { ageColor, type Palette } from '../parts/palette';
import { ShowMore, useShownCount } from '../parts/show-more';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { service } from '../remote/connection';
import { useQueryState } from '../remote/use-query';
import { useIsFinal, useIsMeasuring } from '../state/scan-phase';
import { setSearch, useSearch } from '../state/search';
import { useFormats } from '../state/settings';
import { useScope } from '../state/source';
import { Ranking, RankingItem } from './ranking';

const FIRST_COUNT = 100;

/** The group's colour in the treemap. The group of folders and links has none. */
function colorOf({ kind, band }: BreakdownGroup, palette: Palette): string | undefined {
  if (kind) return palette.kinds[kind];
  return band === undefined ? undefined : ageColor(palette, band);
}

function countOf({ count, folders }: BreakdownGroup, { counted }: Formats): string {
  return folders === undefined ? counted(count, 'file') : counted(count + folders, 'item');
}

/** A click on a slice searches for its files, and another click ends that search. */
function BreakdownPanel({ by, children }: { by: Breakdown; children: ReactNode }) {
  const scope = useScope();
  const formats = useFormats();
  const palette = usePalette();
  const searched = useSearch((search) => search.text);
  const isMeasuring = useIsMeasuring();

  const { answer: latest, isAfterScan } = useQueryState(
    useCallback(() => service.breakdown({ scope, by }), [scope, by]),
  );
  const isFinal = useIsFinal(isAfterScan);
  const [slices, hoverHandlers] = useFrozenOnHover(latest, isMeasuring);
  const amounts = slices?.map((slice) => slice[scope.measure]) ?? [];
  const totalBytes = amounts.reduce((sum, bytes) => sum + bytes, 0) || 1;
  const maxBytes = amounts.reduce((largest, bytes) => Math.max(largest, bytes), 1);
  const [count, showMore] = useShownCount(FIRST_COUNT);
  const restBytes = amounts.slice(count).reduce((sum, bytes) => sum + bytes, 0);
  const sizeOf = (bytes: number): string => `${isFinal ? '' : '≥ '}${formats.bytes(bytes)}`;

  return (
    <>
      <div className="panel-controls">
        {children}
        <ExportButton subject={{ kind: 'breakdown', by }} what="this list" />
      </div>
      <div className="panel-body" {...hoverHandlers}>
        <Ranking
          label={`Space by ${by}`}
          items={slices?.slice(0, count)}
          emptyText="There are no files here."
        >
          {(group) => {
            const { label, query, countedElsewhere, [scope.measure]: bytes } = group;
            const color = colorOf(group, palette);
            return (
              <RankingItem
                key={query}
                icon={color ? <Swatch color={color} /> : <Folder className="entry-icon" />}
                name={label}
                detail={`${countOf(group, formats)} · ${formats.percent(bytes / totalBytes)}`}
                note={
                  countedElsewhere > 0
                    ? `${formats.counted(countedElsewhere, 'hard link')} counted in another row`
                    : undefined
                }
                value={sizeOf(bytes)}
                share={bytes / maxBytes}
                color={color}
                isCurrent={searched === query}
                onClick={() => setSearch(searched === query ? '' : query)}
              />
            );
          }}
        </Ranking>
        <ShowMore
          shown={count}
          total={amounts.length}
          noun="row"
          detail={`The rest take ${sizeOf(restBytes)}.`}
          onMore={showMore}
        />
      </div>
    </>
  );
}

export function TypesPanel() {
  const [by, setBy] = useState<'kind' | 'extension'>('kind');
  return (
    <BreakdownPanel by={by}>
      <Choice
        label="Group by"
        options={{ kind: 'Kinds', extension: 'Extensions' }}
        value={by}
        onChange={setBy}
      />
    </BreakdownPanel>
  );
}

export function AgePanel() {
  return (
    <BreakdownPanel by="age">
      <span className="hint">Time since each file was modified</span>
    </BreakdownPanel>
  );
}
