/** Extensions as numbers, so that a pass over millions of names makes no strings. */
import { Flag, nameStart, type Position } from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import { type Kind, kindOf } from '../../shared/kinds';

const CHARACTERS = '0123456789abcdefghijklmnopqrstuvwxyz';
const BASE = CHARACTERS.length + 1;
const MAX_LENGTH = 8;
const DOT = 0x2e;
const LAST_DIGIT = 10;
const EXECUTE_BITS = 0o111;

export const NO_EXTENSION = 0;

/** For each byte, its index in CHARACTERS plus 1, or 0 if it cannot be part of an extension. */
const VALUES = new Uint8Array(256).map((_, byte) =>
  byte < 0x80 ? CHARACTERS.indexOf(String.fromCharCode(byte).toLowerCase()) + 1 : 0,
);

/**
 * The code of a name's extension: up to eight letters and digits after the last dot. Numeric
 * suffixes are skipped, so `libc.so.6` has `so`.
 */
export function extensionAt(batch: Batch, at: Position): number {
  const { names } = batch;
  const start = nameStart(batch, at);
  let code = 0;
  let length = 0;
  let hasLetter = false;

  for (let position = batch.nameEnds[at] - 1; position > start; position--) {
    if (names[position] === DOT) {
      if (hasLetter || length === 0) return code;
      code = 0;
      length = 0;
      continue;
    }

    const value = VALUES[names[position]];
    if (value === 0 || ++length > MAX_LENGTH) break;
    code = code * BASE + value;
    hasLetter ||= value > LAST_DIGIT;
  }
  return NO_EXTENSION;
}

const decodedByCode = new Map<number, string>();
const MAX_CACHED = 10_000;

export function decodeExtension(code: number): string {
  let text = decodedByCode.get(code);
  if (text !== undefined) return text;

  text = '';
  for (let rest = code; rest > 0; rest = Math.floor(rest / BASE)) {
    text += CHARACTERS[(rest % BASE) - 1];
  }
  if (decodedByCode.size < MAX_CACHED) decodedByCode.set(code, text);
  return text;
}

export function kindAt(batch: Batch, at: Position): Kind {
  const extension = extensionAt(batch, at);
  if (extension !== NO_EXTENSION) return kindOf(decodeExtension(extension));

  const hasMode = (batch.flags[at] & Flag.WindowsAttributes) === 0;
  return hasMode && batch.modes[at] & EXECUTE_BITS ? 'program' : 'other';
}
