import fs from 'node:fs';
import { basename, join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { buildBatch } from '../../../shared/batch-builder';
import { scanned } from '../../../test/scanning';
import { dated, hardLinkTo, makeTree, manyFiles, symlinkTo } from '../../../test/trees';
import { nameOf } from '../../index/tree/entries';
import { ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { breakDown } from '../breakdown';
import { treemapOf } from '../treemap';
import { highlightFilter } from './highlight';
import { parseQuery } from './query';
import { search } from './search';
import { wordMatcher, wordPrefilter } from './words';

const root = makeTree({
  Films: {
    'Big Film.MP4': dated(2_000_000, '2020-06-15T12:00Z'),
    'film copy.mp4': hardLinkTo('Big Film.MP4'),
    'notes.txt': 30,
  },
  many: manyFiles(4500, 'x'),
  'Cafe\u0301 menu.pdf': dated(1000, '2024-01-01T12:00Z'),
  'libz.so.1.2': 7,
  link: symlinkTo('x'),
  // Windows allows no colon in a name.
  ...(process.platform === 'win32' ? {} : { 'a:b': 0 }),
  future: dated(0, '2100-01-01'),
});
fs.writeFileSync(join(root, `${'a'.repeat(60)}!`), '');

let tree: Tree;
beforeAll(async () => ({ tree } = await scanned(root)));

const run = (text: string) => search(tree, ROOT, parseQuery(text));

async function names(text: string) {
  const found = await run(text);
  return Array.from({ length: found.count }, (_, at) => nameOf(tree, found.refAt(at))).join('|');
}

test.each([
  ['FILM', 'Films|Big Film.MP4|film copy.mp4'],
  ['CAFÉ', 'Cafe\u0301 menu.pdf'],
  ['café*', 'Cafe\u0301 menu.pdf'],
  ['"g film"', 'Big Film.MP4'],
  ['"a:b"', process.platform === 'win32' ? '' : 'a:b'],
  ['*.mp4 copy', 'film copy.mp4'],
  ['/^x44\\d5$/ 99', ''],
  ['/^x(7|4499)$/', 'x7|x4499'],
  ['/big f/', 'Big Film.MP4'],
  ['size:>1MB type:folder', 'Films'],
  ['size:1kB', 'Cafe\u0301 menu.pdf'],
  ['size:>=30 size:<1000', 'notes.txt'],
  ['size:7..30', 'libz.so.1.2|notes.txt'],
  ['size:>1.9MiB big', 'Big Film.MP4'],
  ['modified:<2024-01-01 big', 'Big Film.MP4'],
  ['modified:<2024-01-01 menu', ''],
  ['modified:2024-01', 'Cafe\u0301 menu.pdf'],
  ['older:1y kind:document', 'Cafe\u0301 menu.pdf'],
  ['newer:1d ext:txt', 'notes.txt'],
  ['ext:so', 'libz.so.1.2'],
  ['type:link', 'link'],
  ['film not:copy not:type:folder', 'Big Film.MP4'],
  ['film not:"g f" not:/^films$/', 'film copy.mp4'],
  ['any:*.pdf,"g film",ext:so', 'Cafe\u0301 menu.pdf|libz.so.1.2|Big Film.MP4'],
  ['any:size:>1,5MB,notes type:file', 'Big Film.MP4|film copy.mp4|notes.txt'],
  ['path:films not:.mp4', 'Films|notes.txt'],
  ['films/no', 'notes.txt'],
  ['"films/big f"', 'Big Film.MP4'],
  ['Films/*.txt', 'notes.txt'],
  [`${root}/Films/notes.txt`, 'notes.txt'],
  ['ext:pdf,*.TXT', 'Cafe\u0301 menu.pdf|notes.txt'],
  [`${root}/many/x449`, 'x449'],
  ['*.pdf|*.txt', 'Cafe\u0301 menu.pdf|notes.txt'],
  ['./films/no', 'notes.txt'],
  [`${basename(root)}/Films/notes.txt`, 'notes.txt'],
  ['not:path:fil*/ *.mp4', ''],
  ['ext:so.1.2', 'libz.so.1.2'],
  ['size:> 1 MB big', 'Big Film.MP4'],
  ['size:>1 MB', ''],
  ['size:1,000', 'Cafe\u0301 menu.pdf'],
  ['size:1,5MB.. kind:videos', 'Big Film.MP4|film copy.mp4'],
  ['type:documents older:1 year', 'Cafe\u0301 menu.pdf'],
  ['modified:today ext:txt', 'notes.txt'],
  ['modified:>now', 'future'],
  ['newer:1week future', ''],
])('%s', async (query, expected) => {
  expect(await names(query)).toBe(expected);
});

test('the treemap dims what has nothing to do with a match', async () => {
  const highlight = highlightFilter(tree, await run('big'));
  const treemap = await treemapOf(tree, ROOT, { measure: 'size', area: 500_000, highlight });
  const [films, ...others] = treemap.children;

  expect(films.children.map((tile) => [tile.name, tile.isDimmed])).toEqual([
    ['Big Film.MP4', false],
    ['film copy.mp4', true],
    ['', true],
  ]);
  expect([films.isDimmed, others.every((tile) => tile.isDimmed)]).toEqual([false, true]);
});

test('bytes count once, within a matching folder and across hard links', async () => {
  expect((await run('film')).tally).toMatchObject({ count: 3, size: 2_000_030 });
});

test.each([
  ['size:big', 'is not a size'],
  ['size:', 'needs a value'],
  ['not:', 'needs a value'],
  ['any:a,size:big', 'is not a size'],
  ['older:3', 'is not an age'],
  ['modified:2024-02-30', 'is not a date'],
  ['modified:<soon', 'is not a date'],
  ['type:sock', 'is not one of'],
  ['szie:>1', 'is not a filter'],
  ['constructor:1', 'is not a filter'],
  ['/(/', 'unterminated group'],
  ['/^open', 'closing slash'],
  ['"open', 'closing quote'],
  ['', 'nothing to search for'],
])('%j is refused', (query, fault) => {
  expect(() => parseQuery(query)).toThrow(fault);
});

test.each(['/(a+)+$/', '*a*a*a*a*a*a*a*a*a*a*a*a*b'])('%s is stopped', async (query) => {
  await expect(run(query)).rejects.toThrow('takes too long');
});

test('a word is found whatever the case and form of either', () => {
  const text = fc.string({ unit: fc.constantFrom(...'abÉéñЯ한1 '), maxLength: 5 });
  const form = fc.constantFrom('NFC', 'NFD');
  fc.assert(
    fc.property(text, text, text, form, form, (before, word, after, nameForm, wordForm) => {
      const name = Buffer.from(`${before}x${word}${after}`.normalize(nameForm));
      const batch = buildBatch([{ name, type: 1 }]);
      expect(wordMatcher(`x${word}`.toUpperCase().normalize(wordForm))(batch, 0)).toBe(true);
      expect(wordPrefilter(`X${word}`.normalize(wordForm))(batch)[0]).toBe(1);
      expect(wordMatcher(`xx${word}`)(batch, 0)).toBe(false);
    }),
  );
});

test.each(['kind', 'extension', 'age'] as const)("each %s's query finds its slice", async (by) => {
  const slices = await breakDown(tree, ROOT, { by, measure: 'size' });
  expect(slices.reduce((sum, { size }) => sum + size, 0)).toBe(2_001_038);
  for (const { query, count, size, allocated, folders } of slices) {
    // A folder that matches has the bytes of all that it holds.
    const sum = folders === undefined ? { count, size, allocated } : { count: count + folders };
    expect((await run(query)).tally.sum).toMatchObject(sum);
  }
});
