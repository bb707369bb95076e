import { useCallback, useState } from 'react';
import type { Entry, Measure } from '../../shared/entry';
import { messageOf } from '../../shared/errors';
import {
  DIFFERENCE_GROUPS,
  type Difference,
  type DifferenceGroup,
  type DifferenceList,
  type FolderComparison,
  MAX_DIFFERENCES_LISTED,
} from '../../shared/folder-comparison';
import type { Formats } from '../../shared/format';
import { printable } from '../../shared/names';
import { absolutePath } from '../../shared/paths';
import { EntryIcon } from '../parts/entry-icon';
import { PathEnd } from '../parts/name';
import { service } from '../remote/connection';
import { useQueryState } from '../remote/use-query';
import { useComparedFolders } from '../state/compared-folders';
import { closeDialog } from '../state/dialog';
import { reveal } from '../state/expansion';
import { showFullTreemap } from '../state/full-treemap';
import { useIsFinal } from '../state/scan-phase';
import { useFormats } from '../state/settings';
import { useScope, useSource } from '../state/source';
import { Dialog } from './dialog';

const FIRST_COUNT = 100;
const MORE_COUNT = 500;

const TITLES: Record<DifferenceGroup, string> = {
  onlyInA: 'Only in A',
  onlyInB: 'Only in B',
  differs: 'Differs',
  unknown: 'Not compared',
};

const TYPE_WORDS: Record<Entry['type'], string> = {
  directory: 'folder',
  file: 'file',
  symlink: 'link',
  other: 'special file',
};

function sizeOf(entry: Entry, measure: Measure, formats: Formats): string {
  if (entry.progress === 'unmeasured' || entry.leftOut) return 'not measured';
  const isLowerBound = entry.hasUnreadable || entry.progress === 'growing';
  return (isLowerBound ? '≥ ' : '') + formats.bytes(entry[measure]);
}

/** The size of an entry that one side has, or else what each side has of the thing that differs. */
function describe({ a, b, differsIn }: Difference, measure: Measure, formats: Formats): string {
  if (!a || !b) return sizeOf((a ?? b) as Entry, measure, formats);
  const both = (textOf: (entry: Entry) => string): string => `A: ${textOf(a)} · B: ${textOf(b)}`;

  switch (differsIn) {
    case 'type':
      return both(({ type }) => TYPE_WORDS[type]);
    case 'target':
      return both(({ target }) => `→ ${printable(target ?? '')}`);
    case 'time':
      return both(({ modified }) => formats.fullDate(modified ?? 0));
    case 'length':
      return formats.bytes(a.size) === formats.bytes(b.size)
        ? both(({ size }) => formats.counted(size, 'byte'))
        : both(({ size }) => formats.bytes(size));
    default:
      return 'Unreadable, left out or not yet read';
  }
}

interface GroupProps {
  title: string;
  list: DifferenceList;
  /** Absent once no more can be listed. */
  onMore?(): void;
}

function Group({ title, list: { items, total }, onMore }: GroupProps) {
  const formats = useFormats();
  const { measure } = useScope();

  function show({ path }: Entry): void {
    closeDialog();
    showFullTreemap(false);
    void reveal(path);
  }

  return (
    <section className="differences" aria-label={title}>
      <h3>
        {title} <span className="hint">({total === 0 ? 'nothing' : formats.count(total)})</span>
      </h3>
      <ul>
        {items.map((item) => {
          const entry = (item.a ?? item.b) as Entry;
          const text = describe(item, measure, formats);
          return (
            <li key={item.path}>
              <button type="button" onClick={() => show(entry)}>
                <EntryIcon entry={entry} />
                <PathEnd text={printable(item.path)} />
                <bdi className="hint" title={text}>
                  {text}
                </bdi>
              </button>
            </li>
          );
        })}
      </ul>
      {total > items.length && (
        <p className="cut-note hint">
          The largest {formats.count(items.length)} of {formats.count(total)}.{' '}
          {onMore ? (
            <button type="button" className="link" onClick={onMore}>
              Show More
            </button>
          ) : (
            'Compare two of their subfolders to see others.'
          )}
        </p>
      )}
    </section>
  );
}

export function CompareFoldersDialog() {
  const { a, b } = useComparedFolders();
  const { measure } = useScope();
  const rootPath = useSource((state) => state.source?.rootPath ?? '');
  const formats = useFormats();
  const [comparesTimes, setComparesTimes] = useState(false);
  const [count, setCount] = useState(FIRST_COUNT);

  // A failure is an answer too, so that the lists go when one of the folders does.
  const { answer, isAfterScan } = useQueryState<{ found?: FolderComparison; problem?: string }>(
    useCallback(
      () =>
        service.compareFolders({ a, b, measure, count, comparesTimes }).then(
          (found) => ({ found }),
          (error: unknown) => ({ problem: messageOf(error) }),
        ),
      [a, b, measure, count, comparesTimes],
    ),
  );
  const isFinal = useIsFinal(isAfterScan);
  const found = answer?.found;
  const showMore = (): void => setCount(Math.min(count + MORE_COUNT, MAX_DIFFERENCES_LISTED));

  return (
    <Dialog title="Compare Folders" className="wide">
      <dl className="compared-folders">
        {Object.entries({ A: a, B: b }).map(([letter, path]) => (
          <div key={letter}>
            <dt>{letter}</dt>
            <dd>
              <PathEnd text={printable(absolutePath(rootPath, path))} />
            </dd>
          </div>
        ))}
      </dl>
      <label className="option">
        <input
          type="checkbox"
          checked={comparesTimes}
          onChange={({ target }) => setComparesTimes(target.checked)}
        />
        Also compare modified times
        <span className="option-detail">
          “Differs” goes by type, length{comparesTimes && ', modified time'} and a link’s target.
          Contents are not read.
        </span>
      </label>
      <p role="status">
        {found
          ? `${isFinal ? 'Alike' : 'Alike so far'} in both: ${formats.counted(found.alike, 'file')}.`
          : (answer?.problem ?? 'Comparing…')}
      </p>
      {found &&
        DIFFERENCE_GROUPS.filter(
          (group) => group !== 'unknown' || found.groups.unknown.total > 0,
        ).map((group) => (
          <Group
            key={group}
            title={TITLES[group]}
            list={found.groups[group]}
            onMore={count < MAX_DIFFERENCES_LISTED ? showMore : undefined}
          />
        ))}
    </Dialog>
  );
}
