import { expect, test } from 'vitest';
import { placeName } from './place-name';
import { joinLocations } from './several';

test.each([
  ['/home/ann', '', 'ann'],
  ['C:\\', 'Users/ann', 'ann'],
  ['ssh://ann@nas:22/var/log', '', 'log on nas'],
  ['ssh://nas/', '', '/ on nas'],
  [joinLocations(['/a', '/mnt/b']), '', 'a and b'],
  [joinLocations(['/a', '/b', '/c', '/d', '/e']), '', 'a, b and 3 more'],
  [joinLocations(['/a', '/b']), 'a/inner', 'inner'],
])('%s at "%s" is called %s', (location, root, name) => {
  expect(placeName(location, root)).toBe(name);
});
