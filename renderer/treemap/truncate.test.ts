import { expect, test } from 'vitest';
import { truncate } from './truncate';

test.each([
  ['holiday.mp4', 110, 'holiday.mp4'],
  ['holiday in spain.mp4', 112, 'holiday…mp4'],
  ['holiday in spain.mp4', 52, 'holi…'],
  ['pypi.example-mirror', 62, 'pypi…'],
  ['libz.so.1.2.13.debug', 112, 'libz…debug'],
  ['.configuration', 22, '.…'],
])('%s in %i pixels is %s', (text, maxWidth, label) => {
  expect(truncate(text, text.length * 10, maxWidth)).toBe(label);
});
