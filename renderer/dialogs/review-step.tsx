import { TriangleAlert } from 'lucide-react';
import { type MouseEvent, useState } from 'react';
import type { Formats } from '../../shared/format';
import { describeFrees, type Review } from '../../shared/freeing';
import { ShowMore, useShownCount } from '../parts/show-more';
import { cancelRemoval, confirmRemoval, reviewUntrashable } from '../state/removal';
import { useFormats } from '../state/settings';
import { Dialog } from './dialog';
import { ReviewedItem } from './review-item';

/** Of the items that can be removed, and again of those that cannot. */
const FIRST_COUNT = 200;

/** The second click of a double click may land on a question that has only just appeared. */
function onSingleClick(run: () => unknown): (event: MouseEvent) => void {
  return ({ detail }) => detail <= 1 && run();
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
          snapshots share stays, and so does a file while a program has it open. A pool or a server
          may keep some too.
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
  const { kind, items, count, removableCount, deletableCount, isRepeated, warning } = review;
  const [shownCount, showMore] = useShownCount(FIRST_COUNT);
  const firstOf = (isBlocked: boolean) =>
    items.filter(({ obstacle }) => (obstacle !== undefined) === isBlocked).slice(0, shownCount);
  const shown = new Set([...firstOf(false), ...firstOf(true)]);
  const isForGood = kind !== 'trash' && removableCount > 0;
  const needsAcknowledging =
    warning !== undefined || (isForGood && items.some((item) => item.warning && !item.obstacle));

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
        {items
          .filter((item) => shown.has(item))
          .map((item) => (
            <ReviewedItem key={item.path} item={item} />
          ))}
        <ShowMore
          as="li"
          shown={shown.size}
          total={count}
          noun="item"
          onMore={shown.size < items.length ? showMore : undefined}
        />
      </ul>
      {removableCount > 0 && <FreesNote review={review} />}
      {warning && (
        <p className="callout dangerous">
          <TriangleAlert /> {warning}
        </p>
      )}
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
          I have read the warnings, and want to go on
        </label>
      )}
    </Dialog>
  );
}
