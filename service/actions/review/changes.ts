/** What has changed between a review and its confirmation. */
import { MountMap } from '../../../native/engine/mounts';
import { compareItems } from '../survey/differences';
import type { Candidate } from './candidate';
import type { Measured } from './measure';

const doubtsAbout = ({ warning, losses }: Candidate): string => JSON.stringify([warning, losses]);

/**
 * Marks the candidates that are not as the user has confirmed them, and returns whether there are any.
 *
 * A log that never stops growing could never be removed if every write asked again. So once the user has
 * been told that a file is being written to, further writes to it are accepted, unless it has to be copied.
 */
export function markChanges(
  confirmed: readonly Candidate[],
  { candidates, move }: Measured,
): boolean {
  const byPath = new Map(confirmed.map((one) => [one.item.absolute, one]));
  const copied = new Set(move?.moves.flatMap(({ item, needsCopy }) => (needsCopy ? item : [])));
  const mounts = new MountMap('/');

  for (const candidate of candidates) {
    const before = byPath.get(candidate.item.absolute) as Candidate;
    const { hasOtherEntries, written } = compareItems(before.item, candidate.item, mounts);
    const beingWritten = [...new Set([...before.beingWritten, ...written])];
    if (!copied.has(candidate.item)) candidate.beingWritten = beingWritten;

    const hasNewWrites = beingWritten.length > before.beingWritten.length;
    const hasNewDoubt =
      candidate.obstacle !== undefined || doubtsAbout(candidate) !== doubtsAbout(before);
    candidate.hasChanged = hasOtherEntries || hasNewWrites || hasNewDoubt;
  }
  return candidates.some(({ hasChanged }) => hasChanged);
}
