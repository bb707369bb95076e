import { expect, test } from 'vitest';
import { inTreeOrder, orderKey } from './order';

test('folders first, then without case, with digits as numbers, and ties by bytes', () => {
  const sorted = ['z/', 'A', 'a', 'a02', 'a2', 'A10', 'b', 'Éa', 'éb'];
  const keyOf = (name) => orderKey(name.replace('/', ''), name.endsWith('/'));
  expect(inTreeOrder(sorted.toReversed(), keyOf)).toEqual(sorted);
});
