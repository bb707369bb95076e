/** The tree order of shared/order.ts, straight from bytes. Making a key for each name costs far more. */

import { Type } from '../../shared/batch';
import { decodeName } from '../../shared/names';
import { orderKey } from '../../shared/order';
import type { ByteRange } from './byte-range';

const ZERO = 0x30;
/** An order key cannot tell the lengths of longer numbers apart. */
const MAX_DIGITS = 255;
/** A double holds this many ASCII characters. */
const LEAD_LENGTH = 7;

export interface Named {
  name: ByteRange;
  type: number;
  /** These two are set once a comparison has needed them. */
  lead?: number;
  orderKey?: string;
}

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
const lower = (byte: number): number => (byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte);

function afterZeros({ bytes, end }: ByteRange, at: number): number {
  while (at < end && bytes[at] === ZERO) at++;
  return at;
}

function afterDigits({ bytes, end }: ByteRange, at: number): number {
  while (at < end && isDigit(bytes[at])) at++;
  return at;
}

/** The length of the start that two names share, without a number that it may cut in two. */
function sharedLength(left: ByteRange, right: ByteRange): number {
  const { bytes, start } = left;
  const limit = Math.min(left.length, right.length);
  let length = 0;
  while (length < limit && bytes[start + length] === right.bytes[right.start + length]) length++;
  while (length > 0 && isDigit(bytes[start + length - 1])) length--;
  return length;
}

/** 0 if it takes the keys to tell: beyond ASCII, or where only case and leading zeros differ. */
function compareAscii(left: ByteRange, right: ByteRange): number {
  const shared = sharedLength(left, right);
  let leftAt = left.start + shared;
  let rightAt = right.start + shared;

  for (;;) {
    const leftByte = leftAt < left.end ? left.bytes[leftAt] : 0;
    const rightByte = rightAt < right.end ? right.bytes[rightAt] : 0;
    if ((leftByte | rightByte) >= 0x80) return 0;

    if (!isDigit(leftByte) || !isDigit(rightByte)) {
      if (leftByte === 0 || lower(leftByte) !== lower(rightByte))
        return lower(leftByte) - lower(rightByte);
      leftAt++;
      rightAt++;
      continue;
    }

    leftAt = afterZeros(left, leftAt);
    rightAt = afterZeros(right, rightAt);
    const length = afterDigits(left, leftAt) - leftAt;
    const rightLength = afterDigits(right, rightAt) - rightAt;
    if (Math.min(length, rightLength) >= MAX_DIGITS) return 0;
    if (length !== rightLength) return length - rightLength;

    for (const end = leftAt + length; leftAt < end; leftAt++, rightAt++) {
      const difference = left.bytes[leftAt] - right.bytes[rightAt];
      if (difference !== 0) return difference;
    }
  }
}

/** The start of the order key as a number, which decides most comparisons. NaN beyond ASCII. */
function leadOf({ name, type }: Named): number {
  const { bytes, end } = name;
  let lead = type === Type.Directory ? 0 : 1;
  let numberEnd = 0;
  // In a key, a number is a zero, its length and its digits. This is set between the first two.
  let isLengthNext = false;

  for (let at = name.start, length = 0; length < LEAD_LENGTH; length++) {
    let code = at < end ? lower(bytes[at]) : 0;
    if (isLengthNext) {
      code = numberEnd - at;
      isLengthNext = false;
    } else if (at >= numberEnd && isDigit(code)) {
      code = ZERO;
      at = afterZeros(name, at);
      numberEnd = afterDigits(name, at);
      isLengthNext = true;
    } else {
      at++;
    }
    if (code >= 0x80) return Number.NaN;
    lead = lead * 0x80 + code;
  }
  return lead;
}

function keyOf(entry: Named): string {
  entry.orderKey ??= orderKey(decodeName(entry.name.view()), entry.type === Type.Directory);
  return entry.orderKey;
}

export function byTreeOrder(left: Named, right: Named): number {
  left.lead ??= leadOf(left);
  right.lead ??= leadOf(right);
  return left.lead - right.lead || compareFully(left, right);
}

/** As `byTreeOrder`. It is the quicker where each entry is compared only with its neighbours. */
export function compareFully(left: Named, right: Named): number {
  const isFolder = left.type === Type.Directory;
  if (isFolder !== (right.type === Type.Directory)) return isFolder ? -1 : 1;

  const order = compareAscii(left.name, right.name);
  if (order !== 0) return order;
  return keyOf(left) < keyOf(right) ? -1 : Number(keyOf(left) > keyOf(right));
}
