import { TriangleAlert } from 'lucide-react';
import { useState } from 'react';
import type { Formats } from '../../shared/format';
import { describeFrees, isForGood, type RemovalKind, type Review } from '../../shared/freeing';
import { onSingleClick } from '../parts/buttons';
import { ShowMore, useShownCount } from '../parts/show-more';
import { report } from '../state/notices';
import {
  cancelRemoval,
  changeDestination,
  confirmRemoval,
  reviewUntrashable,
} from '../state/removal';
import { useFormats } from '../state/settings';
import { Dialog } from './dialog';
import { DestinationCard } from './review-destination';
import { ReviewedItem } from './review-item';

/** Of the items that can be removed, and again of those that cannot. */
const FIRST_COUNT = 200;

const CONFIRM_LABELS: Record<RemovalKind, string> = {
  trash: 'Move to Trash',
  move: 'Move',
  delete: 'Delete for Good',
  emptyTrash: 'Delete for Good',
};

function titleOf({ kind, removableCount }: Review, formats: Formats): string {
  const items = formats.counted(removableCount, 'item');
  if (kind === 'trash')
    return removableCount > 0 ? `Move ${items} to the trash?` : 'This cannot be moved to the trash';
  if (kind === 'move') return removableCount > 0 ? `Move ${items}?` : 'This cannot be moved there';
  if (removableCount === 0) return 'This cannot be deleted';
  return kind === 'delete'
    ? `Delete ${items} for good?`
    : `Empty the trash, and delete ${items} for good?`;
}

function Gain({ review: { kind, frees, destination } }: { review: Review }) {
  const amount = <strong>{describeFrees(frees, useFormats())}</strong>;

  if (kind === 'trash') return <p>This frees {amount}, once the trash is emptied.</p>;
  if (!destination) return <p>This frees {amount}.</p>;
  if (destination.copiedCount === 0)
    return <p>This stays on the same drive, so it frees nothing.</p>;
  return <p>This frees {amount}. Each original goes only once its copy has been checked.</p>;
}

function FreesNote({ review }: { review: Review }) {
  const formats = useFormats();
  const { frees, count, removableCount } = review;
  const isAllFreed = formats.bytes(frees.atLeast) === formats.bytes(frees.allocated);

  return (
    <div data-part="frees">
      <Gain review={review} />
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
  const { destination } = review;
  const [leavesLink, setLeavesLink] = useState(destination?.leavesLink ?? false);
  const [shownCount, showMore] = useShownCount(FIRST_COUNT);
  const firstOf = (isBlocked: boolean) =>
    items.filter(({ obstacle }) => (obstacle !== undefined) === isBlocked).slice(0, shownCount);
  const shown = new Set([...firstOf(false), ...firstOf(true)]);
  const isFinal = isForGood(kind) && removableCount > 0;
  const needsAcknowledging =
    warning !== undefined ||
    (kind !== 'trash' && items.some((item) => item.warning && !item.obstacle));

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
          className={`button ${isFinal ? 'danger' : 'primary'}`}
          disabled={needsAcknowledging && !isAcknowledged}
          onClick={onSingleClick(() => confirmRemoval(review, leavesLink))}
        >
          {CONFIRM_LABELS[kind]}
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
          Something has changed since you were asked, so nothing was{' '}
          {destination ? 'moved' : 'removed'}. This is how it is now.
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
      {destination && (
        <DestinationCard
          destination={destination}
          onChange={() => changeDestination(leavesLink).catch(report)}
        />
      )}
      {removableCount > 0 && <FreesNote review={review} />}
      {destination && removableCount > 0 && (
        <label className="option">
          <input
            type="checkbox"
            checked={leavesLink}
            onChange={({ target }) => setLeavesLink(target.checked)}
          />
          Leave a link behind
          <span className="option-detail">Programs then still find it at its old place.</span>
        </label>
      )}
      {warning && (
        <p className="callout dangerous">
          <TriangleAlert /> {warning}
        </p>
      )}
      {isFinal && (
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
