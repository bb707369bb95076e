/**
 * A folder is known by what it holds. So one that was renamed, and had its contents moved in or out,
 * looks like one folder that has vanished and another that has appeared. Their own blocks cancel out.
 */

import type { Bytes } from '../../../shared/entry';
import { filterInSteps, type Steps } from '../../jobs/steps';
import type { Delta } from './compare';

/** A line whose whole change is folders' own blocks. */
export interface BlocksOnly {
  change: Bytes;
  /** The changed path that has those blocks. */
  delta: Delta;
}

function* cancel(gains: readonly BlocksOnly[], losses: readonly BlocksOnly[]): Steps {
  const left = yield* filterInSteps(losses, ({ change }) => change.allocated < 0);

  for (const gain of gains) {
    for (let loss = left.at(-1); loss && gain.change.allocated > 0; loss = left.at(-1)) {
      const bytes = Math.min(gain.change.allocated, -loss.change.allocated);
      gain.change.allocated -= bytes;
      gain.delta.net.allocated -= bytes;
      loss.change.allocated += bytes;
      loss.delta.net.allocated += bytes;
      if (loss.change.allocated === 0) left.pop();
      yield 1;
    }
    yield 1;
  }
}

/** Lines with a part in a move come first. Unless one of those has blocks over or missing, all stay. */
export function* cancelFolderBlocks(
  inMoves: readonly BlocksOnly[],
  others: readonly BlocksOnly[],
): Steps {
  if (inMoves.every(({ change }) => change.allocated === 0)) return;

  yield* cancel(inMoves, inMoves);
  yield* cancel(inMoves, others);
  yield* cancel(others, inMoves);
  yield* cancel(others, others);
}
