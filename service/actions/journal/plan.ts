/** What the journal is told before a job begins. */
import { dirname } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { PERMISSION_BITS } from '../../../native/engine/moving';
import { segmentsOf } from '../../../shared/paths';
import { filesIn } from '../review/candidate';
import type { SurveyedItem } from '../survey/survey';
import { fingerprintOf } from './fingerprint';
import type { Plan, PlannedItem } from './format';
import { landmarksOf } from './landmarks';
import { Volumes } from './volumes';

export async function plannedItemsOf(items: readonly SurveyedItem[]): Promise<PlannedItem[]> {
  const volumes = new Volumes();
  const planned: PlannedItem[] = [];

  for (const item of items) {
    if (!item.self) continue;
    planned.push({
      path: item.absolute,
      volume: (await volumes.mountPointOf(dirname(item.absolute))) ?? '',
      fingerprint: fingerprintOf(item.self),
      landmarks: landmarksOf(item),
      ...filesIn([item]),
    });
  }
  return planned;
}

export async function foldersAbove(items: readonly SurveyedItem[]): Promise<Plan['folders']> {
  const parents = new Set(items.map(({ absolute }) => dirname(absolute)));
  const paths = new Set(
    [...parents].flatMap((parent) => segmentsOf(parent).map(({ path }) => path)),
  );
  const folders: Plan['folders'] = [];

  for (const path of paths) {
    const stats = await fs.promises.lstat(forFs(path)).catch(() => undefined);
    if (stats) folders.push({ path, mode: stats.mode & PERMISSION_BITS, group: stats.gid });
  }
  return folders;
}
