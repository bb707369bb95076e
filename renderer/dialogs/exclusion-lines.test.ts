import { expect, test } from 'vitest';
import { globsIn, linesOf } from './exclusion-lines';

const saved = ['/a/ends ', ' starts', '/a/two\nlines', '/a/tab\t', '/a/return\r'];

test('saved exclusions come back exactly, whatever is typed beside them', async () => {
  const text = `${linesOf(saved)}\n\n  \n *.iso \nreal `;
  expect(await globsIn(text, saved, async (line) => line === 'real ')).toEqual([
    ...saved,
    '*.iso',
    'real ',
  ]);
});
