/** The lists that come from the scan alone: rebuildable folders, and large old files. */
import { type ReactNode, useCallback, useMemo } from 'react';
import type { Entry } from '../../shared/entry';
import { OLD_FILES } from '../../shared/freeing';
import type { Selected } from '../../shared/query-results';
import { ON_NEXT_USE, type Rebuildable } from '../../shared/rebuildable';
import { MAX_SELECTED } from '../../shared/requests';
import { isSupported } from '../commands';
import { ExportButton } from '../parts/buttons';
import { EntryList } from '../parts/entry-list';
import { ExportAllButton, MoreButton, useShownCount } from '../parts/show-more';
import { Spinner } from '../parts/spinner';
import { Total } from '../parts/total';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { addToBasket, type BasketItem } from '../state/basket';
import { useFormats } from '../state/settings';
import { useScope } from '../state/source';
import { BasketTick, EntryLink } from './entry-line';
import { FreesText } from './space-status';
import { useFrees, useSummary } from './use-frees';

const PAGE = 50;

/** Finding rebuildable folders reads the disk, so a change elsewhere repeats it only now and then. */
const QUERY_OPTIONS = { pace: { share: 0.05, minWaitMs: 500 } };

type Kind = 'rebuildable' | 'oldFiles';

type Suggested = Entry & Pick<Rebuildable, 'caution'>;

function basketItemOf(kind: Kind, { path }: Suggested): BasketItem {
  return { path, reason: { kind: kind === 'oldFiles' ? 'old' : 'rebuildable' } };
}

function MeasuredFrees(props: { kind: Kind; paths: ReadonlySet<string>; summary: Selected }) {
  return <FreesText frees={useFrees(props.paths, props.kind, props.summary)} />;
}

/** What deleting all of the entries would free. */
function AllFrees({ kind, entries }: { kind: Kind; entries: readonly Entry[] }) {
  const paths = useMemo(() => new Set(entries.map(({ path }) => path)), [entries]);
  const summary = useSummary(paths);
  return summary ? (
    <MeasuredFrees kind={kind} paths={paths} summary={summary} />
  ) : (
    <FreesText frees={undefined} />
  );
}

interface SectionProps<Item> {
  kind: Kind;
  title: string;
  noun: string;
  /** Undefined until the scan has ended. */
  entries: Item[] | undefined;
  emptyText: string;
  describe(entry: Item): ReactNode;
}

function Section<Item extends Suggested>({
  kind,
  title,
  noun,
  entries,
  emptyText,
  describe,
}: SectionProps<Item>) {
  const formats = useFormats();
  const [count, showMore] = useShownCount(PAGE);

  if (!entries?.length) {
    return (
      <section className="card" aria-label={title}>
        <h2>{title}</h2>
        <p className="hint">{entries ? emptyText : <Spinner />}</p>
      </section>
    );
  }

  // The service sends no more than can be selected, though an export has them all.
  const isCut = entries.length === MAX_SELECTED;
  const listed = `${isCut ? 'the largest ' : ''}${formats.counted(entries.length, noun)}`;
  const shown = entries.slice(0, count);
  const withoutCaution = shown.filter(({ caution }) => !caution);
  const cautioned = shown.length - withoutCaution.length;
  const tickShown = (): void =>
    addToBasket(withoutCaution.map((entry) => basketItemOf(kind, entry)));

  return (
    <section className="card" aria-label={title}>
      <div className="card-heading">
        <h2>{title}</h2>
        <span>
          {listed}, <AllFrees kind={kind} entries={entries} />
        </span>
        <ExportButton subject={{ kind }} what={`the ${title.toLowerCase()}`} />
      </div>
      <EntryList className="placed-list short" aria-label={title}>
        {shown.map((entry) => (
          <li key={entry.path}>
            <div className="entry-line">
              <BasketTick {...basketItemOf(kind, entry)} />
              <EntryLink entry={entry} />
              <Total entry={entry} />
            </div>
            <p className="entry-notes">{describe(entry)}</p>
            {entry.caution && <p className="entry-notes caution">Caution: {entry.caution}</p>}
          </li>
        ))}
        {entries.length > 1 && (
          <li className="show-more hint">
            {formats.count(shown.length)} of {listed}
            {showMore && count < entries.length && <MoreButton onMore={showMore} />}
            {isCut && <ExportAllButton subject={{ kind }} />}
            {isSupported('toggleBasket') && withoutCaution.length > 0 && (
              <button type="button" className="link" onClick={tickShown}>
                Tick These
                {cautioned > 0 && `, Except ${formats.count(cautioned)} with a Caution`}
              </button>
            )}
          </li>
        )}
      </EntryList>
    </section>
  );
}

export function RebuildableSection() {
  const formats = useFormats();
  const scope = useScope();
  const entries = useQuery(
    useCallback(() => service.rebuildable({ scope }), [scope]),
    QUERY_OPTIONS,
  );

  const describe = ({ label, evidence, rebuild, lastWorkedOn }: Rebuildable): ReactNode => (
    <>
      {label}, with {evidence}.{' '}
      {lastWorkedOn !== null && `Last worked on: ${formats.date(lastWorkedOn)}. `}
      {rebuild === ON_NEXT_USE ? (
        'It is made again on its next use.'
      ) : (
        <>
          To rebuild: <code>{rebuild}</code>
        </>
      )}
    </>
  );

  return (
    <Section
      kind="rebuildable"
      title="Rebuildable folders"
      noun="folder"
      entries={entries}
      emptyText="No build folders, installed packages or caches that are safe to offer."
      describe={describe}
    />
  );
}

export function OldFilesSection() {
  const formats = useFormats();
  const scope = useScope();
  const entries = useQuery(
    useCallback(() => service.oldFiles({ scope }), [scope]),
    QUERY_OPTIONS,
  );

  return (
    <Section
      kind="oldFiles"
      title="Large old files"
      noun="file"
      entries={entries}
      emptyText={`No file of yours over ${formats.bytes(OLD_FILES.minBytes)} has gone unchanged for a year.`}
      describe={({ modified }) => modified !== null && `Last changed ${formats.date(modified)}.`}
    />
  );
}
