/** Turns a survey into what the user is asked to confirm. */
import { ENTRY_TYPES, isCountedAt, isFolderAt, nameAt } from '../../shared/batch';
import type { Obstacle, RemovalKind, Review, ReviewItem } from '../../shared/freeing';
import { namesIn, pathFrom } from '../../shared/paths';
import { Tally } from '../query/tally';
import { entriesBottomUp } from './chunks';
import { freesOf } from './frees';
import type { SurveyedItem } from './survey';
import { createWarnings } from './warnings';

const MAX_LISTED = 300;
const LARGEST_COUNT = 3;

type Contents = Pick<ReviewItem, 'size' | 'allocated' | 'files' | 'folders' | 'largest'>;

/** A surveyed item, and what has been found out about removing it. */
export interface Candidate {
  item: SurveyedItem;
  contents: Contents;
  obstacle?: Obstacle;
  hasChanged: boolean;
}

export function contentsOf(item: SurveyedItem): Contents {
  const tally = new Tally();
  const counts = { files: 0, folders: 0 };
  const bytesByName = new Map<string, number>();
  let branch = { folderPath: item.path, name: '' };

  for (const { batch, at, folderPath, parent } of entriesBottomUp([item])) {
    const isFolder = isFolderAt(batch, at);
    if (parent) counts[isFolder ? 'folders' : 'files']++;
    if (!isCountedAt(batch, at)) continue;

    if (isFolder) tally.allocated += batch.allocated[at];
    else tally.addBytes(batch, at);
    if (!parent) continue;

    // The bytes count towards the entry directly in the item that they lie in.
    if (folderPath !== branch.folderPath)
      branch = { folderPath, name: namesIn(pathFrom(item.path, folderPath))[0] };
    const name = folderPath === item.path ? nameAt(batch, at) : branch.name;
    bytesByName.set(name, (bytesByName.get(name) ?? 0) + batch.allocated[at]);
  }

  const ranked = [...bytesByName].sort(([, left], [, right]) => right - left);
  const largest = ranked.slice(0, LARGEST_COUNT).map(([name]) => name);
  return { size: tally.size, allocated: tally.allocated, ...counts, largest };
}

function urgencyOf({ warning, obstacle, hasChanged }: ReviewItem): number {
  return warning && !obstacle ? 3 : hasChanged ? 2 : obstacle ? 1 : 0;
}

export async function reviewOf(
  candidates: readonly Candidate[],
  kind: RemovalKind,
  signal: AbortSignal,
): Promise<Omit<Review, 'id'>> {
  const warningFor = createWarnings();
  const items = candidates.map(({ item, contents, obstacle, hasChanged }): ReviewItem => {
    const { absolute, self, problems } = item;
    return {
      ...contents,
      path: absolute,
      type: self ? ENTRY_TYPES[self.batch.types[self.at]] : 'other',
      isLowerBound: problems.length > 0,
      hasChanged,
      warning: warningFor(absolute),
      obstacle,
    };
  });
  items.sort(
    (left, right) => urgencyOf(right) - urgencyOf(left) || right.allocated - left.allocated,
  );

  const removable = candidates.filter(({ obstacle }) => !obstacle).map(({ item }) => item);
  return {
    kind,
    items: items.slice(0, MAX_LISTED),
    count: items.length,
    removableCount: removable.length,
    deletableCount: items.filter(({ obstacle }) => obstacle?.canDelete).length,
    frees: await freesOf(removable, { signal }),
  };
}
