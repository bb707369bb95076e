/**
 * Tree order: folders first, then names without case and with digit runs as numbers, ties by bytes.
 * It uses no locale, so it is the same everywhere. native/src/core/order.cc implements the same order in
 * C++, for speed.
 */
import { encodeName } from './names';

/** Latin, Greek, Cyrillic and Armenian: blocks whose case pairs no Unicode version changes. */
const CASED = /[A-Z\u00c0-\u058f\u1e00-\u1fff]/g;
const CASE_TABLE_SIZE = 0x2000;
const PLAIN_ASCII = /^[ -~]*$/;

function lower(text: string): string {
  return text.replace(CASED, (letter) => letter.toLowerCase()[0]);
}

/** The lower-case form of every code point that has one here, for the addon. */
export function buildCaseTable(): Uint16Array {
  const table = new Uint16Array(CASE_TABLE_SIZE).map((_, point) => point);
  const lowered = lower(String.fromCharCode.apply(null, Array.from(table)));
  return table.map((point) => lowered.charCodeAt(point));
}

/** One character for each byte, so that `<` compares bytes. */
function byteString(text: string): string {
  return Array.from(encodeName(text), (byte) => String.fromCharCode(byte)).join('');
}

function numberKey(run: string): string {
  const digits = run.replace(/^0+/, '');
  return `0${String.fromCharCode(Math.min(digits.length, 255))}${digits}`;
}

/** A string whose plain order is the tree order of its entry. Distinct names get distinct keys. */
export function orderKey(name: string, isFolder: boolean): string {
  const isPlain = PLAIN_ASCII.test(name);
  const lowered = isPlain ? name.toLowerCase() : byteString(lower(name));
  const tieBreak = isPlain ? name : byteString(name);
  return `${isFolder ? 0 : 1}${lowered.replace(/\d+/g, numberKey)}\0${tieBreak}`;
}

/** A sorted copy of the items. */
export function inTreeOrder<Item>(items: readonly Item[], keyOf: (item: Item) => string): Item[] {
  return items
    .map((item) => ({ item, key: keyOf(item) }))
    .sort((left, right) => (left.key < right.key ? -1 : left.key > right.key ? 1 : 0))
    .map(({ item }) => item);
}
