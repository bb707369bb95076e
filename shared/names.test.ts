import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeName, encodeName, printable, unescapeName } from './names';

const piece = fc.oneof(
  fc.uint8Array({ maxLength: 3 }),
  fc.string({ unit: 'binary', maxLength: 2 }).map((text) => Buffer.from(text)),
  fc.constantFrom('\\x41', '\\', '\ufeff', '\ufffd').map((text) => Buffer.from(text)),
);
const bytes = fc.array(piece).map((pieces) => new Uint8Array(Buffer.concat(pieces)));

test('any bytes survive as a string', () => {
  fc.assert(fc.property(bytes, (name) => void expect(encodeName(decodeName(name))).toEqual(name)));
});

test('any name is shown without control characters, and can be typed back', () => {
  fc.assert(
    fc.property(
      bytes.map((name) => `/${decodeName(name)}`),
      (path) => {
        expect(printable(path)).not.toMatch(/[\p{Cc}\p{Cs}]/u);
        expect(unescapeName(printable(path))).toBe(path);
      },
    ),
  );
});

test('a bad byte is shown as \\xNN', () => {
  expect(printable(decodeName(Buffer.from('caf\xe9', 'latin1')))).toBe('caf\\xe9');
  expect(printable('café 日本')).toBe('café 日本');
});
