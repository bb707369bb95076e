import { expect, test } from 'vitest';
import { parseExpression, termsIn } from './search-grammar';
import { readTypedSearch } from './typed-search';

test.each([
  ['> 1gb', 'size:>1gb'],
  ['report <= 1,5 MB', 'report AND size:<=1,5MB'],
  ['size:>100 MB', 'size:>100MB'],
  ['size: > 1 GB', 'size:>1GB'],
  ['jpg OR png OR "a b"', 'jpg OR png OR "a b"'],
  ['ext:jpg,png OR a,b', 'ext:jpg,png OR a,b'],
  ['-*.jpg;*.png', 'NOT (*.jpg OR *.png)'],
  ['-size:>1 GB', 'NOT size:>1GB'],
  ['-a,b OR c', '(NOT a,b) OR c'],
  ['older:1 year OR a', 'older:1year OR a'],
  ['ext:jpg, png OR a', 'ext:jpg,png OR a'],
  ['size > 1mb', 'size:>1mb'],
  ['size>1mb', 'size:>1mb'],
  ['1mb..2mb', 'size:1mb..2mb'],
  ['*.jpg or *.png', '*.jpg OR *.png'],
  ['*.jpg; *.{a,b}', '*.jpg OR *.{a,b}'],
  ['index -node_modules', 'index AND NOT node_modules'],
  ['-"old stuff" x', 'NOT "old stuff" AND x'],
  ['a b OR c', 'a AND (b OR c)'],
  ['a AND b OR c', '(a AND b) OR c'],
  ['a || b && NOT NOT c', 'a OR (b AND NOT NOT c)'],
  ['(jpg OR png) x', '(jpg OR png) AND x'],
  ['( *.mp4 OR *.log ) size:>10MB', '(*.mp4 OR *.log) AND size:>10MB'],
  ['(a size:>1 MB) OR (b older:1y)', '(a AND size:>1MB) OR (b AND older:1y)'],
  ['NOT(a)OR(b c)', '(NOT a) OR (b AND c)'],
  ['-(a OR (b -c))', 'NOT (a OR (b AND NOT c))'],
  ['(*.mp4)', '*.mp4'],
  ['(*(1)* OR *(2))', '*(1)* OR *(2)'],
  ['Setup (1).deb OR (2)', 'Setup AND ("(1).deb" OR "(2)")'],
  ['("a (b" OR /x) y/)', '"a (b" OR /x) y/'],
  ['(path:"a b" OR *.(jpg|png))', 'path:"a b" OR *.(jpg|png)'],
  ['*.log NOT (debug|trace)', '*.log AND NOT (debug OR trace)'],
  ['NOT debug|trace', 'NOT (debug OR trace)'],
  ['(*.mp4 OR *.log)(debug OR trace)', '(*.mp4 OR *.log) AND (debug OR trace)'],
  ['NOTES OR ORDER', 'NOTES OR ORDER'],
])('%s is read as %s', (text, reading) => {
  expect(readTypedSearch(text, 'both')).toMatchObject({ query: text, reading });
});

test.each([
  ...['"a OR b"', '"-x"', '"> 1gb"', 'a - b', '--help', 'a or b', 'x;y', '<1', '*.{a,b}', 'a*;b'],
  ...['/a OR b/', '*(1)*', 'photo (copy)', '1) intro', '(draft', '!(*.tex)', 'not:a any:b,c'],
])('%s is plain terms', (text) => {
  expect(readTypedSearch(text).reading).toBeUndefined();
  expect(
    termsIn(parseExpression(text))
      .map((term) => term.text)
      .join(' '),
  ).toBe(text);
});

test.each([
  ['OR a', '“OR” needs a term before it'],
  ['a AND', '“AND” needs a term after it'],
  ['a OR OR b', '“OR” needs a term after it'],
  ['NOT', '“NOT” needs a term after it'],
  ['(a OR b', 'A “(” has no “)”'],
  ['a OR b)', 'A “)” has no “(”'],
  ['a OR ( )', '“(” needs a term after it'],
])('%s is refused, whatever the switch says', (text, fault) => {
  expect(() => parseExpression(readTypedSearch(text, 'files').query)).toThrow(fault);
});

test.each([
  ['NOT *.mp4 or *.log', 'NOT takes only the next term'],
  ['*.log NOT debug,trace', 'A comma is looked for'],
  ['setup (2).iso OR film', 'Put a name that has one in quotes'],
])('%s gets a hint', (text, hint) => expect(readTypedSearch(text).notes[0]).toContain(hint));

test('a small operator gets a hint', () => {
  expect(readTypedSearch('tax or bills').notes).toEqual([expect.stringContaining('write OR')]);
  expect(readTypedSearch('tax "or" bills').notes).toEqual([]);
});

test('a search by size starts on files, unless it names a type', () => {
  expect(readTypedSearch('size:>100MB')).toMatchObject({
    choice: 'files',
    query: 'not:type:folder size:>100MB',
  });
  expect(readTypedSearch('> 1gb', 'folders').query).toBe('type:folder > 1gb');
  expect(readTypedSearch('size:>1MB type:folder')).toEqual({
    query: 'size:>1MB type:folder',
    notes: [],
  });
  expect(readTypedSearch('-type:link size:>1GB').choice).toBe('files');
  expect(readTypedSearch('-old').choice).toBe('files');
  expect(readTypedSearch(' ', 'files').query).toBe('');
});

test.each([
  'older:1y -thesis',
  'untouched: 2 years',
  'newer:1w',
  'tax modified:<2020',
  'tax OR older:1y',
  'report -draft',
  'report OR -draft',
  'not:newer:1y report',
  '!(*.tex)',
  '/^(?!thesis)/',
])('%s starts on files', (text) => expect(readTypedSearch(text).choice).toBe('files'));

test.each(['report', '"older:1y"', '"hi!(2)"', 'a-b'])('%s starts on both', (text) =>
  expect(readTypedSearch(text).choice).toBe('both'),
);
