import { useCallback } from 'react';
import { create } from 'zustand';
import type { Entry } from '../../shared/entry';
import { printable } from '../../shared/names';
import { ExportButton } from '../parts/buttons';
import { Choice } from '../parts/choice';
import { EntryIcon } from '../parts/entry-icon';
import { parentLabelOf } from '../parts/parent-label';
import { MoreButton, useShownCount } from '../parts/show-more';
import { Total } from '../parts/total';
import { useFrozenOnHover } from '../parts/use-frozen-on-hover';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { reveal } from '../state/expansion';
import { useIsMeasuring } from '../state/scan-phase';
import { setSearch } from '../state/search';
import { useFormats } from '../state/settings';
import { useScope } from '../state/source';
import { Ranking, RankingItem } from './ranking';

const FIRST_COUNT = 50;
/** A longer list is left to the tree, which draws only the rows in view. */
const MAX_COUNT = 800;
/** During a scan the whole list changes with each update, so fewer entries are drawn. */
const COUNT_WHILE_MEASURING = 15;

/** Kept outside the panel, so that it lasts while another panel shows. */
const useLargest = create<{ of: 'folders' | 'files' }>(() => ({ of: 'folders' }));

function LargeEntry({ entry, share }: { entry: Entry; share: number }) {
  const formats = useFormats();
  return (
    <RankingItem
      icon={<EntryIcon entry={entry} />}
      name={printable(entry.name)}
      detail={entry.links ? `${formats.counted(entry.links, 'hard link')} ·` : undefined}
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

  const formats = useFormats();
  const [count, showMore] = useShownCount(FIRST_COUNT, MAX_COUNT);
  const shownCount = isMeasuring && count === FIRST_COUNT ? COUNT_WHILE_MEASURING : count;

  // One more than is shown tells whether the list is cut.
  const latest = useQuery(
    useCallback(() => service.largest({ scope, of, count: count + 1 }), [scope, of, count]),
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
        <ExportButton subject={{ kind: 'largest', of, count }} what="this list" />
      </div>
      <div className="panel-body" {...hoverHandlers}>
        <Ranking
          label={`Largest ${of}`}
          items={entries?.slice(0, shownCount)}
          emptyText={`There are no ${of} here.`}
        >
          {(entry) => (
            <LargeEntry key={entry.path} entry={entry} share={entry[scope.measure] / maxBytes} />
          )}
        </Ranking>
        {entries && entries.length > shownCount && (
          <p className="show-more hint">
            <span>The {formats.count(shownCount)} largest</span>
            {showMore ? (
              <MoreButton onMore={showMore} />
            ) : (
              <button
                type="button"
                className="link"
                onClick={() => setSearch(of === 'files' ? 'type:file' : 'type:folder')}
              >
                Find All
              </button>
            )}
          </p>
        )}
      </div>
    </>
  );
}
