import { Flag } from '../../shared/batch';
import { delay } from '../../shared/clock';
import { DirscopeError, messageOf } from '../../shared/errors';
import { ancestorsOf, rootName } from '../../shared/paths';
import type { Changes } from '../../shared/query-results';
import type { Request, Scope } from '../../shared/requests';
import { defaultVisit, type SizeHistory } from '../../shared/visits';
import { openStoredSource } from '../formats/open-source';
import type { LiveIndex } from '../index/live-index';
import { excludeFromStored } from '../index/scan/exclusions';
import { State } from '../index/tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT } from '../index/tree/ids';
import { updateTotals } from '../index/tree/totals';
import type { Totals, Tree } from '../index/tree/tree';
import type { TreeWithBaseline } from '../query/rows/sorting';
import { alignByPath } from './changes/align';
import { Baseline } from './changes/baseline';
import { type ChangesOptions, changesIn } from './changes/changes';
import {
  NO_ROOM_FOR_VISIT,
  type TotalsLookup,
  type Visit,
  type VisitStore,
} from './visits/visit-store';

/** The first rows wait this long at most for remembered totals. Later ones are sent as an update. */
const MAX_ESTIMATE_WAIT_MS = 100;
/** Delay loading the baseline, so that the window gets its first rows first. */
const LOAD_DELAY_MS = 300;
/** Delay saving the scan, so that the window gets its final totals first. */
const SAVE_DELAY_MS = 250;
/** A scan with other rules that comes this soon after a visit is still that visit. */
const SAME_VISIT_MS = 10 * 60_000;

/** Sorting and drawing ask for the same folders again and again, so each answer is kept. */
function estimatesFrom(tree: Tree, totalsAt: TotalsLookup): Tree['estimate'] {
  const known = new Map<FolderId, Totals | undefined>();
  let { idGeneration } = tree;

  return (folder) => {
    if (idGeneration !== tree.idGeneration) known.clear();
    idGeneration = tree.idGeneration;
    if (!known.has(folder)) known.set(folder, totalsAt(tree.pathOf(folder)));
    return known.get(folder);
  };
}

/** A source's link with earlier scans: the visits it remembers, and the one it is compared with. */
export class History {
  /** The user's switch. */
  isRemembering = false;
  /** What the tree is being compared with. */
  baseline: Baseline | undefined;
  hasLastVisit = false;
  readonly tree: Tree;

  private readonly openedAt = Date.now();
  /** Aborted when the user chooses another baseline. */
  private choice = new AbortController();
  /** The time of the one visit that this opening leaves. Each save replaces it. */
  private ownVisit: number | undefined;
  /** The user has been told, and the scan is not written again after each change. */
  private isTooLarge = false;
  private lastSave: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly index: LiveIndex,
    private readonly store: VisitStore | undefined,
    /** Show nothing of what is excluded now, even if a visit has it. */
    private readonly isConfined: boolean,
    private readonly notify: (message: string) => void,
  ) {
    this.tree = index.tree;
  }

  /** Resolves once the last visit's totals stand in for the scan's. The rest goes on afterwards. */
  async begin(): Promise<void> {
    const estimating = this.visits().then(async (visits) => {
      await this.estimateFrom(visits.at(-1));
      return visits;
    });

    void estimating
      .then((visits) => this.compareByDefault(visits))
      .then(() => this.saveWhenFinished());
    await Promise.race([estimating, delay(MAX_ESTIMATE_WAIT_MS)]);
  }

  async saveWhenFinished(): Promise<void> {
    const { tree, source, signal, activity } = this.index;
    const { scan } = source;
    await scan?.whenIdle();
    // What a dropped link has left unread would show as a sudden fall in every chart.
    if (!scan || scan.hasWork || scan.root.link?.problem || signal.aborted) return;

    // What is read from now on is new, and has nothing to do with the last visit's totals.
    tree.estimate = undefined;

    await delay(SAVE_DELAY_MS);
    const { store } = this;
    if (
      !store ||
      store.isReadOnly ||
      source.roots ||
      !this.isRemembering ||
      signal.aborted ||
      tree.table.error[ROOT]
    )
      return;
    if (scan.hasWork) return this.saveWhenFinished();

    try {
      await activity.track(this.replaceOwnVisit(store));
      this.index.outdateAnswers();
    } catch (error) {
      if (!signal.aborted) this.notify(`This scan could not be remembered. ${messageOf(error)}`);
    }
  }

  async compare({ location, visit: takenAt }: Request<'compare'>): Promise<void> {
    this.choice.abort(new DirscopeError('ECANCELED', 'Another baseline was chosen.'));
    this.choice = new AbortController();
    const { signal } = this.choice;

    if (location !== undefined) {
      if (this.index.source.roots)
        throw new DirscopeError('ENOTSUP', 'Several folders cannot be compared at once. Open one.');

      const earlier = await openStoredSource(location, this.index.signal);
      const info = {
        name: rootName(earlier.location),
        takenAt: earlier.stored.takenAt,
        location: earlier.location,
      };
      return this.compareWith(earlier.tree, info, signal);
    }

    const visits = await this.visits();
    const visit =
      takenAt === undefined
        ? this.lastAmong(visits)
        : visits.find((one) => one.takenAt === takenAt);
    if (visit) return this.compareWithVisit(visit, signal);
    if (takenAt !== undefined)
      throw new DirscopeError('ENOENT', 'That visit is no longer remembered.');

    this.baseline = undefined;
    this.index.outdateAnswers();
  }

  changes(
    { root, measure }: Scope,
    options: Pick<ChangesOptions, 'count' | 'isNet'> = {},
  ): Promise<Changes> {
    const { tree, signal } = this.index;
    const map = this.baseline?.map;
    if (!map || map.anchor === NO_FOLDER)
      throw new DirscopeError('ECANCELED', 'There is no earlier scan to compare with.');

    const folder = this.index.folderFor(root);
    const covered = map.covers(tree.entryOf(folder)) ? folder : map.anchor;
    return changesIn(map, covered, { ...options, measure, signal });
  }

  /** For an export, in which no change may be pending. The long walk is done here, beforehand. */
  async withFinalChanges(folder: FolderId, signal: AbortSignal): Promise<TreeWithBaseline> {
    const { tree, baseline } = this;
    if (!baseline) return { tree };

    do baseline.changeOf(tree.entryOf(folder));
    while (await baseline.settle(signal));
    return { tree, baseline: { version: 0, changeOf: (ref) => baseline.changeOf(ref, Infinity) } };
  }

  async sizeHistory(path: string): Promise<SizeHistory> {
    const { tree } = this.index;
    const folder = this.index.folderFor(path);
    const folderPath = tree.pathOf(folder);
    const isLeftOut = [...ancestorsOf(folderPath), folderPath].some((one) => {
      const step = tree.folderAt(one);
      return tree.flagsOf(step) & Flag.Excluded || tree.has(step, State.NotCounted);
    });

    const visits = await this.visits();
    const others = visits.filter(({ takenAt }) => takenAt !== this.ownVisit);
    return {
      visits: visits.map(({ takenAt }) => ({ takenAt })),
      lastVisit: this.lastAmong(visits)?.takenAt,
      path: folderPath,
      sizes: isLeftOut ? [] : ((await this.store?.sizesOf(others, folderPath)) ?? []),
    };
  }

  /** Saves run one after another, so that each knows the visit that it replaces. */
  private replaceOwnVisit(store: VisitStore): Promise<void> {
    const { tree, signal } = this.index;
    const saving = this.lastSave.then(async () => {
      signal.throwIfAborted();
      if (this.isTooLarge) return;
      updateTotals(tree);

      const takenAt = Date.now();
      const rules = this.rules();
      const last = store.lastSaves.get(tree.rootPath);
      if (last && last.rules !== rules && takenAt - last.takenAt < SAME_VISIT_MS)
        this.ownVisit ??= last.takenAt;

      this.isTooLarge = !(await store.save(tree, signal, takenAt, this.ownVisit));
      if (this.isTooLarge) this.notify(`This scan was not remembered: ${NO_ROOM_FOR_VISIT}.`);
      this.ownVisit = takenAt;
      store.lastSaves.set(tree.rootPath, { takenAt, rules });
    });
    this.lastSave = saving.catch(() => {});
    return saving;
  }

  /** What decides which entries count, as text. A change of these opens the root again. */
  private rules(): string {
    const { exclusions, scan } = this.index.source;
    return JSON.stringify([exclusions?.globs ?? [], scan?.options.crossMounts]);
  }

  private async visits(): Promise<Visit[]> {
    const { tree, source } = this.index;
    // A visit to the folder that holds several chosen ones has all else in it too.
    if (source.roots) return [];
    return (source.scan && this.isRemembering && (await this.store?.visitsOf(tree.rootPath))) || [];
  }

  private lastAmong(visits: readonly Visit[]): Visit | undefined {
    return visits.filter(({ takenAt }) => takenAt <= this.openedAt).at(-1);
  }

  private async estimateFrom(visit: Visit | undefined): Promise<void> {
    if (!visit || !this.store) return;

    const { index } = this;
    const totalsAt = await this.store.totalsOf(visit);
    this.hasLastVisit = true;
    if (index.source.scan?.hasWork) index.tree.estimate = estimatesFrom(index.tree, totalsAt);
    index.outdateAnswers();
  }

  /** A visit that cannot be read is passed over. */
  private async compareByDefault(visits: Visit[]): Promise<void> {
    const { signal } = this.choice;
    if (visits.length > 0) await delay(LOAD_DELAY_MS);

    const visit = defaultVisit(visits, this.openedAt);
    if (!visit || signal.aborted || this.baseline || this.index.signal.aborted) return;
    await this.compareWithVisit(visit, signal).catch(() => {
      if (!signal.aborted) return this.compareByDefault(visits.filter((one) => one !== visit));
    });
  }

  private async compareWithVisit(visit: Visit, signal: AbortSignal): Promise<void> {
    const loaded = await this.store?.load(visit, this.index.signal);
    if (!loaded) return;

    const { exclusions } = this.index.source;
    if (this.isConfined && exclusions)
      await excludeFromStored(loaded.tree, exclusions, visit.below);
    await this.compareWith(loaded.tree, { takenAt: visit.takenAt }, signal);
  }

  private async compareWith(
    earlier: Tree,
    info: Baseline['info'],
    signal: AbortSignal,
  ): Promise<void> {
    const { index } = this;
    const map = await alignByPath(index.tree, earlier, (path) => index.readPathTo(path));
    signal.throwIfAborted();
    this.baseline = new Baseline(map, info, index);
    index.outdateAnswers();
  }
}
