import { Clock } from 'lucide-react';
import { type ReactNode, useCallback, useState } from 'react';
import type { Breakdown } from '../../shared/query-results';
import { ExportButton } from '../parts/buttons';
import { Choice } from '../parts/choice';
import { colorsOf, Swatch } from '../parts/kinds';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { service } from '../remote/connection';
import { useQueryState } from '../remote/use-query';
import { useIsFinal, useIsMeasuring } from '../state/scan-phase';
import { setSearch, useSearch } from '../state/search';
import { useFormats } from '../state/settings';
import { useScope } from '../state/source';
import { Ranking, RankingItem } from './ranking';

const MAX_SHOWN = 100;

/** A click on a slice searches for its files, and another click ends that search. */
function BreakdownPanel({ by, children }: { by: Breakdown; children: ReactNode }) {
  const scope = useScope();
  const formats = useFormats();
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
  const emptyText = `There are no files ${by === 'age' ? 'with a date ' : ''}here.`;

  return (
    <>
      <div className="panel-controls">
        {children}
        <ExportButton subject={{ kind: 'breakdown', by }} what="this list" />
      </div>
      <div className="panel-body" {...hoverHandlers}>
        <Ranking label={`Space by ${by}`} items={slices?.slice(0, MAX_SHOWN)} emptyText={emptyText}>
          {({ label, query, kind, count, [scope.measure]: bytes }) => (
            <RankingItem
              key={query}
              icon={kind ? <Swatch kind={kind} /> : <Clock className="entry-icon" />}
              name={label}
              detail={`${formats.counted(count, 'file')} · ${formats.percent(bytes / totalBytes)}`}
              value={`${isFinal ? '' : '≥ '}${formats.bytes(bytes)}`}
              share={bytes / maxBytes}
              color={kind && colorsOf(kind, false).fill}
              isCurrent={searched === query}
              onClick={() => setSearch(searched === query ? '' : query)}
            />
          )}
        </Ranking>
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
