import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readCsv } from '../../test/truth';
import { csvChunks } from './csv';

const roundTrip = (text: string, separator = ',') =>
  readCsv(
    [...csvChunks({ header: ['a', 'b'], rows: [[text, -1]] }, { separator })].join(''),
    separator,
  );

test('any text comes back from a CSV parser, and never as a formula', () => {
  const text = fc.string({ unit: fc.constantFrom(...'a"\',;\t\r\n=+-@ é') });
  fc.assert(
    fc.property(text, fc.constantFrom(',', ';', '\t'), (cell, separator) => {
      const [{ a, b }] = roundTrip(cell, separator);
      expect([cell, `'${cell}`]).toContain(a);
      expect(a).not.toMatch(/^\s*[=+\-@]/);
      expect(b).toBe('-1');
    }),
  );
});

test('only what a spreadsheet would run gets an apostrophe', () => {
  expect(['=1+1', '-rf', 'a=b'].map((cell) => roundTrip(cell)[0].a)).toEqual([
    "'=1+1",
    "'-rf",
    'a=b',
  ]);
});
