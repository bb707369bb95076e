/** Surveys what is to be removed, and finds out all that speaks against removing each item. */
import { nameAt } from '../../../shared/batch';
import type { RemovalKind, RemovalProgress, Sample } from '../../../shared/freeing';
import { pathBelow } from '../../../shared/paths';
import type { PickedEntry } from '../../../shared/picks';
import type { Scan } from '../../index/scan/scan';
import type { Copies } from '../copies/copies';
import { KeeperCheck } from '../copies/keeper-check';
import type { Journal } from '../journal/journal';
import { type CheckedMove, checkMove } from '../move/check';
import type { MoveRequest } from '../move/destination';
import { absoluteOf, entriesBottomUp } from '../survey/chunks';
import { type SurveyedItem, surveyAbsolute } from '../survey/survey';
import { type Candidate, contentsOf, sampleOf } from './candidate';
import { createObstacles, partialObstacle } from './obstacles';
import { checkPicks } from './picks';

/** Starts a phase, and returns a function that adds to the count of what is done in it. */
export type ShowProgress = (
  phase: RemovalProgress['phase'],
  total?: number,
) => (count: number, checked?: number) => void;

/** Why the user has chosen the items of a removal. */
export interface Reasons {
  picks: readonly PickedEntry[];
  /** These may go only while their keepers stay. */
  copies?: Copies;
  /** For a move: where they go. */
  move?: MoveRequest;
}

export interface MeasureOptions extends Reasons {
  kind: RemovalKind;
  scan: Scan;
  journal: Journal;
  /** On confirming a move: what its review found. */
  reviewed?: CheckedMove;
  /** Compare each copy with its keeper, byte for byte. */
  comparesCopies: boolean;
  signal: AbortSignal;
  showProgress: ShowProgress;
}

export interface Measured {
  candidates: Candidate[];
  /** Set if there are copies. */
  keepers?: KeeperCheck;
  move?: CheckedMove;
}

/** The entries within an item that the window has never shown, because they are excluded. */
function excludedIn(item: SurveyedItem, { tree, exclusions }: Scan): Sample | undefined {
  const { matches } = exclusions;
  if (!matches) return undefined;

  return sampleOf(entriesBottomUp([item]), (entry) => {
    const path = entry.parent && pathBelow(tree.rootPath, absoluteOf(entry));
    return path && matches(nameAt(entry.batch, entry.at), path);
  });
}

/** Takes absolute paths, none of which lies in another. */
export async function measure(
  paths: readonly string[],
  options: MeasureOptions,
): Promise<Measured> {
  const { kind, scan, copies, signal, showProgress } = options;
  const onProgress = showProgress('measuring');
  const obstacleFor = createObstacles(kind);
  const candidates: Candidate[] = [];

  for (const item of await surveyAbsolute(paths, { signal, onProgress, skipsMountedItems: true })) {
    candidates.push({
      item,
      contents: contentsOf(item),
      obstacle:
        (kind === 'emptyTrash' ? undefined : partialObstacle(item, scan.tree)) ??
        (await obstacleFor(item)),
      excluded: kind === 'emptyTrash' ? undefined : excludedIn(item, scan),
      hasChanged: false,
      beingWritten: [],
    });
    onProgress(1);
    signal.throwIfAborted();
  }
  await checkPicks(candidates, options);
  if (options.move) return { candidates, move: await checkMove(candidates, options.move, options) };
  if (!copies) return { candidates };

  const removable = candidates.filter(({ obstacle }) => !obstacle);
  const items = removable.map(({ item }) => item);
  const keepers = new KeeperCheck(scan.root.handle, copies, items, signal);
  if (options.comparesCopies) await keepers.compare(showProgress('comparing', keepers.bytes));
  else await keepers.findKeepers();

  for (const candidate of removable) {
    candidate.obstacle = keepers.obstacles.get(candidate.item);
    candidate.keeper = keepers.keeperOf(candidate.item);
  }
  return { candidates, keepers };
}
