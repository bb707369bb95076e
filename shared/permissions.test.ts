import { expect, test } from 'vitest';
import { describeMode, describeWindowsAttributes } from './permissions';

test.each([
  [0o100644, 'rw-r--r-- (644)'],
  [0o104755, 'rwsr-xr-x (4755)'],
  [0o043770, 'rwxrws--T (3770)'],
])('%d is %s', (mode, text) => {
  expect(describeMode(mode)).toBe(text);
});

test('Windows attributes', () => {
  expect(describeWindowsAttributes(0x13)).toBe('read-only, hidden');
});
