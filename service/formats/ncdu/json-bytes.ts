/**
 * Reads JSON a token at a time, straight from bytes. JSON.parse would need all of it in memory,
 * and would mangle names that are not UTF-8 and numbers of 64 bits.
 */

import { ByteRange } from '../../../native/engine/byte-range';
import { encodeName } from '../../../shared/names';
import { corrupt } from '../format-error';

/** Thrown when the bytes end within a token. Whoever catches it can add more and try again. */
export const NEED_MORE = Symbol('more bytes are needed');

/** A string is its bytes. A number is still its text, in `digits`, unless it is small and whole. */
export type Scalar = ByteRange | boolean | number | { digits: string } | null;

/** Undefined for a value of another kind. */
export function numberOf(value: Scalar | undefined): number | undefined {
  if (typeof value === 'number') return value;
  return typeof value === 'object' && value && 'digits' in value ? Number(value.digits) : undefined;
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const ZERO = 0x30;
/** A double holds every whole number of this many digits. */
const MAX_EXACT_DIGITS = 15;
const NUMBER = /^-?\d+(?:\.\d+)?(?:e[+-]?\d+)?$/i;
const WORDS = new Map<string, Scalar>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const ESCAPES: Record<string, string | undefined> = {
  '"': '"',
  '\\': '\\',
  '/': '/',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
};
const MAX_NESTING = 32;
const STRINGS_BYTES = 8192;
const MAX_SHORT_STRING = 512;

const byteSet = (characters: string): Uint8Array =>
  new Uint8Array(256).map((_, byte) => +characters.includes(String.fromCharCode(byte)));
const IS_SPACE = byteSet(' \t\r\n');
const ENDS_WORD = byteSet(' \t\r\n,:]}[{"');

function indexOfBytes(all: readonly Buffer[], wanted: Uint8Array): number {
  return all.findIndex((one) => one.equals(wanted));
}

export class JsonBytes {
  position = 0;
  /** How many bytes of the input came before the current buffer. */
  dropped = 0;
  private bytes: Buffer = Buffer.alloc(0);
  /** Strings are copied here, so that one which is kept does not keep a whole chunk of the input. */
  private strings = new Uint8Array(0);
  private stringsEnd = 0;

  get unread(): number {
    return this.bytes.length - this.position;
  }

  append(chunk: Buffer): void {
    this.dropped += this.position;
    this.bytes = Buffer.concat([this.bytes.subarray(this.position), chunk]);
    this.position = 0;
  }

  fault(expected: string): Error {
    return corrupt(`${expected} was expected at byte ${this.dropped + this.position}`);
  }

  /** The next character that is not white space. */
  peek(): string {
    return String.fromCharCode(this.peekByte());
  }

  accept(character: string): boolean {
    const isThere = this.peekByte() === character.charCodeAt(0);
    if (isThere) this.position++;
    return isThere;
  }

  expect(character: string): void {
    // White space is rare, so look at the very next byte first.
    if (this.bytes[this.position] === character.charCodeAt(0)) this.position++;
    else if (!this.accept(character)) throw this.fault(`"${character}"`);
  }

  /** Calls `visit` for each field. A nested value counts as null. */
  object(visit: (key: string, value: Scalar) => void, nesting = 0): void {
    this.expect('{');
    if (this.accept('}')) return;
    do {
      const key = String(this.string());
      this.expect(':');
      visit(key, this.value(nesting));
    } while (this.accept(','));
    this.expect('}');
  }

  /** An object's values for these keys, in their order. It makes no string, which `object` does. */
  fields(keys: readonly Buffer[]): (Scalar | undefined)[] {
    const values = new Array<Scalar | undefined>(keys.length);
    this.expect('{');
    if (this.accept('}')) return values;
    do {
      const index = this.keyAmong(keys);
      this.expect(':');
      const value = this.value();
      if (index >= 0) values[index] = value;
    } while (this.accept(','));
    this.expect('}');
    return values;
  }

  value(nesting = 0): Scalar {
    if (this.peekByte() === QUOTE) return this.string();
    return this.smallNumber() ?? this.otherValue(nesting);
  }

  private otherValue(nesting: number): Scalar {
    const first = this.peek();
    if (first !== '{' && first !== '[') return this.word();
    if (nesting === MAX_NESTING) throw this.fault('a plain value');

    if (first === '{') {
      this.object(() => {}, nesting + 1);
    } else if (this.accept('[') && !this.accept(']')) {
      do this.value(nesting + 1);
      while (this.accept(','));
      this.expect(']');
    }
    return null;
  }

  private peekByte(): number {
    const { bytes } = this;
    for (; this.position < bytes.length; this.position++) {
      const byte = bytes[this.position];
      if (IS_SPACE[byte] === 0) return byte;
    }
    throw NEED_MORE;
  }

  /** Reads a string, and returns its index among the keys, or -1. */
  private keyAmong(keys: readonly Buffer[]): number {
    this.expect('"');
    const { bytes, position } = this;
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index];
      const end = position + key.length;
      if (end >= bytes.length || bytes[end] !== QUOTE) continue;

      let at = position;
      while (at < end && bytes[at] === key[at - position]) at++;
      if (at < end) continue;
      this.position = end + 1;
      return index;
    }

    // A known key may still be spelt with escapes.
    this.position--;
    return indexOfBytes(keys, this.string().view());
  }

  private smallNumber(): number | undefined {
    const { bytes, position } = this;
    const limit = Math.min(position + MAX_EXACT_DIGITS, bytes.length - 1);
    let value = 0;
    let end = position;
    for (; end < limit && bytes[end] >= ZERO && bytes[end] <= ZERO + 9; end++)
      value = value * 10 + bytes[end] - ZERO;

    const hasLeadingZero = bytes[position] === ZERO && end > position + 1;
    if (end === position || hasLeadingZero || ENDS_WORD[bytes[end]] === 0) return undefined;
    this.position = end;
    return value;
  }

  private word(): Scalar {
    const { bytes } = this;
    let end = this.position;
    while (end < bytes.length && !ENDS_WORD[bytes[end]]) end++;
    if (end === bytes.length) throw NEED_MORE;

    const text = bytes.toString('latin1', this.position, end);
    const value = NUMBER.test(text) ? { digits: text } : WORDS.get(text);
    if (value === undefined) throw this.fault('a value');
    this.position = end;
    return value;
  }

  private string(): ByteRange {
    this.expect('"');
    if (this.strings.length - this.stringsEnd < MAX_SHORT_STRING) {
      this.strings = new Uint8Array(STRINGS_BYTES);
      this.stringsEnd = 0;
    }

    const { bytes, strings, stringsEnd: start } = this;
    const limit = Math.min(this.position + MAX_SHORT_STRING, bytes.length);
    for (let at = this.position, to = start; at < limit; at++, to++) {
      const byte = bytes[at];
      if (byte === BACKSLASH) break;
      if (byte === QUOTE) {
        this.position = at + 1;
        this.stringsEnd = to;
        return new ByteRange(strings, start, to);
      }
      strings[to] = byte;
    }
    return this.longOrEscapedString();
  }

  private longOrEscapedString(): ByteRange {
    const { bytes } = this;
    let end = this.position;
    while (end < bytes.length && bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    if (end >= bytes.length) throw NEED_MORE;

    const text = this.unescaped(bytes.toString('latin1', this.position, end));
    this.position = end + 1;
    return new ByteRange(new Uint8Array(Buffer.from(text, 'latin1')));
  }

  private unescaped(raw: string): string {
    return raw.replace(/(?:\\u[0-9a-fA-F]{4})+|\\./gs, (found) => {
      // Tools such as Python escape an invalid byte as a lone surrogate, as shared/names.ts does.
      if (found.length > 2)
        return Buffer.from(encodeName(JSON.parse(`"${found}"`))).toString('latin1');

      const character = ESCAPES[found[1]];
      if (character === undefined) throw this.fault('a known escape');
      return character;
    });
  }
}
