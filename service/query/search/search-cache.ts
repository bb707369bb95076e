import { isHiddenAt } from '../../../shared/batch';
import { clock } from '../../../shared/clock';
import { codeOf, DirscopeError } from '../../../shared/errors';
import { Cooldown } from '../../../shared/pacing';
import type { View } from '../../../shared/requests';
import type { LiveIndex } from '../../index/live-index';
import { SearchRows } from '../rows/search-rows';
import type { TreeWithBaseline } from '../rows/sorting';
import { explainNoMatches } from './explain';
import { parseSearch } from './expression';
import { anyOf, inFolderThat, type Predicate } from './filters';
import { Matches } from './matches';
import { search } from './search';

/** While the tree keeps changing, the same search is not run again each time. */
const SEARCH_PACE = { share: 0.07 };

export interface Searched {
  results: SearchRows;
  /** What is wrong with the query. There are no results then. */
  problem?: string;
  /** Why there are no results. */
  hint?: string;
  /** How many more would match if hidden files were shown. */
  hiddenCount?: number;
  /** The problem lies in the query's text, so no change of the tree can mend it. */
  isBadQuery?: boolean;
}

const hasHiddenName: Predicate = ({ batch, at }) => isHiddenAt(batch, at);

export async function runSearch(
  index: LiveIndex,
  compared: TreeWithBaseline,
  view: View,
  text: string,
  signal: AbortSignal,
): Promise<Searched> {
  try {
    const [{ tree }, root] = [index, index.folderFor(view.root)];
    const query = parseSearch(text);
    const isHidden = anyOf([hasHiddenName, inFolderThat(hasHiddenName)]);
    let hiddenCount = 0;
    const isShownMatch: Predicate = (ref, ...context) => {
      if (!query.matches(ref, ...context)) return false;
      if (!isHidden(ref, ...context)) return true;
      hiddenCount++;
      return false;
    };

    const shown = view.showHidden ? query : { ...query, matches: isShownMatch };
    const matches = await search(tree, root, shown, signal);
    const isEmpty = matches.count + hiddenCount === 0 && !index.isMeasuring;
    const hint = isEmpty ? await explainNoMatches(tree, root, text, signal) : undefined;
    return { results: new SearchRows(compared, matches, view, 'lastChange'), hint, hiddenCount };
  } catch (error) {
    if (!['EQUERY', 'EINVAL', 'ENOENT'].includes(codeOf(error) ?? '')) throw error;
    return {
      results: new SearchRows(compared, new Matches(), view),
      problem: (error as Error).message,
      isBadQuery: codeOf(error) === 'EQUERY',
    };
  }
}

interface SearchRun {
  viewKey: string;
  treeVersion: number;
  idGeneration: number;
  beganInScan: boolean;
  controller: AbortController;
  outcome: Promise<Searched>;
}

/** Keeps the window's search as fresh as its cost allows, and cancels one that is superseded. */
export class SearchCache {
  private latest: SearchRun | undefined;
  private readonly cooldown = new Cooldown(SEARCH_PACE);
  private cancelReminder: (() => void) | undefined;

  constructor(
    private readonly index: LiveIndex,
    private readonly compared: TreeWithBaseline,
  ) {
    index.signal.addEventListener('abort', () => this.cancel());
  }

  async resultsFor(view: View, text: string, holdOrder: boolean): Promise<Searched> {
    const { latest, index } = this;
    const viewKey = JSON.stringify([
      view,
      view.sort.column === 'change' && this.compared.baseline?.version,
    ]);

    if (latest?.viewKey === viewKey) {
      const outcome = await latest.outcome;
      if (outcome.isBadQuery || this.isGoodEnough(latest, holdOrder)) return outcome;
      // Another request for the same view may have begun the new search meanwhile.
      if (this.latest !== latest)
        return this.latest?.viewKey === viewKey ? this.latest.outcome : outcome;
    }

    this.cancel();
    const started = clock.now();
    const controller = new AbortController();
    const { version: treeVersion, idGeneration } = index.tree;
    const beganInScan = index.isMeasuring;
    const outcome = runSearch(index, this.compared, view, text, controller.signal);
    this.latest = { viewKey, treeVersion, idGeneration, beganInScan, controller, outcome };

    const searched = await outcome.catch((error: unknown) => {
      if (this.latest?.outcome === outcome) this.latest = undefined;
      throw error;
    });
    this.cooldown.start(clock.now() - started);
    return searched;
  }

  /** Stops the search under way, if any, and lets go of its matches. */
  cancel(): void {
    this.cancelReminder?.();
    this.latest?.controller.abort(new DirscopeError('ECANCELED', 'Another search was started.'));
    this.latest = undefined;
  }

  private isGoodEnough(run: SearchRun, holdOrder: boolean): boolean {
    const { index } = this;
    const { treeVersion, idGeneration, beganInScan } = run;

    // The window shows the first answer after a scan as final, so that one skips the cooldown.
    if (beganInScan && !index.isMeasuring) return false;
    if (treeVersion === index.tree.version) return true;
    if (idGeneration !== index.tree.idGeneration) return false;
    if (index.isMeasuring && holdOrder) return true;

    const waitMs = this.cooldown.remainingMs;
    if (waitMs === 0) return false;

    // The results are stale. Have the window ask again after the cooldown, even if nothing changes.
    this.cancelReminder?.();
    this.cancelReminder = clock.after(waitMs, () => index.outdateAnswers());
    return true;
  }
}
