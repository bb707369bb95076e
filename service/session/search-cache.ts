import { codeOf } from '../../shared/errors';
import type { View } from '../../shared/requests';
import { Matches } from '../search/matches';
import { parseQuery } from '../search/query';
import { search } from '../search/search';
import { Results } from '../view/results';
import type { Workspace } from './workspace';

/** During a scan, a search runs again only after this many times as long as it took. */
const REST_FACTOR = 10;

export interface Searched {
  results: Results;
  /** What is wrong with the query. There are no results then. */
  problem?: string;
}

interface Run {
  viewKey: string;
  version: number;
  restUntil: number;
  outcome: Promise<Searched>;
}

/** Keeps the window's search as fresh as its cost allows. */
export class SearchCache {
  private latest: Run | undefined;

  constructor(private readonly workspace: Workspace) {}

  async resultsFor(view: View, text: string, holdOrder: boolean): Promise<Searched> {
    const { latest, workspace } = this;
    const viewKey = JSON.stringify(view);

    if (latest?.viewKey === viewKey) {
      const outcome = await latest.outcome;
      const mayWait = workspace.isMeasuring && (holdOrder || performance.now() < latest.restUntil);
      if (outcome.problem || mayWait || latest.version === workspace.tree.version) return outcome;
    }

    const started = performance.now();
    const outcome = this.run(view, text);
    const run: Run = { viewKey, version: workspace.tree.version, restUntil: 0, outcome };
    this.latest = run;
    return outcome.finally(() => {
      run.restUntil = started + (performance.now() - started) * REST_FACTOR;
    });
  }

  private async run(view: View, text: string): Promise<Searched> {
    const { tree, signal } = this.workspace;
    try {
      const root = this.workspace.folderFor(view.root);
      return {
        results: new Results(tree, await search(tree, root, parseQuery(text), signal), view),
      };
    } catch (error) {
      if (codeOf(error) !== 'EQUERY' && codeOf(error) !== 'ENOENT') throw error;
      return { results: new Results(tree, new Matches(), view), problem: (error as Error).message };
    }
  }
}
