import { expect, test } from 'vitest';
import { readTypedSearch } from './typed-search';

test.each([
  ['> 1gb', 'size:>1gb'],
  ['report <= 1,5 MB', 'report size:<=1,5MB'],
  ['size:>100 MB', 'size:>100MB'],
  ['size: > 1 GB', 'size:>1GB'],
  ['jpg OR png OR "a b"', 'any:jpg,png,"a b"'],
  ['ext:jpg,png OR a,b', 'any:ext:jpg,ext:png,"a,b"'],
  ['-*.jpg;*.png', 'not:any:*.jpg,*.png'],
  ['-size:>1 GB', 'not:size:>1GB'],
  ['-a,b OR c', 'any:not:path:"a,b",c'],
  ['older:1 year OR a', 'any:older:1year,a'],
  ['ext:jpg, png OR a', 'any:ext:jpg,ext:png,a'],
  ['size > 1mb', 'size:>1mb'],
  ['size>1mb', 'size:>1mb'],
  ['1mb..2mb', 'size:1mb..2mb'],
  ['(jpg OR png) x', 'any:jpg,png x'],
  ['*.jpg or *.png', 'any:*.jpg,*.png'],
  ['-cache*', 'not:path:cache*/'],
  ['tax AND 2024', 'tax 2024'],
  ['*.jpg;*.png', 'any:*.jpg,*.png'],
  ['*.jpg; *.{a,b}', 'any:*.jpg,*.{a,b}'],
  ['index -node_modules', 'index not:path:node_modules'],
  ['-*.tmp NOT kind:video', 'not:*.tmp not:kind:video'],
  ['-"old stuff" x', 'not:path:"old stuff" x'],
])('%s is read as %s', (text, query) => {
  expect(readTypedSearch(text, 'both')).toEqual({ query, isRewritten: true, choice: 'both' });
});

test.each([
  '"a OR b"',
  '"-x"',
  '"> 1gb"',
  'a - b',
  '--help',
  'OR',
  'a or b',
  'x;y',
  '<1',
  '*.{a,b}',
  'a*;b',
  '/a OR b/',
])('%s stays as it is', (text) =>
  expect(readTypedSearch(text)).toMatchObject({ query: text, isRewritten: false }),
);

test('a search by size starts on files, unless it names a type', () => {
  expect(readTypedSearch('size:>100MB')).toMatchObject({
    choice: 'files',
    query: 'not:type:folder size:>100MB',
  });
  expect(readTypedSearch('> 1gb', 'folders').query).toBe('type:folder size:>1gb');
  expect(readTypedSearch('size:>1MB type:folder')).toEqual({
    query: 'size:>1MB type:folder',
    isRewritten: false,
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
