/** What the user has chosen. Stored as JSON: see docs/formats.md. */
import * as v from 'valibot';
import { EXTRA_COLUMNS } from './csv-columns';
import { MEASURES } from './entry';
import { UNIT_SYSTEMS } from './format';
import { CSV_SEPARATORS, excludeSchema, sortSchema } from './requests';

const THEMES = ['system', 'light', 'dark'] as const;
export const PANELS = ['largest', 'types', 'age', 'changes', 'details'] as const;
const COLORINGS = ['kind', 'folder', 'age'] as const;
const COLUMNS = ['size', 'share', 'change', 'items', 'modified'] as const;

export type Panel = (typeof PANELS)[number];
export type ColoringName = (typeof COLORINGS)[number];
export type ColumnName = (typeof COLUMNS)[number];

const SETTINGS_VERSION = 1;
const pixels = v.pipe(v.number(), v.minValue(0), v.maxValue(20_000));
const driveUse = v.object({
  takenAt: v.pipe(v.number(), v.minValue(0), v.maxValue(8.64e15)),
  capacity: v.number(),
  free: v.number(),
});

const fields = {
  theme: v.picklist(THEMES),
  units: v.picklist(UNIT_SYSTEMS),
  measure: v.picklist(MEASURES),
  showHidden: v.boolean(),
  exclude: excludeSchema,
  crossMounts: v.boolean(),
  readFileTable: v.boolean(),
  /** Until the user chooses an order it is automatic: by size for `openedDrives`, and else by name. */
  sort: v.object({ ...sortSchema.entries, isAutomatic: v.optional(v.literal(true)) }),
  columnWidths: v.record(v.picklist(COLUMNS), pixels),
  hiddenColumns: v.array(v.picklist(COLUMNS)),
  panel: v.picklist(PANELS),
  showPanel: v.boolean(),
  panelWidth: pixels,
  showTreemap: v.boolean(),
  treemapHeight: pixels,
  treemapColoring: v.picklist(COLORINGS),
  separator: v.picklist(CSV_SEPARATORS),
  exportFormat: v.picklist(['csv', 'snapshot', 'ncdu']),
  exportExtent: v.picklist(['everything', 'selected', 'shown']),
  exportContents: v.boolean(),
  exportEntries: v.picklist(['both', 'folders', 'files']),
  exportOrder: v.picklist(['name', 'largest', 'shown']),
  /** Null for all levels. */
  exportDepth: v.nullable(v.pipe(v.number(), v.safeInteger(), v.minValue(0))),
  exportColumns: v.array(v.picklist(EXTRA_COLUMNS)),
  rememberScans: v.boolean(),
  watchChanges: v.boolean(),
  recent: v.array(v.string()),
  /** The locations that were opened as drives from the start screen, latest first. */
  openedDrives: v.array(v.string()),
  /** By a drive's path, oldest first. */
  driveUses: v.record(v.string(), v.array(driveUse)),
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
  sort: { column: 'name', descending: false, isAutomatic: true },
  columnWidths: {},
  hiddenColumns: [],
  panel: 'largest',
  showPanel: true,
  panelWidth: 320,
  showTreemap: true,
  treemapHeight: 240,
  treemapColoring: 'kind',
  separator: ',',
  exportFormat: 'csv',
  exportExtent: 'everything',
  exportContents: true,
  exportEntries: 'both',
  exportOrder: 'name',
  exportDepth: null,
  exportColumns: [],
  rememberScans: true,
  watchChanges: true,
  recent: [],
  openedDrives: [],
  driveUses: {},
};

export interface ParsedSettings {
  settings: Settings;
  isDamaged: boolean;
}

/** Those of the values that are settings, and valid. */
export function soundSettings(values: Record<string, unknown>): Partial<Settings> {
  const sound = Object.entries(fields).filter(
    ([name, schema]) => name in values && v.is(schema, values[name]),
  );
  return Object.fromEntries(sound.map(([name]) => [name, values[name]]));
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

  const sound = soundSettings(stored.output);
  const isDamaged = Object.keys(fields).some((name) => name in stored.output && !(name in sound));

  // A release without `openedDrives` wrote the order by name also if the user had never chosen it.
  const isByName = sound.sort?.column === 'name' && !sound.sort.descending;
  if (isByName && !('openedDrives' in stored.output)) sound.sort = DEFAULT_SETTINGS.sort;
  return { settings: { ...DEFAULT_SETTINGS, ...sound }, isDamaged };
}

export function serializeSettings(settings: Partial<Settings>): string {
  return `${JSON.stringify({ version: SETTINGS_VERSION, ...settings }, null, 2)}\n`;
}

export function namesOf(settings: Partial<Settings>): (keyof Settings)[] {
  return Object.keys(settings) as (keyof Settings)[];
}

export function someOf(
  settings: Partial<Settings>,
  names: readonly (keyof Settings)[],
): Partial<Settings> {
  return Object.fromEntries(names.map((name) => [name, settings[name]]));
}

/** Those of `settings` whose value is not the one in `others`. */
export function differing(
  settings: Partial<Settings>,
  others: Partial<Settings>,
): Partial<Settings> {
  const differs = (name: keyof Settings): boolean =>
    JSON.stringify(settings[name]) !== JSON.stringify(others[name]);
  return someOf(settings, namesOf(settings).filter(differs));
}

/** Some settings as one tab had them, and as its user has made them. */
export type SettingsChange = Record<'before' | 'after', Partial<Settings>>;

function mergeList(current: unknown[], before: unknown[], after: unknown[]): unknown[] {
  const [now, known] = [new Set(current), new Set(before)];
  const kept = after.filter((item) => now.has(item) || !known.has(item));
  return [...new Set([...kept, ...current.filter((item) => !known.has(item))])];
}

/**
 * Applies a change to settings that another tab may have changed meanwhile. In a list and in the
 * columns' widths, only the items that the change touches are affected.
 */
export function mergeChange(
  current: Partial<Settings>,
  { before, after }: SettingsChange,
): Partial<Settings> {
  const merged = { ...current, ...after };

  for (const name of namesOf(after)) {
    const [now, old, wanted] = [current[name], before[name], after[name]];
    if (Array.isArray(now) && Array.isArray(old) && Array.isArray(wanted)) {
      Object.assign(merged, { [name]: mergeList(now, old, wanted) });
    }
  }

  const [oldWidths, newWidths] = [before.columnWidths, after.columnWidths];
  if (oldWidths && newWidths) {
    const widths = COLUMNS.map((column) => {
      const isTouched = oldWidths[column] !== newWidths[column];
      return [column, (isTouched ? newWidths : current.columnWidths)?.[column]];
    });
    merged.columnWidths = Object.fromEntries(widths.filter(([, width]) => width !== undefined));
  }
  return merged;
}
