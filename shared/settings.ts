/** What the user has chosen. Stored as JSON: see docs/formats.md. */
import * as v from 'valibot';
import { MEASURES } from './entry';
import { UNIT_SYSTEMS } from './format';
import { CSV_SEPARATORS, excludeSchema, sortSchema } from './requests';

const THEMES = ['system', 'light', 'dark'] as const;
export const PANELS = ['largest', 'types', 'age', 'changes', 'details'] as const;
const COLUMNS = ['size', 'share', 'change', 'items', 'modified'] as const;

export type Panel = (typeof PANELS)[number];
export type ColumnName = (typeof COLUMNS)[number];

const SETTINGS_VERSION = 1;
const pixels = v.pipe(v.number(), v.minValue(0), v.maxValue(20_000));

const fields = {
  theme: v.picklist(THEMES),
  units: v.picklist(UNIT_SYSTEMS),
  measure: v.picklist(MEASURES),
  showHidden: v.boolean(),
  exclude: excludeSchema,
  crossMounts: v.boolean(),
  readFileTable: v.boolean(),
  sort: sortSchema,
  columnWidths: v.record(v.picklist(COLUMNS), pixels),
  hiddenColumns: v.array(v.picklist(COLUMNS)),
  panel: v.picklist(PANELS),
  showPanel: v.boolean(),
  panelWidth: pixels,
  showTreemap: v.boolean(),
  treemapHeight: pixels,
  separator: v.picklist(CSV_SEPARATORS),
  rememberScans: v.boolean(),
  watchChanges: v.boolean(),
  recent: v.array(v.string()),
};

export type Settings = { [Name in keyof typeof fields]: v.InferOutput<(typeof fields)[Name]> };

export const DEFAULT_SETTINGS: Settings = {
  theme: 'system',
  units: 'decimal',
  measure: 'allocated',
  showHidden: true,
  exclude: [],
  crossMounts: false,
  readFileTable: true,
  sort: { column: 'name', descending: false },
  columnWidths: {},
  hiddenColumns: [],
  panel: 'largest',
  showPanel: true,
  panelWidth: 320,
  showTreemap: true,
  treemapHeight: 240,
  separator: ',',
  rememberScans: true,
  watchChanges: true,
  recent: [],
};

export interface ParsedSettings {
  settings: Settings;
  isDamaged: boolean;
}

/** Never fails: whatever is missing or damaged takes its default, and the rest is kept. */
export function parseSettings(text: string | undefined): ParsedSettings {
  if (text === undefined) return { settings: DEFAULT_SETTINGS, isDamaged: false };

  const stored = v.safeParse(
    v.pipe(
      v.string(),
      v.trim(),
      v.parseJson(),
      v.check((value) => !Array.isArray(value)),
      v.record(v.string(), v.unknown()),
    ),
    text,
  );
  if (!stored.success) return { settings: DEFAULT_SETTINGS, isDamaged: true };

  const present = Object.entries(fields).filter(([name]) => name in stored.output);
  const sound = present.filter(([name, schema]) => v.is(schema, stored.output[name]));
  const chosen = Object.fromEntries(sound.map(([name]) => [name, stored.output[name]]));
  return { settings: { ...DEFAULT_SETTINGS, ...chosen }, isDamaged: sound.length < present.length };
}

export function serializeSettings(settings: Settings): string {
  return `${JSON.stringify({ version: SETTINGS_VERSION, ...settings }, null, 2)}\n`;
}
