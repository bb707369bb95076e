/** The review of a move: what stands in its way. */
import { dirname } from 'node:path';
import { exists } from '../../../native/engine/moving';
import { causeOfThrown } from '../../../shared/errors';
import type { ReviewDestination } from '../../../shared/freeing';
import { pathBelow } from '../../../shared/paths';
import { volumeOf } from '../../advice/space/volume';
import type { Candidate } from '../review/candidate';
import type { SurveyedItem } from '../survey/survey';
import { Destination, type MoveRequest } from './destination';

export interface CheckedMove {
  summary: ReviewDestination;
  destination?: Destination;
}

async function objectionTo(
  item: SurveyedItem,
  destination: Destination,
): Promise<string | undefined> {
  if (dirname(item.absolute) === destination.path) return 'It is in that folder already.';
  if (pathBelow(item.absolute, destination.path) !== undefined)
    return 'The destination lies inside it.';
  if (await exists(destination.pathFor(item))) return 'Something there has that name already.';
  return (await destination.isOnVolumeOf(item)) ? undefined : 'That folder is on another drive.';
}

export async function checkMove(
  candidates: readonly Candidate[],
  request: MoveRequest,
): Promise<CheckedMove> {
  const summary = {
    path: request.destination,
    leavesLink: request.leavesLink,
    copiedCount: 0,
    needs: 0,
  };
  const movable = candidates.filter(({ obstacle }) => !obstacle);
  try {
    const destination = await Destination.open(request.destination);
    for (const candidate of movable) {
      const message = await objectionTo(candidate.item, destination);
      if (message) candidate.obstacle = { message };
    }
    return { destination, summary: { ...summary, free: (await volumeOf(destination.path)).free } };
  } catch (error) {
    const message = `The destination cannot be used: ${causeOfThrown(error).message}.`;
    for (const candidate of movable) candidate.obstacle = { message };
    return { summary };
  }
}
