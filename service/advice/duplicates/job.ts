import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import type {
  DuplicateGroup,
  Duplicates,
  DuplicatesProgress,
  SharingOutcome,
} from '../../../shared/duplicates';
import { DirscopeError } from '../../../shared/errors';
import { Throttle } from '../../../shared/pacing';
import type { Request } from '../../../shared/requests';
import type { HashCache } from './hasher';
import { DuplicateSearch } from './search';
import { canShareBlocks, shareBlocks } from '../../actions/copies/share-blocks';
import type { Scan } from '../../index/scan/scan';
import { updateTotals } from '../../index/tree/totals';
import type { Workspace } from '../../session/workspace';

const CLICK_PAUSE_MS = 100;
const MAX_ENTRIES_LISTED = 200;
const MAX_PROBLEMS_LISTED = 1000;

/** How often the window is told to ask for the groups again, while they are being found. */
const GROUPS_PACE = { share: 1, minWaitMs: 500 };

/** Runs one search for duplicates at a time, and keeps its groups until the next. */
export class DuplicatesJob {
  private search: DuplicateSearch | undefined;
  private running: AbortController | undefined;
  private pause: Promise<void> | undefined;
  private version = 0;
  private readonly groupUpdates = new Throttle(
    () => this.show({ version: ++this.version }),
    GROUPS_PACE,
  );

  constructor(
    private readonly workspace: Workspace,
    private readonly scan: Scan,
    private readonly cache: HashCache,
  ) {
    workspace.signal.addEventListener('abort', () => {
      this.cancel();
      this.groupUpdates.close();
    });
  }

  /** Resolves when the search has ended or been stopped. Its groups can be listed meanwhile. */
  find({ root, minSize, looksInsideProtected }: Request<'findDuplicates'>): Promise<void> {
    const { workspace, scan, cache } = this;
    this.search = undefined;

    return this.run('waiting', async (signal) => {
      scan.start();
      await Promise.race([scan.whenIdle(), once(signal, 'abort')]);
      if (scan.isStopped) this.cancel();
      signal.throwIfAborted();

      const search = await DuplicateSearch.prepare(workspace.tree, workspace.folderFor(root), {
        ...{ minSize, looksInsideProtected, foldsFolders: true, cache, signal },
        ...{ threads: scan.options.threads, background: true },
        whenAllowed: () => this.pause,
        onProgress: (fraction) => {
          if (signal.aborted) return;
          this.show({ fraction });
          this.groupUpdates.request();
        },
      });
      signal.throwIfAborted();
      this.search = search;
      this.show({ phase: 'reading' });
      await search.run();
    });
  }

  async list(count: number): Promise<Duplicates | undefined> {
    if (!this.search) return undefined;

    const { groups, problems, protectedCount } = this.search;
    updateTotals(this.workspace.tree);
    await groups.update(count);
    return {
      groups: [...groups.list(count, MAX_ENTRIES_LISTED)],
      groupCount: groups.count,
      frees: groups.frees,
      problems: problems.slice(0, MAX_PROBLEMS_LISTED),
      problemCount: problems.length,
      protectedCount,
      canShareBlocks: canShareBlocks(this.workspace.tree.rootPath),
    };
  }

  async allGroups(): Promise<Iterable<DuplicateGroup>> {
    await this.search?.groups.update();
    return this.search?.groups.list() ?? [];
  }

  /** Nothing if it was stopped. What is shared by then stays so. */
  share({ copies }: Request<'shareBlocks'>): Promise<SharingOutcome | undefined> {
    if (this.running) throw new DirscopeError('EBUSY', 'Wait for the search to end, or stop it.');

    const phaseBefore = this.workspace.duplicatesProgress?.phase;
    const sharing = this.run('sharing', async (signal) => {
      const onProgress = (fraction: number): void => this.show({ fraction });
      const { sharedCount, failures, donePaths } = await shareBlocks(this.scan.root, copies, {
        signal,
        onProgress,
      });

      await this.search?.groups.drop(donePaths);
      return {
        sharedCount,
        failures: failures.slice(0, MAX_PROBLEMS_LISTED),
        failureCount: failures.length,
      };
    });
    return sharing.finally(() => {
      if (!this.running) this.show({ phase: phaseBefore ?? 'done' });
      this.workspace.volume?.request();
    });
  }

  /** Leaves the processor to the window, which is about to draw what the user has clicked on. */
  giveWay(): void {
    if (this.running) this.pause = setTimeout(CLICK_PAUSE_MS);
  }

  cancel(): void {
    this.running?.abort(new DirscopeError('ECANCELED', 'It was stopped.'));
  }

  /** Replaces whatever is running. Being stopped is no error. */
  private async run<Result>(
    phase: DuplicatesProgress['phase'],
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | undefined> {
    this.cancel();
    const controller = new AbortController();
    this.running = controller;
    this.show({ phase, fraction: 0, version: ++this.version });

    let lastPhase: DuplicatesProgress['phase'] = 'stopped';
    try {
      const result = await work(controller.signal);
      lastPhase = 'done';
      return result;
    } catch (error) {
      if (controller.signal.aborted) return undefined;
      controller.abort(error);
      throw error;
    } finally {
      if (this.running === controller) {
        this.running = undefined;
        this.show({ phase: lastPhase, version: ++this.version });
      }
    }
  }

  private show(progress: Partial<DuplicatesProgress>): void {
    const { workspace } = this;
    const before = workspace.duplicatesProgress ?? { phase: 'waiting', fraction: 0, version: 0 };
    workspace.duplicatesProgress = { ...before, ...progress };
    workspace.announce();
  }
}
