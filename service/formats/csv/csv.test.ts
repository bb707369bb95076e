import fc from 'fast-check';
import { expect, test } from 'vitest';
import { growTree, treePlan } from '../../../test/random-tree';
import { entriesOf, scanned } from '../../../test/scanning';
import { isLinux, readCsv } from '../../../test/truth';
import { ROOT } from '../../index/tree/ids';
import { csvChunks } from './csv';
import { folderCsv } from './folder-csv';
import { isoTime } from './iso-time';
import { entryTable } from './tables';

const roundTrip = (text: string, separator = ',') =>
  readCsv([...csvChunks({ header: 'a,b', rows: [[text, -1]] }, { separator })].join(''), separator);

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

test.runIf(isLinux)('the quick way for a whole folder writes what the careful way does', () =>
  fc.assert(
    fc.asyncProperty(treePlan.map(growTree), async (root) => {
      const { tree } = await scanned(root);
      const options = { separator: ';' } as const;
      expect([...folderCsv(tree, ROOT, options)].join('')).toBe(
        [...csvChunks(entryTable(root, entriesOf(tree)), options)].join(''),
      );
    }),
  ),
);

test('times are written as Date would', () => {
  fc.assert(
    fc.property(fc.date({ noInvalidDate: true }), (date) => {
      expect(isoTime(date.getTime())).toBe(date.toISOString());
    }),
  );
});
