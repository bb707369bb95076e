import { useCallback } from 'react';
import { create } from 'zustand';
import type { Entry } from '../../shared/entry';
import { printable } from '../../shared/names';
import { ExportButton } from '../parts/buttons';
import { Choice } from '../parts/choice';
import { EntryIcon } from '../parts/entry-icon';
import { parentLabelOf } from '../parts/parent-label';
import { Total } from '../parts/total';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { reveal } from '../state/expansion';
import { useIsMeasuring } from '../state/scan-phase';
import { useScope } from '../state/source';
import { Ranking, RankingItem } from './ranking';

const COUNT = 50;
/** During a scan the whole list changes with each update, so fewer entries are drawn. */
const COUNT_WHILE_MEASURING = 15;

/** Kept outside the panel, so that it lasts while another panel shows. */
const useLargest = create<{ of: 'folders' | 'files' }>(() => ({ of: 'folders' }));

function LargeEntry({ entry, share }: { entry: Entry; share: number }) {
  return (
    <RankingItem
      icon={<EntryIcon entry={entry} />}
      name={printable(entry.name)}
      place={parentLabelOf(entry.path)}
      value={<Total entry={entry} />}
      share={share}
      path={entry.path}
      onClick={() => reveal(entry.path, { keepsSelection: true })}
    />
  );
}

export function LargestPanel() {
  const scope = useScope();
  const of = useLargest((state) => state.of);
  const isMeasuring = useIsMeasuring();

  const latest = useQuery(
    useCallback(() => service.largest({ scope, of, count: COUNT }), [scope, of]),
  );
  const [entries, hoverHandlers] = useFrozenOnHover(latest, isMeasuring);
  const maxBytes = entries?.[0]?.[scope.measure] || 1;

  return (
    <>
      <div className="panel-controls">
        <Choice
          label="Largest"
          options={{ folders: 'Folders', files: 'Files' }}
          value={of}
          onChange={(chosen) => useLargest.setState({ of: chosen })}
        />
        <ExportButton subject={{ kind: 'largest', of, count: COUNT }} what="this list" />
      </div>
      <div className="panel-body" {...hoverHandlers}>
        <Ranking
          label={`Largest ${of}`}
          items={entries?.slice(0, isMeasuring ? COUNT_WHILE_MEASURING : COUNT)}
          emptyText={`There are no ${of} here.`}
        >
          {(entry) => (
            <LargeEntry key={entry.path} entry={entry} share={entry[scope.measure] / maxBytes} />
          )}
        </Ranking>
      </div>
    </>
  );
}
