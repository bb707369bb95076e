/** What a removal has really freed: the growth of its volumes' free space. */
import { dirname } from 'node:path';
import { linuxMountOf, volumeOf } from '../advice/space/volume';
import type { SurveyedItem } from './survey/survey';

/** One folder on each volume that the items lie on. Two mounts of one file system count once. */
async function foldersByVolume(items: readonly SurveyedItem[]): Promise<string[]> {
  const byDevice = new Map(
    items.map(({ self, absolute }) => [self?.batch.devices[self.at], dirname(absolute)]),
  );
  const byVolume = new Map<string, string>();
  for (const folder of byDevice.values())
    byVolume.set(linuxMountOf(folder)?.device ?? (await volumeOf(folder)).path, folder);
  return [...byVolume.values()];
}

async function usedIn(folders: readonly string[]): Promise<number | undefined> {
  const volumes = await Promise.all(folders.map(volumeOf)).catch(() => undefined);
  if (!volumes?.every(({ capacity }) => capacity > 0)) return undefined;
  return volumes.reduce((sum, { used }) => sum + used, 0);
}

/**
 * Runs `remove` between two looks at the volumes. Other programs free space too, so the figure never
 * exceeds `atMost`, which is what the items take.
 */
export async function withFreed<Result>(
  items: readonly SurveyedItem[],
  atMost: number,
  remove: () => Promise<Result>,
): Promise<Result & { freed?: number }> {
  const folders = await foldersByVolume(items).catch(() => undefined);
  const before = folders && (await usedIn(folders));
  const result = await remove();
  const after = folders && (await usedIn(folders));

  const isKnown = before !== undefined && after !== undefined;
  return { ...result, freed: isKnown ? Math.min(Math.max(before - after, 0), atMost) : undefined };
}
