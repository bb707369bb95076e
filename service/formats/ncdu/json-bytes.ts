/**
 * Reads JSON a token at a time, straight from bytes. JSON.parse would need all of it in memory,
 * and would mangle names that are not UTF-8 and numbers of 64 bits.
 */
import { encodeName } from '../../../shared/names';
import { corrupt } from '../format-error';

/** Thrown when the bytes end within a token. Whoever catches it can add more and try again. */
export const NEED_MORE = Symbol('more bytes are needed');

/** A string has one character for each byte. A number is still its text, in `digits`. */
export type Scalar = string | boolean | { digits: string } | null;

const [QUOTE, BACKSLASH] = [0x22, 0x5c];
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

const byteSet = (characters: string): Uint8Array =>
  new Uint8Array(256).map((_, byte) => +characters.includes(String.fromCharCode(byte)));
const IS_SPACE = byteSet(' \t\r\n');
const ENDS_WORD = byteSet(' \t\r\n,:]}[{"');

export class JsonBytes {
  position = 0;
  /** How many bytes of the input came before the current buffer. */
  dropped = 0;
  private bytes: Buffer = Buffer.alloc(0);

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
    const { bytes } = this;
    while (this.position < bytes.length && IS_SPACE[bytes[this.position]]) this.position++;
    if (this.position === bytes.length) throw NEED_MORE;
    return String.fromCharCode(bytes[this.position]);
  }

  accept(character: string): boolean {
    const isThere = this.peek() === character;
    if (isThere) this.position++;
    return isThere;
  }

  expect(character: string): void {
    if (!this.accept(character)) throw this.fault(`"${character}"`);
  }

  /** Calls `visit` for each field. A nested value counts as null. */
  object(visit: (key: string, value: Scalar) => void, nesting = 0): void {
    this.expect('{');
    if (this.accept('}')) return;
    do {
      const key = this.string();
      this.expect(':');
      visit(key, this.value(nesting));
    } while (this.accept(','));
    this.expect('}');
  }

  value(nesting = 0): Scalar {
    const first = this.peek();
    if (first === '"') return this.string();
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

  private string(): string {
    this.expect('"');
    const { bytes } = this;
    let end = this.position;
    while (end < bytes.length && bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    if (end >= bytes.length) throw NEED_MORE;

    const raw = bytes.toString('latin1', this.position, end);
    const text = raw.includes('\\') ? this.unescaped(raw) : raw;
    this.position = end + 1;
    return text;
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
