import { expect, test } from 'vitest';
import { splitAtDifference } from './path-difference';

test.each([
  [
    ['a/2023/x.jpg', 'a/2024/x.jpg'],
    ['a/[2023]/x.jpg', 'a/[2024]/x.jpg'],
  ],
  [
    ['a/x.jpg', 'a/x (1).jpg'],
    ['a/x[].jpg', 'a/x[ (1)].jpg'],
  ],
  [
    ['a/a/x', 'a/x'],
    ['a/[a/]x', 'a/[]x'],
  ],
  [
    ['one', 'two'],
    ['[one]', '[two]'],
  ],
])('%j', (paths, marked) => {
  const parts = splitAtDifference(paths);
  expect(parts.map(([start, own, end]) => `${start}[${own}]${end}`)).toEqual(marked);
});
