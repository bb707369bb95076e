import { expect, test } from 'vitest';
import { rootInUrl, urlHashOf } from './url-hash';

test.each(['', 'a/b c', '100%/%41/%u0041', '#?/é😀', 'bad\udcff', 'line\nbreak'])(
  'the folder %j comes back from a URL',
  (root) => {
    expect(rootInUrl(new URL(`http://localhost/${urlHashOf(root)}`).hash)).toBe(root);
  },
);

test.each(['#/..', '#/a/%2e%2e/%2e%2e', '#//etc', '#/%ff', '#/a%00'])('%s names the root', (hash) =>
  expect(rootInUrl(hash)).toBe(''),
);
