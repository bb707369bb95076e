import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS, parseSettings, serializeSettings } from './settings';

test('settings come back as they were stored, also with a byte-order mark', () => {
  const settings = { ...DEFAULT_SETTINGS, theme: 'dark', columnWidths: { size: 90 } } as const;
  for (const mark of ['', '\ufeff']) {
    expect(parseSettings(mark + serializeSettings(settings))).toEqual({
      settings,
      isDamaged: false,
    });
  }
});

test.each(['', '{"theme":', '[]', 'null'])('%j gives the defaults, and is reported', (text) => {
  expect(parseSettings(text)).toEqual({ settings: DEFAULT_SETTINGS, isDamaged: true });
});

test('one bad value does not cost the others', () => {
  expect(parseSettings('{"theme":7,"units":"binary"}')).toEqual({
    settings: { ...DEFAULT_SETTINGS, units: 'binary' },
    isDamaged: true,
  });
});
