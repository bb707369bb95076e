/**
 * File names are bytes, and not always valid UTF-8. As a string, a name keeps each bad byte as the
 * lone surrogate U+DC00 + byte (Python's "surrogateescape"), so the round trip loses nothing.
 */

import { separatorOf } from './paths';

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const strictDecoder = new TextDecoder('utf-8', { ignoreBOM: true, fatal: true });
const encoder = new TextEncoder();

const BAD_BYTE_BASE = 0xdc00;
const BAD_BYTE = /([\udc80-\udcff])/u;

/** Bad bytes, and a backslash that would otherwise read as the start of an escape. */
const NEEDS_ESCAPE = /[\udc80-\udcff]|\\(?=x[0-9a-f]{2})/gu;

/** Control characters, bidirectional controls that reorder text, and invisible characters. */
const UNPRINTABLE = /[\p{Cc}\u200b\u2028-\u202e\u2066-\u2069\ufeff]/gu;

/** Printable ASCII without a backslash. Most names are, and this test is far quicker than the others. */
const PLAIN = /^[ -[\]-~]*$/;

export function decodeName(bytes: Uint8Array): string {
  const text = decoder.decode(bytes);
  return text.includes('\ufffd') ? decodeWithBadBytes(bytes) : text;
}

/** Returns undefined unless all bytes are ASCII, so that byte offsets are also string offsets. */
export function decodeAscii(bytes: Uint8Array): string | undefined {
  const text = decoder.decode(bytes);
  return text.length === bytes.length && !text.includes('\ufffd') ? text : undefined;
}

function decodeWithBadBytes(bytes: Uint8Array): string {
  let text = '';
  for (let at = 0; at < bytes.length; ) {
    const lead = bytes[at];
    const length = lead < 0xc0 ? 1 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    try {
      text += strictDecoder.decode(bytes.subarray(at, at + length));
      at += length;
    } catch {
      text += String.fromCharCode(BAD_BYTE_BASE + lead);
      at += 1;
    }
  }
  return text;
}

export function encodeName(name: string): Uint8Array {
  if (!hasBadBytes(name)) return encoder.encode(name);

  // Splitting on a group leaves the bad bytes at the odd positions.
  const parts = name.split(BAD_BYTE);
  const bytes = parts.flatMap((part, position) =>
    position % 2 === 1 ? [part.charCodeAt(0) - BAD_BYTE_BASE] : [...encoder.encode(part)],
  );
  return Uint8Array.from(bytes);
}

export function hasBadBytes(name: string): boolean {
  return BAD_BYTE.test(name);
}

function asEscapes(text: string): string {
  return Array.from(encodeName(text), (byte) => `\\x${byte.toString(16).padStart(2, '0')}`).join(
    '',
  );
}

/** A name or path as valid Unicode, with `\xNN` for each bad byte. Distinct names stay distinct. */
export function escapeBadBytes(text: string): string {
  if (PLAIN.test(text)) return text;
  return text.replace(NEEDS_ESCAPE, (found) =>
    separatorOf(text) === found ? found : asEscapes(found),
  );
}

/** Escapes what would be unsafe or invisible, in text that is already valid Unicode. */
export function escapeUnprintable(text: string): string {
  return text.replace(UNPRINTABLE, asEscapes);
}

/** A name or path that is safe to show, on a page or a terminal. */
export function printable(text: string): string {
  return PLAIN.test(text) ? text : escapeUnprintable(escapeBadBytes(text));
}

/** Undoes `printable`. */
export function unescapeName(shown: string): string {
  const withBytes = shown.replace(/\\x([0-9a-f]{2})/g, (_, digits: string) => {
    const byte = Number.parseInt(digits, 16);
    return String.fromCharCode(byte < 0x80 ? byte : BAD_BYTE_BASE + byte);
  });
  return decodeName(encodeName(withBytes));
}
