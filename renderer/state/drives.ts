/** What the window keeps of drives: how full each was, and that one opens in size order. */
import type { Volume } from '../../shared/contract';
import { DEFAULT_SETTINGS, differing, type Settings } from '../../shared/settings';
import { earlierUse } from '../../shared/visits';
import { desktop } from '../desktop';
import { goTo } from './navigation';
import { changeSettings, useSettings } from './settings';
import { useSource } from './source';

const MAX_DRIVES_KEPT = 100;
const LARGEST_FIRST: Settings['sort'] = { column: 'size', descending: true, isAutomatic: true };

/** Keeps two uses of each drive: the one that it is compared with, and this one. */
export function noteDriveUses(volumes: Omit<Volume, 'name'>[]): void {
  const { rememberScans, driveUses } = useSettings.getState();
  if (!rememberScans || volumes.length === 0) return;

  const uses = new Map(Object.entries(driveUses));
  for (const { path, capacity, free } of volumes) {
    const now = { takenAt: Date.now(), capacity, free };
    const earlier = earlierUse(uses.get(path) ?? [], now);
    uses.delete(path);
    uses.set(path, earlier ? [earlier, now] : [now]);
  }
  changeSettings({ driveUses: Object.fromEntries([...uses].slice(-MAX_DRIVES_KEPT)) });
}

/** Takes the location of one drive, or of several. */
export async function openDrive(location: string): Promise<void> {
  const others = useSettings.getState().openedDrives.filter((one) => one !== location);
  changeSettings({ openedDrives: [location, ...others].slice(0, MAX_DRIVES_KEPT) });
  await goTo({ location });
}

function orderAutomatically(location: string): void {
  const settings = useSettings.getState();
  if (!settings.sort.isAutomatic) return;

  const sort = settings.openedDrives.includes(location) ? LARGEST_FIRST : DEFAULT_SETTINGS.sort;
  if (differing({ sort }, settings).sort) useSettings.setState({ sort });
}

/** A source's volume is noted once, since a tab that comes back to the front has an old figure. */
const noted = new Set<string>();

useSource.subscribe(({ source, status }, before) => {
  if (!desktop || !source) return;
  if (source.id !== before.source?.id) orderAutomatically(source.location);

  // Opening any folder counts as a visit to its drive.
  const volume = source.server ? undefined : status?.volume;
  if (!volume || noted.has(source.id + volume.path)) return;
  noted.add(source.id + volume.path);
  noteDriveUses([volume]);
});
