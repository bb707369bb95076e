/** One item of the review: where it is, what it holds, and what speaks against removing it. */
import { Ban, TriangleAlert } from 'lucide-react';
import type { Formats } from '../../shared/format';
import type { ReviewItem, Sample } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { rootName, segmentsOf } from '../../shared/paths';
import { EntryIcon } from '../parts/entry-icon';
import { Name } from '../parts/name';
import { useFormats, useSettings } from '../state/settings';

const MAX_NAMES = 3;

function listOf(names: readonly string[]): string {
  return (
    names.slice(0, MAX_NAMES).map(printable).join(', ') + (names.length > MAX_NAMES ? ', …' : '')
  );
}

function describeContents(
  { type, files, folders, largest, isLowerBound }: ReviewItem,
  formats: Formats,
): string {
  if (type === 'symlink') return 'A link. What it points to stays.';
  if (type !== 'directory') return '';
  if (files + folders === 0) return isLowerBound ? 'What it holds cannot be read.' : 'Empty';

  const counts = [
    files > 0 && formats.counted(files, 'file'),
    folders > 0 && formats.counted(folders, 'folder'),
  ];
  const prefix = isLowerBound ? 'Partly unreadable. ' : '';
  return `${prefix}${counts.filter(Boolean).join(' and ')}: ${listOf(largest)}`;
}

/** What the user may not know of an item that is about to go. */
function notesOn(item: ReviewItem, { counted }: Formats): string[] {
  const { hasChanged, beingWritten, unmatched, excluded, denied, losses = [] } = item;
  const entriesOf = ({ count }: Sample): string => counted(count, 'entry', 'entries');

  const notes = [
    hasChanged && 'It has changed since it was shown.',
    beingWritten.length > 0 &&
      `A program is writing to ${listOf(beingWritten.map(rootName))}. What it goes on to write there goes too.`,
    unmatched &&
      `It also takes ${counted(unmatched.count, 'file')} that your search does not match: ${listOf(unmatched.names)}`,
    excluded &&
      `It also takes ${entriesOf(excluded)} that you have excluded: ${listOf(excluded.names)}`,
    denied &&
      `You may not delete ${entriesOf(denied)} in it, which will stay: ${listOf(denied.names)}`,
    ...losses,
  ];
  return notes.flatMap((note) => note || []);
}

export function ReviewedItem({ item }: { item: ReviewItem }) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const { path, label, origin, type, warning, obstacle, lastChange, isLowerBound } = item;
  const [own, parent] = segmentsOf(path).reverse();
  const contents = obstacle ? '' : describeContents(item, formats);

  return (
    <li className="placed-item" data-blocked={obstacle !== undefined}>
      <EntryIcon entry={{ type, name: own.name }} />
      <Name
        className="placed-name"
        text={label ?? printable(origin ? rootName(origin) : own.name)}
      />
      <span className="total" data-bytes={item[measure]}>
        {!obstacle && (isLowerBound ? '≥ ' : '') + formats.bytes(item[measure])}
      </span>
      <span className="placed-detail path-end" title={printable(path)}>
        <bdi>
          {origin
            ? `In the trash, from ${printable(origin)}`
            : printable(label ? path : (parent?.path ?? ''))}
        </bdi>
      </span>
      {contents && (
        <bdi className="placed-detail" title={contents}>
          {contents}
        </bdi>
      )}
      {lastChange !== null && !obstacle && (
        <span className="placed-detail">Last changed: {formats.fullDate(lastChange)}</span>
      )}
      {item.keeper && !obstacle && (
        <span className="placed-note hint">
          <span>
            A copy of <bdi>{printable(item.keeper)}</bdi>, which stays.
          </span>
        </span>
      )}
      {!obstacle &&
        notesOn(item, formats).map((note) => (
          <bdi key={note} className="placed-note warning">
            {note}
          </bdi>
        ))}
      {warning && !obstacle && (
        <span className="placed-note danger-text">
          <TriangleAlert /> {warning}
        </span>
      )}
      {obstacle && (
        <span className="placed-note warning">
          <Ban /> {obstacle.message}
          {obstacle.needs !== undefined && ` It needs ${formats.bytes(obstacle.needs)}.`}
        </span>
      )}
    </li>
  );
}
