import { setTimeout } from 'node:timers/promises';
import { DirscopeError, messageOf } from '../../shared/errors';
import { rootName } from '../../shared/paths';
import type { Changes } from '../../shared/query-results';
import type { Scope } from '../../shared/requests';
import { alignByPath } from '../changes/align';
import { Baseline } from '../changes/baseline';
import { BaselineMap } from '../changes/baseline-map';
import { changesIn } from '../changes/changes';
import { openStoredSource } from '../source';
import type { ScanStore } from '../stored/scan-store';
import { NO_FOLDER, ROOT } from '../tree/ids';
import type { Workspace } from './workspace';

/** Delay loading the last visit, so that the window gets its first rows first. */
const LOAD_DELAY_MS = 80;
/** Delay saving the scan, so that the window gets its final totals first. */
const SAVE_DELAY_MS = 250;

/** A workspace's link with earlier scans: the one it remembers, and the one it is compared with. */
export class History {
  /** The user's switch. */
  isRemembering = false;

  private lastVisit: Baseline | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly store: ScanStore | undefined,
  ) {}

  /** Shows the last visit's totals until the scan has its own, and then keeps those instead. */
  async begin(): Promise<void> {
    const { tree, source, signal } = this.workspace;
    await setTimeout(LOAD_DELAY_MS);
    const loaded =
      source.scan && this.isRemembering && (await this.store?.load(tree.rootPath, signal));

    if (loaded) {
      const map = new BaselineMap(tree, loaded.tree, ROOT, ROOT);
      tree.estimate = (folder) => map.earlierTotalsOf(folder);
      this.lastVisit = new Baseline(map, { takenAt: loaded.stored.takenAt });
      this.workspace.hasLastVisit = true;
      this.compareWith(this.workspace.baseline ?? this.lastVisit);
    }
    await this.saveWhenFinished();
  }

  async saveWhenFinished(): Promise<void> {
    const { tree, source, signal, client, activity } = this.workspace;
    const { scan } = source;
    await scan?.whenIdle();
    if (!scan || scan.hasWork || signal.aborted) return;

    // What is read from now on is new, and has nothing to do with the last visit's totals.
    tree.estimate = undefined;

    await setTimeout(SAVE_DELAY_MS);
    if (!this.isRemembering || signal.aborted || tree.table.error[ROOT]) return;
    if (scan.hasWork) return this.saveWhenFinished();

    await activity.track(this.store?.save(tree, signal))?.catch((error: unknown) => {
      if (!signal.aborted) client.notice(`This scan could not be remembered. ${messageOf(error)}`);
    });
  }

  /** Sets the baseline: the snapshot or ncdu export at `location`, or else the last visit. */
  async compare(location: string | undefined): Promise<void> {
    if (location === undefined) return this.compareWith(this.lastVisit);

    const earlier = await openStoredSource(location, this.workspace.signal);
    const info = { name: rootName(earlier.location), takenAt: earlier.stored.takenAt };
    const { workspace } = this;
    const map = await alignByPath(workspace.tree, earlier.tree, (path) =>
      workspace.readPathTo(path),
    );
    this.compareWith(new Baseline(map, info));
  }

  changes({ root, measure }: Scope, count?: number): Promise<Changes> {
    const { tree, signal } = this.workspace;
    const map = this.workspace.baseline?.map;
    if (!map || map.anchor === NO_FOLDER)
      throw new DirscopeError('ECANCELED', 'There is no earlier scan to compare with.');

    const folder = this.workspace.folderFor(root);
    const covered = map.covers(tree.entryOf(folder)) ? folder : map.anchor;
    return changesIn(map, covered, { measure, count, signal });
  }

  private compareWith(baseline: Baseline | undefined): void {
    this.workspace.baseline = baseline;
    this.workspace.outdateAnswers();
  }
}
