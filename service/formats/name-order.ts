/** The tree order of shared/order.ts, straight from bytes. Making a key for each name costs far more. */
import { Type } from '../../shared/batch';
import { decodeName } from '../../shared/names';
import { orderKey } from '../../shared/order';

const ZERO = 0x30;
/** An order key cannot tell the lengths of longer numbers apart. */
const MAX_DIGITS = 255;

export interface Named {
  name: Uint8Array;
  type: number;
  /** Set once a comparison has needed it. */
  orderKey?: string;
}

const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;
const lower = (byte: number): number => (byte >= 0x41 && byte <= 0x5a ? byte | 0x20 : byte);

function afterZeros(name: Uint8Array, at: number): number {
  while (at < name.length && name[at] === ZERO) at++;
  return at;
}

function afterDigits(name: Uint8Array, at: number): number {
  while (at < name.length && isDigit(name[at])) at++;
  return at;
}

/** 0 if it takes the keys to tell: beyond ASCII, or where only case and leading zeros differ. */
function compareAscii(left: Uint8Array, right: Uint8Array): number {
  let leftAt = 0;
  let rightAt = 0;

  while (leftAt < left.length && rightAt < right.length) {
    if ((left[leftAt] | right[rightAt]) >= 0x80) return 0;

    let length = 1;
    if (isDigit(left[leftAt]) && isDigit(right[rightAt])) {
      leftAt = afterZeros(left, leftAt);
      rightAt = afterZeros(right, rightAt);
      length = afterDigits(left, leftAt) - leftAt;
      const rightLength = afterDigits(right, rightAt) - rightAt;
      if (Math.min(length, rightLength) >= MAX_DIGITS) return 0;
      if (length !== rightLength) return length - rightLength;
    }
    for (; length > 0; length--) {
      const difference = lower(left[leftAt++]) - lower(right[rightAt++]);
      if (difference !== 0) return difference;
    }
  }
  return left.length - leftAt - (right.length - rightAt);
}

function keyOf(entry: Named): string {
  entry.orderKey ??= orderKey(decodeName(entry.name), entry.type === Type.Directory);
  return entry.orderKey;
}

export function byTreeOrder(left: Named, right: Named): number {
  const isFolder = left.type === Type.Directory;
  if (isFolder !== (right.type === Type.Directory)) return isFolder ? -1 : 1;

  const order = compareAscii(left.name, right.name);
  if (order !== 0) return order;
  return keyOf(left) < keyOf(right) ? -1 : Number(keyOf(left) > keyOf(right));
}
