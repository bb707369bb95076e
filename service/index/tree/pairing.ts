import { isFolderAt, type Listing, nameAt, nameStart, type Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { orderKey } from '../../../shared/order';

export const ABSENT = -1;

function keyAt(batch: Batch, at: Position): string {
  return orderKey(nameAt(batch, at), isFolderAt(batch, at));
}

/** The position of the entry with this order key, or ABSENT. */
export function findKey({ batch, start, end }: Listing, key: string): Position {
  while (start < end) {
    const middle = (start + end) >>> 1;
    const found = keyAt(batch, middle);
    if (found === key) return middle;
    if (found < key) start = middle + 1;
    else end = middle;
  }
  return ABSENT;
}

export function hasSameName(
  left: Batch,
  leftAt: Position,
  right: Batch,
  rightAt: Position,
): boolean {
  const leftStart = nameStart(left, leftAt);
  const rightStart = nameStart(right, rightAt);
  const length = left.nameEnds[leftAt] - leftStart;
  if (length !== right.nameEnds[rightAt] - rightStart) return false;

  for (let offset = 0; offset < length; offset++) {
    if (left.names[leftStart + offset] !== right.names[rightStart + offset]) return false;
  }
  return isFolderAt(left, leftAt) === isFolderAt(right, rightAt);
}

/**
 * Merge-joins two listings in tree order. An entry that one of them lacks is ABSENT on that side.
 */
export function pairUp(
  before: Listing,
  after: Listing,
  visit: (beforeAt: Position, afterAt: Position) => void,
): void {
  let left = before.start;
  let right = after.start;

  while (left < before.end && right < after.end) {
    if (hasSameName(before.batch, left, after.batch, right)) visit(left++, right++);
    else if (keyAt(before.batch, left) < keyAt(after.batch, right)) visit(left++, ABSENT);
    else visit(ABSENT, right++);
  }
  while (left < before.end) visit(left++, ABSENT);
  while (right < after.end) visit(ABSENT, right++);
}
