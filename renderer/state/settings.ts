import { create } from 'zustand';
import { messageOf } from '../../shared/errors';
import { createFormats, type Formats } from '../../shared/format';
import {
  type ColumnName,
  DEFAULT_SETTINGS,
  parseSettings,
  type Settings,
} from '../../shared/settings';
import { desktop } from '../desktop';
import { notify } from './notices';
import { SettingsLink } from './settings-link';

const MAX_RECENT = 8;

const FORMATS = { decimal: createFormats('decimal'), binary: createFormats('binary') };

export const useSettings = create<Settings>(() => DEFAULT_SETTINGS);

export function useFormats(): Formats {
  return FORMATS[useSettings((settings) => settings.units)];
}

export function currentFormats(): Formats {
  return FORMATS[useSettings.getState().units];
}

/** The server, or the desktop app's main process, keeps the settings. */
const link = new SettingsLink(useSettings);
export const acceptServedSettings = link.accept;

/** Loads the settings from the text of the desktop's file. A browser gets them when it connects. */
export function loadSettings(fileText: string | undefined): void {
  if (!desktop) link.start();

  const { settings, isDamaged } = parseSettings(fileText);
  useSettings.setState(settings);
  link.accept({ settings, isKept: true });
  if (!isDamaged) return;

  notify('The saved settings were damaged, so defaults have taken their place.', 'problem');
  void save({});
}

async function save(changes: Partial<Settings>): Promise<void> {
  try {
    await link.send(changes);
  } catch (error) {
    notify(`The settings could not be saved: ${messageOf(error)}`, 'problem');
  }
}

export function changeSettings(changes: Partial<Settings>): void {
  useSettings.setState(changes);
  void save(changes);
}

export function toggleColumn(name: ColumnName): void {
  const hidden = useSettings.getState().hiddenColumns;
  changeSettings({
    hiddenColumns: hidden.includes(name) ? hidden.filter((one) => one !== name) : [...hidden, name],
  });
}

/** Locations that will not last, such as the copy of what was piped in. */
export const temporaryLocations = new Set<string>();

export function rememberLocation(location: string): void {
  if (temporaryLocations.has(location)) return;

  const others = useSettings.getState().recent.filter((one) => one !== location);
  changeSettings({ recent: [location, ...others].slice(0, MAX_RECENT) });
}
