import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { clock } from '../../shared/clock';
import type { Client, SourceInfo, Status } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import { absolutePath } from '../../shared/paths';
import { type DesktopActions, FileActions } from '../actions/file-actions';
import type { Journal } from '../actions/journal/journal';
import { RemovalJob } from '../actions/removal-job';
import { SpaceQueries } from '../actions/survey/space-queries';
import { TrashOrigins } from '../actions/trash/origins';
import type { TrashCan } from '../actions/trash/trash-can';
import type { HashCache } from '../advice/duplicates/hasher';
import { DuplicatesJob } from '../advice/duplicates/job';
import { RebuildableMarks } from '../advice/rebuildable/marks';
import { sharedVolumeBelow } from '../advice/space/volume';
import { VolumePoll } from '../advice/space/volume-poll';
import { ExportJob } from '../formats/output/export-job';
import { History } from '../history/history';
import { LiveIndex } from '../index/live-index';
import type { Scan } from '../index/scan/scan';
import { localScanOf, type Source } from '../index/source';
import { updateRepeatedBytesInSlices } from '../index/tree/hard-links';
import { NO_FOLDER } from '../index/tree/ids';
import { enclosingMount } from '../index/tree/mounts';
import { updateTotals } from '../index/tree/totals';
import { background } from '../jobs/background';
import { reportsNoBlocks } from '../query/no-blocks';
import { RowProvider } from '../query/rows/row-provider';
import type { SessionHost } from './host';
import { StatusMeter } from './status';

const UPDATE_PACE = { share: 0.1, minWaitMs: 100 };

/**
 * While folders are being read, an update waits this long. Drawing it takes the processor from the
 * scan when there are few cores, and a small change is better shown whole than half read.
 */
const BUSY_UPDATE_DELAY_MS = Math.max(100, 500 / availableParallelism());

/** What a session's workspaces have in common. */
export interface SessionState {
  host: SessionHost;
  client: Client;
  trashCan: TrashCan;
  journal: Journal;
  hashCache: HashCache;
}

/** The features that need a folder on this machine. A stored scan and a server have none of them. */
interface DiskFeatures {
  scan: Scan;
  removal: RemovalJob;
  space: SpaceQueries;
  duplicates: DuplicatesJob;
}

/** One open source with the features that work on it. It tells the window when any of them has changed. */
export class Workspace {
  readonly info: SourceInfo;
  readonly index: LiveIndex;
  readonly history: History;
  readonly rows: RowProvider;
  readonly files: FileActions;
  readonly exports: ExportJob;
  readonly diskFeatures: DiskFeatures | undefined;

  /** The absolute path of the folder that the window shows. */
  shownPath: string;

  /** The mount whose volume is polled, or else the root. */
  private volumePath: string;
  private volume: VolumePoll | undefined;
  private readonly meter: StatusMeter;
  private readonly updates = background.throttle(() => this.update(), UPDATE_PACE);
  private lastSent = '';
  private isInBackground = false;

  constructor(
    source: Source,
    readonly session: SessionState,
  ) {
    const { location, stored, scan, tree } = source;
    const { host, client, trashCan, journal, hashCache } = session;
    const isConfined = host.served !== undefined;
    const index = new LiveIndex(source, () => this.updates.request());
    const marks = new RebuildableMarks(index);
    const origins = new TrashOrigins(index, journal, isConfined);

    const link = scan?.root.link;
    const access = link && {
      server: link.server,
      isAdministrator: !link.server,
      limits: link.limits,
    };
    this.info = {
      id: randomUUID(),
      location,
      rootPath: tree.rootPath,
      stored,
      roots: source.roots,
      ...access,
    };
    this.index = index;
    this.shownPath = this.volumePath = tree.rootPath;
    this.meter = new StatusMeter(source);
    this.history = new History(index, host.store, isConfined, client.notice);
    this.rows = new RowProvider(index, this.history, (ref, path) => ({
      rebuildable: ref.folder === NO_FOLDER ? undefined : marks.labelOf(ref.folder, path),
      origin: origins.forRow(ref, path),
    }));
    this.files = new FileActions(index, origins);
    this.exports = new ExportJob(index);
    if (!scan) return;

    this.pollVolume();
    link?.listeners.add(index.announce);
    scan.onChange = () =>
      this.updates.request(scan.reconciler.scheduler.isIdle ? 0 : BUSY_UPDATE_DELAY_MS);
    if (!localScanOf(source)) return;

    this.diskFeatures = {
      scan,
      removal: new RemovalJob(index, scan, trashCan, journal),
      space: new SpaceQueries(index, scan, isConfined),
      duplicates: new DuplicatesJob(index, scan, hashCache),
    };
  }

  /** Throws for a stored scan, and for a folder on a server. */
  get onDisk(): DiskFeatures {
    if (this.diskFeatures) return this.diskFeatures;
    const what = this.info.server ? 'A folder on a server' : 'A stored scan';
    throw new DirscopeError('EROFS', `${what} allows no file actions.`);
  }

  /** Also throws under `dirscope serve`, which is read-only. */
  get writable(): DiskFeatures & { desktop: DesktopActions } {
    const { onDisk } = this;
    const desktop = this.session.host.fileActions;
    if (!desktop) throw new DirscopeError('EROFS', 'This server is read-only.');
    return { ...onDisk, desktop };
  }

  /** Notes which folder the window shows. The status then has the volume that this one lies on. */
  show(root: string): void {
    const { index } = this;
    const { tree } = index;
    const mount = enclosingMount(tree, index.folderFor(root));
    const volumePath = absolutePath(tree.rootPath, tree.pathOf(mount));
    this.shownPath = absolutePath(tree.rootPath, root);
    if (volumePath === this.volumePath) return;

    this.volumePath = volumePath;
    this.pollVolume();
    // The window is about to get a status without a volume, so the next one is news in any case.
    this.lastSent = '';
  }

  /** In the background it sends no status and looks for no changes. A scan or a job still runs to its end. */
  setInBackground(isInBackground: boolean): void {
    if (isInBackground === this.isInBackground) return;
    this.isInBackground = isInBackground;
    this.index.live?.setPaused(isInBackground);

    const latest = this.volume?.latest;
    this.pollVolume();
    if (this.volume) this.volume.latest = latest;
    this.lastSent = '';
    this.updates.request();
  }

  status(): Status {
    const { index, history, diskFeatures } = this;
    updateTotals(index.tree);
    return {
      ...this.meter.read(),
      sourceId: this.info.id,
      treeVersion: index.version,
      asOf: index.live?.asOf,
      cannotWatch: index.live?.cannotWatch,
      export: this.exports.progress,
      removal: diskFeatures?.removal.progress,
      duplicates: diskFeatures?.duplicates.status,
      volume: this.volume?.latest,
      linkProblem: index.source.scan?.root.link?.problem,
      baseline: history.baseline?.info,
      hasLastVisit: history.hasLastVisit,
      reportsNoBlocks: !index.isMeasuring && reportsNoBlocks(index.tree),
    };
  }

  /** Takes work that changes the totals. Afterwards the volume is measured, and the visit saved, again. */
  async changing<Result>(work: Result | Promise<Result>): Promise<Result> {
    const result = await work;
    this.volume?.request();
    void this.history.saveWhenFinished();
    return result;
  }

  close(): void {
    this.index.source.scan?.root.link?.listeners.delete(this.index.announce);
    this.index.close();
    this.updates.close();
    this.volume?.close();
  }

  private pollVolume(): void {
    const { index, volumePath } = this;
    const root = index.source.scan?.root;
    this.volume?.close();
    this.volume =
      root &&
      new VolumePoll(
        () => sharedVolumeBelow(root, index.source.roots ?? [], volumePath),
        index.announce,
      );
    if (this.isInBackground) this.volume?.close();
  }

  /** Returns the cost, without the time that it spent giving way. */
  private async update(): Promise<number> {
    if (this.isInBackground) {
      this.index.requestCleanup();
      return 0;
    }

    // During a scan the tree changes between any two slices.
    if (!this.index.isMeasuring) await updateRepeatedBytesInSlices(this.index.tree);

    const started = clock.now();
    if (!this.index.signal.aborted && !this.isInBackground) this.sendStatus();
    return clock.now() - started;
  }

  /** A re-check that finds nothing new does not wake the window. */
  private sendStatus(): void {
    const status = this.status();
    const text = JSON.stringify({
      ...status,
      asOf: status.asOf && Math.floor(status.asOf / 60_000),
    });
    if (text === this.lastSent) return;

    this.lastSent = text;
    this.session.client.changed(status);
    this.volume?.request();
    this.index.requestCleanup();
  }
}
