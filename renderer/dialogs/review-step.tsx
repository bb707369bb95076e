import { Ban, TriangleAlert } from 'lucide-react';
import { type MouseEvent, useState } from 'react';
import type { Formats } from '../../shared/format';
import { describeFrees, type Review, type ReviewItem } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { rootName, segmentsOf } from '../../shared/paths';
import { EntryIcon } from '../parts/entry-icon';
import { Name } from '../parts/name';
import { cancelRemoval, confirmRemoval, reviewUntrashable } from '../state/removal';
import { useFormats, useSettings } from '../state/settings';
import { Dialog } from './dialog';

const MAX_NAMES = 3;

function listOf(names: readonly string[]): string {
  return (
    names.slice(0, MAX_NAMES).map(printable).join(', ') + (names.length > MAX_NAMES ? ', …' : '')
  );
}

/** The second click of a double click may land on a question that has only just appeared. */
function onSingleClick(run: () => unknown): (event: MouseEvent) => void {
  return ({ detail }) => detail <= 1 && run();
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

function Item({ item }: { item: ReviewItem }) {
  const formats = useFormats();
  const measure = useSettings((settings) => settings.measure);
  const { path, type, warning, obstacle, hasChanged, isLowerBound } = item;
  const [own, parent] = segmentsOf(path).reverse();
  const contents = obstacle ? '' : describeContents(item, formats);

  return (
    <li className="placed-item" data-blocked={obstacle !== undefined}>
      <EntryIcon entry={{ type, name: own.name }} />
      <Name className="placed-name" text={printable(own.name)} />
      <span className="total" data-bytes={item[measure]}>
        {!obstacle && (isLowerBound ? '≥ ' : '') + formats.bytes(item[measure])}
      </span>
      <span className="placed-detail path-end" title={printable(path)}>
        <bdi>
          {item.origin
            ? `In the trash, from ${printable(item.origin)}`
            : printable(parent?.path ?? '')}
        </bdi>
      </span>
      {contents && (
        <bdi className="placed-detail" title={contents}>
          {contents}
        </bdi>
      )}
      {item.keeper && !obstacle && (
        <span className="placed-note hint">
          <span>
            A copy of <bdi>{printable(item.keeper)}</bdi>, which stays.
          </span>
        </span>
      )}
      {hasChanged && !obstacle && (
        <span className="placed-note warning">It has changed since it was shown.</span>
      )}
      {item.beingWritten.length > 0 && (
        <span className="placed-note warning">
          A program is writing to {listOf(item.beingWritten.map(rootName))}. What it goes on to
          write there goes too.
        </span>
      )}
      {warning && !obstacle && (
        <span className="placed-note danger-text">
          <TriangleAlert /> {warning}
        </span>
      )}
      {obstacle && (
        <span className="placed-note warning">
          <Ban /> {obstacle.message}
        </span>
      )}
    </li>
  );
}

function titleOf({ kind, removableCount }: Review, formats: Formats): string {
  const items = formats.counted(removableCount, 'item');
  if (kind === 'trash')
    return removableCount > 0 ? `Move ${items} to the trash?` : 'This cannot be moved to the trash';
  if (removableCount === 0) return 'This cannot be deleted';
  return kind === 'delete'
    ? `Delete ${items} for good?`
    : `Empty the trash, and delete ${items} for good?`;
}

function FreesNote({ review: { kind, frees, count, removableCount } }: { review: Review }) {
  const formats = useFormats();
  const isAllFreed = formats.bytes(frees.atLeast) === formats.bytes(frees.allocated);
  const amount = <strong>{describeFrees(frees, formats)}</strong>;

  return (
    <div data-part="frees">
      {kind === 'trash' ? (
        <p>This frees {amount}, once the trash is emptied.</p>
      ) : (
        <p>This frees {amount}.</p>
      )}
      {!isAllFreed && (
        <p className="hint">
          It takes {formats.bytes(frees.allocated)} on disk. What other hard links, clones or
          snapshots share stays, and so does a file while a program has it open.
        </p>
      )}
      {count > removableCount && (
        <p className="hint">
          {formats.counted(count - removableCount, 'item')} will stay, as marked.
        </p>
      )}
    </div>
  );
}

export function ReviewStep({ review }: { review: Review }) {
  const formats = useFormats();
  const [isAcknowledged, setAcknowledged] = useState(false);
  const { kind, items, count, removableCount, deletableCount, isRepeated } = review;
  const isForGood = kind !== 'trash' && removableCount > 0;
  const needsAcknowledging = isForGood && items.some((item) => item.warning && !item.obstacle);

  const buttons = (
    <>
      {deletableCount > 0 && (
        <button type="button" className="button" onClick={reviewUntrashable}>
          {deletableCount < count
            ? `Delete ${formats.count(deletableCount)} for Good…`
            : 'Delete for Good…'}
        </button>
      )}
      {removableCount > 0 && (
        <button
          type="button"
          className={`button ${isForGood ? 'danger' : 'primary'}`}
          disabled={needsAcknowledging && !isAcknowledged}
          onClick={onSingleClick(() => confirmRemoval(review))}
        >
          {isForGood ? 'Delete for Good' : 'Move to Trash'}
        </button>
      )}
    </>
  );

  return (
    <Dialog
      title={titleOf(review, formats)}
      className="review"
      onClose={cancelRemoval}
      buttons={buttons}
    >
      {isRepeated && (
        <p className="callout">
          Something has changed since you were asked, so nothing was removed. This is how it is now.
        </p>
      )}
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
      <ul className="placed-list" aria-label="Items" tabIndex={0}>
        {items.map((item) => (
          <Item key={item.path} item={item} />
        ))}
        {count > items.length && (
          <li className="hint">and {formats.count(count - items.length)} more</li>
        )}
      </ul>
      {removableCount > 0 && <FreesNote review={review} />}
      {isForGood && (
        <p className="callout dangerous">
          <TriangleAlert /> This cannot be undone. Nothing is kept in the trash.
        </p>
      )}
      {needsAcknowledging && (
        <label className="option">
          <input
            type="checkbox"
            checked={isAcknowledged}
            onChange={({ target }) => setAcknowledged(target.checked)}
          />
          I have read the warning, and want to delete it
        </label>
      )}
    </Dialog>
  );
}
