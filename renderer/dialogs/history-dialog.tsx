/** The journal as a list: what was trashed, moved and deleted, with Put Back where that is possible. */
import { useCallback, useState } from 'react';
import type { PastItem, PastJob, Whereabouts } from '../../shared/journal';
import { printable } from '../../shared/names';
import { segmentsOf } from '../../shared/paths';
import { onSingleClick } from '../parts/buttons';
import { EntryIcon } from '../parts/entry-icon';
import { Name, PathEnd } from '../parts/name';
import { MoreButton, ShowMore, useShownCount } from '../parts/show-more';
import { Spinner } from '../parts/spinner';
import { service } from '../remote/connection';
import { useQueryState } from '../remote/use-query';
import { putBackFromHistory } from '../state/journal';
import { report } from '../state/notices';
import { describeDone } from '../state/outcome-words';
import { noteChange, useRemoval } from '../state/removal';
import { useFormats, useSettings } from '../state/settings';
import { Dialog } from './dialog';

const FIRST_JOBS = 20;
const FIRST_ITEMS = 5;
const MORE_ITEMS = 100;

const WHEREABOUTS: Record<Exclude<Whereabouts, 'away'>, string> = {
  untraced: 'Restore it from the trash',
  unplugged: 'Drive not connected',
  missing: 'No longer there',
  changed: 'Changed or replaced there',
  back: 'Was put back',
  deleted: 'Deleted',
  partlyDeleted: 'Partly deleted',
};

function ItemLine({ job, item }: { job: PastJob; item: PastItem }) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const { path, label, to, type, whereabouts } = item;
  const [own, parent] = segmentsOf(path).reverse();
  const name = printable(label ?? own.name);
  const isMoved = to !== undefined && job.kind !== 'trash';

  return (
    <li className="placed-item past-item">
      <EntryIcon entry={{ type, name: own.name }} />
      <Name className="placed-name" text={name} />
      <span className="total">{formats.bytes(item[measure])}</span>
      {whereabouts === 'away' ? (
        <button
          type="button"
          className="button past-state"
          aria-label={`Put back ${name}`}
          onClick={() => putBackFromHistory(job, [path]).catch(report)}
        >
          Put Back
        </button>
      ) : (
        <span className="past-state hint">{WHEREABOUTS[whereabouts]}</span>
      )}
      <PathEnd className="placed-detail" text={printable(label ? path : (parent?.path ?? ''))} />
      {isMoved && (
        <PathEnd
          className="placed-detail"
          text={`${item.isInBothPlaces ? 'partly ' : ''}to ${printable(segmentsOf(to).at(-2)?.path ?? '')}`}
        />
      )}
    </li>
  );
}

function JobSection({ job, onMore }: { job: PastJob; onMore(): void }) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const title = describeDone(job.kind, formats.counted(job.count, 'item'));

  return (
    <section className="past-job" aria-label={title}>
      <div className="past-heading">
        <h3>{title}</h3>
        <span className="hint">
          {formats.bytes(job.total[measure])} · {formats.fullDate(job.startedAt)}
        </span>
        {job.canPutBack && job.count > 1 && (
          <button
            type="button"
            className="link"
            onClick={() => putBackFromHistory(job).catch(report)}
          >
            Put Back All
          </button>
        )}
      </div>
      <ul className="placed-list">
        {job.items.map((item) => (
          <ItemLine key={item.path} job={job} item={item} />
        ))}
        <ShowMore as="li" shown={job.items.length} total={job.count} noun="item" onMore={onMore} />
      </ul>
    </section>
  );
}

/** It asks once more, since what is forgotten can no longer be put back from here. */
function ForgetButton() {
  const [isAsking, setAsking] = useState(false);
  const forget = (): Promise<void> => service.forgetJobs().then(noteChange, report);

  return (
    <button
      type="button"
      className={isAsking ? 'button danger forget-history' : 'button forget-history'}
      onClick={onSingleClick(isAsking ? forget : () => setAsking(true))}
      onBlur={() => setAsking(false)}
    >
      {isAsking ? 'Clear It, and Give Up Put Back' : 'Clear History…'}
    </button>
  );
}

export function HistoryDialog() {
  const formats = useFormats();
  const changeCount = useRemoval((state) => state.changeCount);
  const [count, showMore] = useShownCount(FIRST_JOBS);
  const [itemCounts, setItemCounts] = useState<Record<string, number>>({});

  // biome-ignore lint/correctness/useExhaustiveDependencies: a new function asks again, and the old list stays meanwhile.
  const query = useCallback(
    () => service.pastJobs({ count, itemCount: FIRST_ITEMS, itemCounts }),
    [count, itemCounts, changeCount],
  );
  const { answer, problem } = useQueryState(query, { key: 'history' });
  const { jobs = [], hasMore, unreadableCount = 0 } = answer ?? {};

  const showMoreOf = ({ id, items }: PastJob): void =>
    setItemCounts({ ...itemCounts, [id]: Math.max(MORE_ITEMS, items.length * 2) });

  return (
    <Dialog
      title="History"
      className="wide"
      closeLabel="Done"
      buttons={jobs.length > 0 && <ForgetButton />}
    >
      {!answer && <p className="hint">{problem ?? <Spinner />}</p>}
      {answer && jobs.length === 0 && (
        <p className="hint">What you move to the trash, move elsewhere or delete is listed here.</p>
      )}
      {jobs.map((job) => (
        <JobSection key={job.id} job={job} onMore={() => showMoreOf(job)} />
      ))}
      {hasMore && showMore && (
        <p className="show-more hint">
          The last {formats.count(jobs.length)}. <MoreButton onMore={showMore} />
        </p>
      )}
      {unreadableCount > 0 && (
        <p className="warning">
          Not listed: {formats.counted(unreadableCount, 'job')} whose record is damaged, or comes
          from a later release.
        </p>
      )}
    </Dialog>
  );
}
