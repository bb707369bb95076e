import { Flag } from '../../../shared/batch';
import { DirscopeError, type Problem } from '../../../shared/errors';
import type { Frees, TrashSummary } from '../../../shared/freeing';
import { MAX_SELECTED, type Request, type Scope } from '../../../shared/requests';
import type { SpaceAccount } from '../../../shared/space';
import { freesOf } from './frees';
import { type SurveyedItem, survey, surveyAbsolute } from './survey';
import { outermost } from '../../query/selected';
import { exclusionsBelow } from '../../index/scan/exclusions';
import type { Scan } from '../../index/scan/scan';
import { accountFor } from '../../advice/space/account';
import { listTrash } from '../../advice/space/trash-contents';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import type { Workspace } from '../../session/workspace';

/** The questions about space that read the disk themselves. None of them changes it. */
export class SpaceQueries {
  /** By who has asked. A new question cancels that asker's last one. */
  private readonly running = new Map<string, AbortController>();

  constructor(
    readonly workspace: Workspace,
    private readonly scan: Scan,
    /** Look at nothing outside the root. */
    private readonly isConfined: boolean,
  ) {
    workspace.signal.addEventListener('abort', () => {
      for (const asker of this.running.keys()) this.cancel(asker);
    });
  }

  async frees({ paths, asker }: Request<'frees'>): Promise<Frees> {
    const signal = this.begin(asker);
    const { root, tree, options } = this.scan;
    const mayRead = (path: string): boolean => {
      const ref = tree.find(path);
      return ref !== undefined && !(this.isConfined && ref.batch.flags[ref.at] & Flag.Excluded);
    };

    // Deleting would take what is excluded too, but a server must not show even its size.
    const exclude = this.isConfined
      ? exclusionsBelow(options.exclude, [root.path]).matches
      : undefined;
    const items = await survey(root, outermost(paths).filter(mayRead), { signal, exclude });
    return freesOf(items, { signal });
  }

  async trashSummary(): Promise<TrashSummary> {
    const signal = this.begin('trash');
    const { items, problems } = await this.surveyTrash(signal);
    return { count: items.length, frees: await freesOf(items, { signal }), problems };
  }

  async surveyTrash(signal: AbortSignal): Promise<{ items: SurveyedItem[]; problems: Problem[] }> {
    if (this.isConfined) throw new DirscopeError('EOUTSIDE', 'This server shows no trash.');

    const { paths, problems } = await listTrash(this.scan.tree);
    return { items: await surveyAbsolute(paths, { signal }), problems };
  }

  /** Runs a search for what could go, once the scan has ended. It gives as many as can be selected. */
  async suggestions<Found>(
    find: (
      tree: Tree,
      root: FolderId,
      options: Scope & { signal: AbortSignal },
    ) => Promise<Found[]>,
    scope: Scope,
  ): Promise<Found[]> {
    const { workspace, scan } = this;
    await scan.whenIdle();
    const options = { ...scope, signal: workspace.signal };
    return (await find(scan.tree, workspace.folderFor(scope.root), options)).slice(0, MAX_SELECTED);
  }

  async account(): Promise<SpaceAccount> {
    const { scan, isConfined } = this;
    const signal = this.begin('account');
    await scan.whenIdle();
    signal.throwIfAborted();

    const { exclude, threads } = scan.options;
    const account = await accountFor(scan.tree, { signal, exclude, threads, isConfined });
    // The window lists the root's own errors elsewhere, and the others may be very many.
    return { ...account, errors: [] };
  }

  cancel(asker: string): void {
    this.running.get(asker)?.abort(new DirscopeError('ECANCELED', 'It is no longer wanted.'));
  }

  private begin(asker: string): AbortSignal {
    this.cancel(asker);
    const controller = new AbortController();
    this.running.set(asker, controller);
    return controller.signal;
  }
}
