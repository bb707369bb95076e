import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { candidatePaths } from './typed-path';

test.skipIf(process.platform === 'win32').each([
  [' "/a b" ', '/a b'],
  ["'/a b'", '/a b'],
  ['/a\\ b', '/a b'],
  ['file:///a%20b', '/a b'],
  ['file:///caf%E9', '/caf\udce9'],
  ['/caf\\xe9', '/caf\udce9'],
  ['~/a', join(homedir(), 'a')],
  ['../a', '/base/a'],
])('%j may mean %j', (typed, path) => {
  expect(candidatePaths(typed, '/base/here')).toContain(path);
});
