/** Turns a survey into what the user is asked to confirm. */
import pLimit from 'p-limit';
import { ENTRY_TYPES } from '../../../shared/batch';
import { isForGood, type RemovalKind, type Review, type ReviewItem } from '../../../shared/freeing';
import { MAX_SELECTED } from '../../../shared/requests';
import { freesOf } from '../survey/frees';
import { originOf } from '../trash/records';
import { recycleBinWarning } from '../trash/recycle-bin';
import type { Measured } from './measure';
import { Denials } from './permissions';
import { createWarnings } from './warnings';

/** Of the items that can be removed, and again of those that cannot. */
const MAX_LISTED = MAX_SELECTED;
const READS_AT_ONCE = 16;

function urgencyOf(item: ReviewItem): number {
  const { warning, obstacle, hasChanged, unmatched, excluded, denied } = item;
  if (obstacle) return hasChanged ? 2 : 1;
  if (warning) return 3;
  return hasChanged || unmatched || excluded || denied ? 2 : 0;
}

export async function reviewOf(
  { candidates, move }: Measured,
  kind: RemovalKind,
  signal: AbortSignal,
): Promise<Omit<Review, 'id'>> {
  const removable = candidates.filter(({ obstacle }) => !obstacle).map(({ item }) => item);
  // A rename takes a folder whole, whatever the permissions within it.
  const denials = await Denials.within(isForGood(kind) ? removable : [], signal);

  const warningsFor = createWarnings();
  const items: ReviewItem[] = [];
  for (const { item, contents, warning, ...findings } of candidates) {
    const { absolute, self, problems } = item;
    const warnings = [...(warning ? [warning] : []), ...(await warningsFor(item))];
    items.push({
      ...contents,
      ...findings,
      path: absolute,
      type: self ? ENTRY_TYPES[self.batch.types[self.at]] : 'other',
      isLowerBound: problems.length > 0,
      denied: denials.sampleIn(item),
      warning: warnings.join(' ') || undefined,
    });
  }
  items.sort(
    (left, right) => urgencyOf(right) - urgencyOf(left) || right.allocated - left.allocated,
  );

  const firstOf = (isBlocked: boolean): ReviewItem[] =>
    items.filter(({ obstacle }) => (obstacle !== undefined) === isBlocked).slice(0, MAX_LISTED);
  const listed = new Set([...firstOf(false), ...firstOf(true)]);
  const limit = pLimit(READS_AT_ONCE);
  await Promise.all(
    Array.from(listed, async (item) => {
      item.origin = await limit(originOf, item.path);
    }),
  );

  return {
    kind,
    items: items.filter((item) => listed.has(item)),
    count: items.length,
    removableCount: removable.length,
    deletableCount: items.filter(({ obstacle }) => obstacle?.canDelete).length,
    frees: await freesOf(move?.leaving ?? removable, {
      signal,
      stays: (entry) => denials.keep(entry),
    }),
    destination: move?.summary,
    warning: kind === 'trash' ? await recycleBinWarning(removable) : undefined,
  };
}
