import { homedir } from 'node:os';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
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

test.each([
  ['C:', ['C:\\']],
  ['c:"', ['C:\\']],
  ['C:\\Program Files"', ['C:\\Program Files']],
  ['"C:\\Program Files\\"', ['C:\\Program Files']],
  ['%PLACE%\\a', ['C:\\base\\%PLACE%\\a', 'D:\\Temp\\a']],
  ['C:\\%NOT_SET%', ['C:\\%NOT_SET%']],
  ['C:\\build\\x64', ['C:\\build\\x64']],
  ['C:\\x64\\a\\xe2\\x80\\xae', ['C:\\x64\\a\\xe2\\x80\\xae', 'C:\\x64\\a\u202e']],
])('on Windows, %j means %j', (typed, paths) => {
  vi.stubEnv('PLACE', 'D:\\Temp');
  expect(candidatePaths(typed, 'C:\\base', 'win32')).toEqual(paths);
  vi.unstubAllEnvs();
});

test.each([
  ['ssh://box/a/b ', '.', ['ssh://box/a/b ', 'ssh://box/a/b']],
  [' "SSH://box/a/../b/" ', '.', ['ssh://box/b']],
  ['ssh://box/~/../bob', '.', ['ssh://box/~/../bob']],
  ['../c', 'ssh://box/a/b', ['ssh://box/a/c']],
  ['/etc', 'ssh://box/a/b', ['/etc']],
])('%j, typed in %s, means %j', (typed, base, paths) => {
  expect(candidatePaths(typed, base, 'linux')).toEqual(paths);
});
