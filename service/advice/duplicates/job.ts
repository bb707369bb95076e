import {
  type DuplicateGroup,
  type Duplicates,
  type DuplicatesProgress,
  FIRST_ENTRY_COUNT,
  type SharingOutcome,
} from '../../../shared/duplicates';
import { codeOf, DirscopeError, type Problem } from '../../../shared/errors';
import { Throttle } from '../../../shared/pacing';
import type { Request } from '../../../shared/requests';
import type { LiveIndex } from '../../index/live-index';
import type { Scan } from '../../index/scan/scan';
import { updateTotals } from '../../index/tree/totals';
import { background } from '../../jobs/background';
import { Job } from '../../jobs/job';
import type { HashCache } from './hasher';
import { DuplicateSearch } from './search';
import { canShareBlocks } from './storage';

const MAX_PROBLEMS_LISTED = 1000;

/** How often the window is told to ask for the groups again, while they are being found. */
const GROUPS_PACE = { share: 1, minWaitMs: 500 };

type Progress = Omit<DuplicatesProgress, 'version'>;

/** Has some copies share their keepers' blocks. `onProgress` takes the part that is done, from 0 to 1. */
type Share = (options: { signal: AbortSignal; onProgress(fraction: number): void }) => Promise<{
  sharedCount: number;
  failures: Problem[];
  donePaths: Set<string>;
}>;

/** Runs one search for duplicates at a time, and keeps its groups until the next. */
export class DuplicatesJob extends Job<Progress> {
  private search: DuplicateSearch | undefined;
  /** How the last search ended. */
  private ending: Progress | undefined;
  private version = 0;
  private readonly groupUpdates = new Throttle(() => this.outdateGroups(), GROUPS_PACE);

  constructor(
    private readonly index: LiveIndex,
    private readonly scan: Scan,
    private readonly cache: HashCache,
  ) {
    super(index);
    index.signal.addEventListener('abort', () => this.groupUpdates.close());
  }

  /** Nothing until duplicates have been searched for. */
  get status(): DuplicatesProgress | undefined {
    const progress = this.progress ?? this.ending;
    return progress && { ...progress, version: this.version };
  }

  /** Resolves when the search has ended or been stopped. Its groups can be listed meanwhile. */
  async find({ root, minSize, looksInsideProtected }: Request<'findDuplicates'>): Promise<void> {
    const { index, scan, cache } = this;
    this.search = undefined;
    this.ending = { phase: 'stopped', fraction: 0 };

    await this.runUntilStopped('waiting', async (signal) => {
      await index.whenMeasured(signal);
      const search = await DuplicateSearch.prepare(index.tree, index.folderFor(root), {
        ...{ minSize, looksInsideProtected, foldsFolders: true, cache, signal },
        ...{ threads: scan.options.threads, background: true },
        whenAllowed: () => background.turnIfHeld(),
        onProgress: (fraction) => {
          if (signal.aborted) return;
          this.ending = { phase: 'stopped', fraction };
          this.show({ phase: 'reading', fraction });
          this.groupUpdates.request();
        },
      });
      signal.throwIfAborted();

      this.search = search;
      this.show({ phase: 'reading', fraction: 0 });
      await search.run();
      if (this.search === search) this.ending = { phase: 'done', fraction: 1 };
    });
  }

  async list({
    start = 0,
    count,
    entryCount = FIRST_ENTRY_COUNT,
  }: Request<'duplicates'>): Promise<Duplicates | undefined> {
    if (!this.search) return undefined;

    const { groups, problems, protectedCount } = this.search;
    updateTotals(this.index.tree);
    await groups.update(start + count);
    return {
      groups: [...groups.list(count, { start, entryCount })],
      groupCount: groups.count,
      frees: groups.frees,
      problems: problems.slice(0, MAX_PROBLEMS_LISTED),
      problemCount: problems.length,
      protectedCount,
      canShareBlocks: canShareBlocks(this.index.tree.rootPath),
    };
  }

  async allGroups(): Promise<Iterable<DuplicateGroup>> {
    await this.search?.groups.update();
    return this.search?.groups.list() ?? [];
  }

  /** Nothing if it was stopped. What is shared by then stays so. */
  async share(share: Share): Promise<SharingOutcome | undefined> {
    if (this.isBusy) throw new DirscopeError('EBUSY', 'Wait for the search to end, or stop it.');

    return this.runUntilStopped('sharing', async (signal) => {
      const onProgress = (fraction: number): void => {
        if (!signal.aborted) this.show({ phase: 'sharing', fraction });
      };
      const { sharedCount, failures, donePaths } = await share({ signal, onProgress });

      await this.search?.groups.drop(donePaths);
      const listed = failures.slice(0, MAX_PROBLEMS_LISTED);
      return { sharedCount, failures: listed, failureCount: failures.length };
    });
  }

  /** Being stopped is no error. */
  private async runUntilStopped<Result>(
    phase: Progress['phase'],
    work: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result | undefined> {
    this.show({ phase, fraction: 0 });
    this.outdateGroups();
    try {
      return await this.run(work);
    } catch (error) {
      if (codeOf(error) === 'ECANCELED') return undefined;
      throw error;
    } finally {
      this.outdateGroups();
    }
  }

  private outdateGroups(): void {
    this.version++;
    this.index.announce();
  }
}
