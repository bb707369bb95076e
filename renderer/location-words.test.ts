import { expect, test } from 'vitest';
import { joinLocations } from '../shared/several';
import { describeLocation, locationOnServer } from './location-words';

test.each([
  [' me@box:2222 ', '', 'ssh://me@box:2222'],
  ['[::1]:22', '/var/$(log) ', 'ssh://[::1]:22/var/$(log) '],
  ['box', '-work', 'ssh://box/~/-work'],
  ['box', '~/work', 'ssh://box/~/work'],
  ['ssh://box/srv', '', 'ssh://box/srv'],
  ['box:/srv', '', 'ssh://box/srv'],
  ['box:~/work', '', 'ssh://box/~/work'],
  ['box:/srv', '/etc', 'ssh://box/etc'],
])('the server %j and the folder %j are %j', (address, folder, location) => {
  expect(locationOnServer({ address, folder })).toBe(location);
});

test.each([
  ['ssh://me@box/var/log', 'log on box', '/var/log on me@box'],
  ['ssh://box', 'box', 'box'],
  [joinLocations(['C:\\', 'D:\\Films']), 'C:\\ and Films', 'C:\\, D:\\Films'],
  [joinLocations(['ssh://box/a\n', 'ssh://box/b']), 'a\\x0a and b', '/a\\x0a on box, /b on box'],
])('%j is called %j', (location, name, whole) => {
  expect(describeLocation(location)).toEqual({ name, whole });
});
