/** Put Back for a move is a move the other way. */
import { dirname } from 'node:path';
import { exists } from '../../../native/engine/moving';
import { causeOfThrown, DirscopeError, type Problem } from '../../../shared/errors';
import type { Restored } from '../../../shared/freeing';
import type { TakenItem } from '../journal/fates';
import { matches } from '../journal/fingerprint';
import { describeAbsolute, type SurveyedItem, surveyAbsolute } from '../survey/survey';
import { Destination } from './destination';
import { isLinkTo, type Move } from './move';
import { type MoveOptions, moveItems } from './move-items';
import { checkOriginals, type OriginalTrouble } from './originals';
import { whyNotCopiable } from './whole';

function refusalFor({ denied, heldOpen }: OriginalTrouble): DirscopeError | undefined {
  if (denied) return new DirscopeError('EACCES', `you may not delete ${denied} where it is now`);
  if (heldOpen)
    return new DirscopeError('EBUSY', `a program has ${heldOpen} open. Quit it, and try again`);
  return undefined;
}

/** To the user, "the destination" is the drive that the item was moved to. */
function inWordsOfPutBack(failure: Problem): Problem {
  return {
    ...failure,
    message: failure.message.replace('the destination', 'the drive that it goes back to'),
  };
}

/** The folders that held the items must exist. */
export async function moveBack(
  taken: readonly (TakenItem & { to: string })[],
  hasLeftLinks: boolean,
  options: MoveOptions,
): Promise<Restored> {
  const originals = new Map(taken.map((one) => [one.to, one]));
  const destinations = new Map<string, Promise<Destination>>();

  async function moveFor(item: SurveyedItem): Promise<Move> {
    const { path: to, alsoAtHome, modes } = originals.get(item.absolute) as TakenItem;
    const opening = destinations.get(dirname(to)) ?? Destination.open(dirname(to));
    destinations.set(dirname(to), opening);
    const destination = await opening;

    const atHome = await describeAbsolute(to);
    const isResumed = Boolean(atHome && alsoAtHome && matches(alsoAtHome, atHome));
    const replacesLink = hasLeftLinks && (await isLinkTo(to, item.absolute));
    if (!isResumed && !replacesLink && (await exists(to)))
      throw new DirscopeError(
        'EEXIST',
        'something else has that name now, so it stays where it was moved to',
      );

    const needsCopy = isResumed || !(await destination.isOnVolumeOf(item));
    const objection = needsCopy && whyNotCopiable(item);
    if (objection) throw new DirscopeError('EREFUSED', objection);
    return { item, to, destination, needsCopy, isResumed, replacesLink, modes };
  }

  const originalOf = ({ absolute }: SurveyedItem): string =>
    originals.get(absolute)?.path ?? absolute;
  const onProgress = options.showProgress('measuring');
  const failures: Restored['failures'] = [];
  const fail = (item: SurveyedItem, error: unknown): void => {
    failures.push({ path: originalOf(item), ...causeOfThrown(error) });
    options.log.note({ item: item.absolute, state: 'stayed' });
  };

  const items = await surveyAbsolute([...originals.keys()], {
    onProgress,
    skipsMountedItems: true,
  });
  const moves: Move[] = [];
  for (const item of items) {
    await moveFor(item).then(
      (move) => moves.push(move),
      (error: unknown) => fail(item, error),
    );
  }

  // Put Back has no review, so it refuses what that would warn of.
  const copied = moves.flatMap(({ item, needsCopy }) => (needsCopy ? item : []));
  const troubleWith = await checkOriginals(copied, options.signal);
  const safe: Move[] = [];
  for (const move of moves) {
    const refusal = move.needsCopy && refusalFor(troubleWith(move.item));
    if (refusal) fail(move.item, refusal);
    else safe.push(move);
  }

  const moved = await moveItems(safe, options);
  return {
    restored: moved.gone.map(originalOf),
    failures: [...failures, ...moved.failures.map(inWordsOfPutBack)],
  };
}
