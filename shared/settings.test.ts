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

test('a file from before the export dialog’s choices were kept opens whole', () => {
  const released = {
    theme: 'dark',
    units: 'binary',
    measure: 'size',
    showHidden: false,
    exclude: ['*.iso'],
    crossMounts: true,
    readFileTable: false,
    sort: { column: 'size', descending: true },
    columnWidths: { size: 90 },
    hiddenColumns: ['items'],
    panel: 'age',
    showPanel: false,
    panelWidth: 400,
    showTreemap: false,
    treemapHeight: 100,
    separator: ';',
    rememberScans: false,
    watchChanges: false,
    recent: ['/srv'],
  };
  expect(parseSettings(JSON.stringify({ version: 1, ...released }))).toEqual({
    settings: { ...DEFAULT_SETTINGS, ...released },
    isDamaged: false,
  });
});

test('an order by name counts as chosen, unless a release wrote it that always did', () => {
  const sort = { column: 'name', descending: false } as const;
  const sortIn = (text: string) => parseSettings(text).settings.sort;
  expect(sortIn(JSON.stringify({ version: 1, sort }))).toEqual({ ...sort, isAutomatic: true });
  expect(sortIn(serializeSettings({ ...DEFAULT_SETTINGS, sort }))).toEqual(sort);
});
