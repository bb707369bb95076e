/**
 * On FAT and FUSE a folder has no lasting inode, and another stick at the same path may have a folder of
 * the same name. So there a folder is known by some of the files that it held.
 */
import { forFs, fs } from '../../../native/engine/fs';
import { isFolderAt, Type } from '../../../shared/batch';
import { absolutePath, pathFrom } from '../../../shared/paths';
import { entriesBottomUp, pathOf } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';
import type { PlannedItem } from './format';

const LANDMARK_COUNT = 3;

type Landmarks = NonNullable<PlannedItem['landmarks']>;

/** The largest files, since their sizes are the least likely to be met by chance. */
export function landmarksOf(item: SurveyedItem): Landmarks | undefined {
  if (!item.self || !isFolderAt(item.self.batch, item.self.at)) return undefined;

  const largest: Landmarks = [];
  for (const entry of entriesBottomUp([item])) {
    const size = entry.batch.sizes[entry.at];
    const isLarger = size > (largest[LANDMARK_COUNT - 1]?.size ?? -1);
    if (entry.batch.types[entry.at] !== Type.File || !isLarger) continue;

    largest.push({ path: pathFrom(item.path, pathOf(entry)), size });
    largest.sort((left, right) => right.size - left.size).splice(LANDMARK_COUNT);
  }
  return largest;
}

/** One is enough, since the user may have worked in the folder. */
export async function holdsLandmark(folder: string, landmarks: Landmarks): Promise<boolean> {
  for (const { path, size } of landmarks) {
    const stats = await fs.promises.lstat(forFs(absolutePath(folder, path))).catch(() => undefined);
    if (stats?.size === size) return true;
  }
  return false;
}
