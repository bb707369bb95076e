/** Turns a survey into what the user is asked to confirm. */
import { ENTRY_TYPES, isCountedAt, isFolderAt, nameAt } from '../../shared/batch';
import type { Obstacle, RemovalKind, Review, ReviewItem } from '../../shared/freeing';
import { namesIn, pathFrom } from '../../shared/paths';
import { Tally } from '../query/tally';
import { originOf } from '../trash/freedesktop';
import { entriesBottomUp } from './chunks';
import { freesOf } from './frees';
import type { SurveyedItem } from './survey';
import { createWarnings } from './warnings';

/** Of the items that can be removed, and again of those that cannot. */
const MAX_LISTED = 200;
const LARGEST_COUNT = 4;

type Contents = Pick<ReviewItem, 'size' | 'allocated' | 'files' | 'folders' | 'largest'>;

/** A surveyed item, and what has been found out about removing it. */
export interface Candidate {
  item: SurveyedItem;
  contents: Contents;
  obstacle?: Obstacle;
  /** For a duplicate: the absolute path of its keeper. */
  keeper?: string;
  hasChanged: boolean;
  /** The absolute paths of its files that the user is told are being written to. */
  beingWritten: string[];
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
  const warningsFor = createWarnings();
  const warnings = new Map<SurveyedItem, string[]>();
  for (const { item } of candidates) warnings.set(item, await warningsFor(item));

  const items = candidates.map(
    ({ item, contents, obstacle, keeper, hasChanged, beingWritten }): ReviewItem => {
      const { absolute, self, problems } = item;
      return {
        ...contents,
        path: absolute,
        type: self ? ENTRY_TYPES[self.batch.types[self.at]] : 'other',
        isLowerBound: problems.length > 0,
        hasChanged,
        beingWritten,
        keeper,
        warning: warnings.get(item)?.join(' ') || undefined,
        obstacle,
      };
    },
  );
  items.sort(
    (left, right) => urgencyOf(right) - urgencyOf(left) || right.allocated - left.allocated,
  );

  const firstOf = (isBlocked: boolean): ReviewItem[] =>
    items.filter(({ obstacle }) => (obstacle !== undefined) === isBlocked).slice(0, MAX_LISTED);
  const listed = new Set([...firstOf(false), ...firstOf(true)]);
  for (const item of listed) item.origin = await originOf(item.path);

  const removable = candidates.filter(({ obstacle }) => !obstacle).map(({ item }) => item);
  return {
    kind,
    items: items.filter((item) => listed.has(item)),
    count: items.length,
    removableCount: removable.length,
    deletableCount: items.filter(({ obstacle }) => obstacle?.canDelete).length,
    frees: await freesOf(removable, { signal }),
  };
}
