import { Flag } from '../../../shared/batch';
import { DirscopeError, type Problem } from '../../../shared/errors';
import type { Frees, TrashSummary } from '../../../shared/freeing';
import { MAX_SELECTED, type Request, type Scope } from '../../../shared/requests';
import type { SpaceAccount } from '../../../shared/space';
import type { Suggestions } from '../../../shared/suggestions';
import { accountFor } from '../../advice/space/account';
import { listTrash } from '../../advice/space/trash-contents';
import { findSuggestions } from '../../advice/suggestions/find';
import type { LiveIndex } from '../../index/live-index';
import { exclusionsBelow } from '../../index/scan/exclusions';
import type { Scan } from '../../index/scan/scan';
import { wholeFoldersAt } from '../../index/tree/chosen';
import { type FolderId, ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { Job } from '../../jobs/job';
import { outermost } from '../../query/selected';
import { freesOf } from './frees';
import { type SurveyedItem, survey, surveyAbsolute } from './survey';

/** The questions about space that read the disk themselves. None of them changes it. */
export class SpaceQueries {
  /** By who has asked. A new question cancels that asker's last one. */
  private readonly jobs = new Map<string, Job>();

  constructor(
    private readonly index: LiveIndex,
    private readonly scan: Scan,
    /** Look at nothing outside the root. */
    private readonly isConfined: boolean,
  ) {}

  frees({ paths, asker }: Request<'frees'>): Promise<Frees> {
    const { root, tree, options } = this.scan;
    const mayRead = (path: string): boolean => {
      const ref = tree.find(path);
      return ref !== undefined && !(this.isConfined && ref.batch.flags[ref.at] & Flag.Excluded);
    };

    // Of a folder that is shown in part, only the chosen folders in it could go.
    const whole = outermost(paths).flatMap((path) =>
      tree.partial.has(path) && tree.find(path)
        ? wholeFoldersAt(tree, tree.folderAt(path)).map((folder) => tree.pathOf(folder))
        : path,
    );

    // Deleting would take what is excluded too, but a server must not show even its size.
    const exclude = this.isConfined
      ? exclusionsBelow(options.exclude, this.index.source.roots ?? [root.path]).matches
      : undefined;
    return this.jobOf(asker).run(async (signal) => {
      const items = await survey(root, whole.filter(mayRead), { signal, exclude });
      return freesOf(items, { signal });
    });
  }

  trashSummary(): Promise<TrashSummary> {
    return this.jobOf('trash').run(async (signal) => {
      const { items, problems } = await this.surveyTrash(signal);
      return { count: items.length, frees: await freesOf(items, { signal }), problems };
    });
  }

  async surveyTrash(signal: AbortSignal): Promise<{ items: SurveyedItem[]; problems: Problem[] }> {
    if (this.isConfined) throw new DirscopeError('EOUTSIDE', 'This server shows no trash.');

    const { paths, problems } = await listTrash(this.scan.tree);
    return { items: await surveyAbsolute(paths, { signal }), problems };
  }

  /** Runs a search for what could go, once the scan has ended. It gives as many as can be selected. */
  async list<Found>(
    find: (
      tree: Tree,
      root: FolderId,
      options: Scope & { signal: AbortSignal },
    ) => Promise<Found[]>,
    scope: Scope,
  ): Promise<Found[]> {
    const { index, scan } = this;
    await scan.whenIdle();
    const options = { ...scope, signal: index.signal };
    return (await find(scan.tree, index.folderFor(scope.root), options)).slice(0, MAX_SELECTED);
  }

  /** Once the scan has ended. Unless told otherwise, it gives as many of each group as can be selected. */
  async suggestions({ root, measure }: Scope, maxPerGroup = MAX_SELECTED): Promise<Suggestions> {
    const { index, scan, isConfined } = this;
    await scan.whenIdle();
    const options = { measure, isConfined, signal: index.signal, maxPerGroup };
    return findSuggestions(scan.tree, index.folderFor(root), options);
  }

  account(): Promise<SpaceAccount> {
    const { scan, isConfined } = this;
    return this.jobOf('account').run(async (signal) => {
      // All else in the folder that holds the chosen ones would pass for unexplained.
      if (scan.tree.isPartial(ROOT))
        throw new DirscopeError('ENOTSUP', 'To account for a drive, open it or one folder on it.');

      await scan.whenIdle();
      signal.throwIfAborted();

      const { exclude, threads } = scan.options;
      const account = await accountFor(scan.tree, { signal, exclude, threads, isConfined });
      // The window lists the root's own errors elsewhere, and the others may be very many.
      return { ...account, errors: [] };
    });
  }

  jobOf(asker: string): Job {
    const job = this.jobs.get(asker) ?? new Job(this.index);
    this.jobs.set(asker, job);
    return job;
  }
}
