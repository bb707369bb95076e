import { expect, test } from 'vitest';
import type { DuplicateGroup } from '../../shared/duplicates';
import type { Suggestion, SuggestionGroup } from '../../shared/suggestions';
import { countOnce } from './counted-once';

const suggested = (group: SuggestionGroup, path: string, allocated: number) =>
  ({ group, path, allocated }) as Suggestion;

/** One group of equal entries of 100 bytes. The first is kept. */
function equal(paths: string[], storages = paths.map((_, index) => index)) {
  const bytes = 100 * (new Set(storages).size - 1);
  const entries = paths.map((path, index) => ({ path, storage: storages[index] }));
  return {
    groups: [{ entries, frees: { atLeast: bytes, atMost: bytes } } as DuplicateGroup],
    copies: paths.slice(1).map((path) => ({ path, keeper: paths[0] })),
  };
}

test.each([
  ['copies that nothing else suggests', [suggested('check', 'bb', 7)], ['b', 'c'], 200],
  ['a copy that is an old installer', [suggested('check', 'b', 100)], ['c'], 100],
  ['a keeper that is one', [suggested('check', 'a', 100)], [], 0],
  ['a build folder in a copy', [suggested('safe', 'b/target', 30)], ['b', 'c'], 170],
  ['a build folder in the keeper', [suggested('safe', 'a/target', 30)], ['b', 'c'], 200],
  ['a copy that could move', [suggested('move', 'b', 100)], ['b', 'c'], 200],
])('counts each byte once, with %s', (_, suggestions, paths, bytes) => {
  const { copies, copyBytes } = countOnce(suggestions, equal(['a', 'b', 'c']), 'allocated');
  expect(copies.map(({ path }) => path)).toEqual(paths);
  expect(copyBytes).toBe(bytes);
});

test('copies that are hard links of each other count as one', () => {
  expect(countOnce([], equal(['a', 'b', 'c'], [0, 1, 1]), 'allocated').copyBytes).toBe(100);
});

test('of equal large files, only the keeper is to be moved', () => {
  const [kept, copy] = ['a/film', 'b/film'].map((path) => suggested('move', path, 60));
  expect(countOnce([kept, copy], equal(['a', 'b']), 'allocated').needlessMoves).toEqual([copy]);
});
