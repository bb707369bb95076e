import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import type { Client, ExportProgress, SourceInfo, Status } from '../../shared/contract';
import type { DuplicatesProgress } from '../../shared/duplicates';
import { DirscopeError } from '../../shared/errors';
import type { RemovalProgress } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { Throttle } from '../../shared/pacing';
import { absolutePath, namesIn } from '../../shared/paths';
import type { Baseline } from '../history/changes/baseline';
import { LiveUpdates } from '../index/live/live-updates';
import { reportsNoBlocks } from '../query/no-blocks';
import type { Source } from '../formats/open-source';
import { State } from '../index/tree/folder-table';
import type { FolderId } from '../index/tree/ids';
import { type EntryRef, NO_FOLDER, ROOT } from '../index/tree/ids';
import { updateTotals } from '../index/tree/totals';
import type { Tree } from '../index/tree/tree';
import { Expansion, type OpenFolder } from '../query/rows/expansion';
import type { Activity } from '../jobs/activity';
import { StatusMeter } from './status';
import { VolumePoll } from '../advice/space/volume-poll';

const UPDATE_PACE = { share: 0.1, minWaitMs: 100 };
const CLEANUP_PACE = { share: 0.02, minWaitMs: 500 };

/**
 * While folders are being read, an update waits this long. Drawing it takes the processor from the
 * scan when there are few cores, and a small change is better shown whole than half read.
 */
const BUSY_UPDATE_DELAY_MS = Math.max(100, 500 / availableParallelism());

/** One open source, as one window has it: what is expanded, and when the window is told of changes. */
export class Workspace {
  readonly tree: Tree;
  readonly info: SourceInfo;
  readonly expansion = new Expansion();
  /** For a folder on disk. */
  readonly live: LiveUpdates | undefined;
  readonly volume: VolumePoll | undefined;
  /** What the tree is being compared with. */
  baseline: Baseline | undefined;
  exportProgress: ExportProgress | undefined;
  removalProgress: RemovalProgress | undefined;
  duplicatesProgress: DuplicatesProgress | undefined;
  hasLastVisit = false;

  private readonly lifetime = new AbortController();
  private readonly meter: StatusMeter;
  private readonly updates = new Throttle(() => this.sendStatus(), UPDATE_PACE);
  private readonly cleanup = new Throttle(() => this.freeMemory(), CLEANUP_PACE);
  /** Counts the changes to answers that the tree's own version does not show. */
  private answersVersion = 0;
  private lastSent = '';

  constructor(
    readonly source: Source,
    readonly client: Client,
    readonly activity: Activity,
  ) {
    const { location, stored, scan, tree } = source;
    this.tree = tree;
    this.info = { id: randomUUID(), location, rootPath: tree.rootPath, stored };
    this.meter = new StatusMeter(source);
    if (!scan) return;

    this.live = new LiveUpdates(scan);
    this.volume = new VolumePoll(tree.rootPath, () => this.announce());
    scan.onChange = () =>
      this.updates.request(scan.reconciler.scheduler.isIdle ? 0 : BUSY_UPDATE_DELAY_MS);
  }

  /** Aborted when the workspace closes. */
  get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  /** Goes up when any row may have changed. */
  get version(): number {
    return this.treeVersion + this.expansion.version;
  }

  /** Goes up when any answer about the tree may have changed. */
  get treeVersion(): number {
    return this.tree.version + this.answersVersion;
  }

  get isMeasuring(): boolean {
    const { scan } = this.source;
    return scan?.hasWork === true && !scan.isStopped;
  }

  status(): Status {
    updateTotals(this.tree);
    return {
      ...this.meter.read(),
      sourceId: this.info.id,
      version: this.version,
      treeVersion: this.treeVersion,
      asOf: this.live?.asOf,
      export: this.exportProgress,
      removal: this.removalProgress,
      duplicates: this.duplicatesProgress,
      volume: this.volume?.latest,
      baseline: this.baseline?.info,
      hasLastVisit: this.hasLastVisit,
      reportsNoBlocks: !this.isMeasuring && reportsNoBlocks(this.tree),
    };
  }

  /** Tells the window, soon, that something has changed. */
  announce(): void {
    this.updates.request();
  }

  /** Has the window ask for its rows and answers again, although the tree is as it was. */
  outdateAnswers(): void {
    this.answersVersion++;
    this.announce();
  }

  /** Reads the folders on the way to a path that are still unread. Returns it, or NO_FOLDER. */
  async readPathTo(path: string): Promise<FolderId> {
    let folder = ROOT;
    for (const name of namesIn(path)) {
      if (!this.tree.has(folder, State.Listed)) await this.read(folder);
      folder = this.tree.subfolderNamed(folder, name);
      if (folder === NO_FOLDER) break;
    }
    return folder;
  }

  /** Reads a folder that is coming into view, and the expanded ones within it, if they are unread. */
  async load(open: OpenFolder): Promise<void> {
    if (open.folder === NO_FOLDER) return;

    await (this.tree.has(open.folder, State.Listed) ? undefined : this.read(open.folder));
    await Promise.all(this.expansion.within(this.tree, open).map((inner) => this.load(inner)));
  }

  /** The path if it is a folder, and otherwise the root. */
  async rootOr(path = ''): Promise<string> {
    return (await this.readPathTo(path)) === NO_FOLDER ? '' : path;
  }

  /** Measures a folder again, and goes on with the rest if the walk was stopped. */
  refresh(path: string): void {
    const folder = this.folderFor(path);
    this.source.scan?.refresh(folder);
    this.live?.noteRefresh(folder);
    updateTotals(this.tree);
    this.announce();
  }

  entry(path: string): EntryRef {
    const ref = this.tree.find(path);
    if (ref) return ref;

    const absolute = absolutePath(this.tree.rootPath, path);
    throw new DirscopeError('ENOENT', `${printable(absolute)} is no longer there.`, absolute);
  }

  /** The folder at a path, or for another kind of entry the folder that holds it. */
  folderFor(path: string): FolderId {
    const { folder, parent } = this.entry(path);
    return folder === NO_FOLDER ? parent : folder;
  }

  close(): void {
    this.lifetime.abort(new DirscopeError('ECANCELED', 'Another folder was opened.'));
    this.updates.close();
    this.cleanup.close();
    this.source.scan?.close();
    this.live?.close();
    this.volume?.close();
  }

  private async read(folder: FolderId): Promise<void> {
    await this.source.scan?.read(folder, 'opened');
    this.signal.throwIfAborted();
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
    this.client.changed(status);
    this.volume?.request();
    if (this.source.scan && !this.isMeasuring) this.cleanup.request(CLEANUP_PACE.minWaitMs);
  }

  /** Gives back what removed folders and replaced listings have left behind. */
  private freeMemory(): void {
    const { tree, source } = this;
    if (tree.compact()) this.cleanup.request();

    // A query that is under way may still hold the id of a removed folder.
    this.activity.whenIdle(() => {
      updateTotals(tree);
      tree.reclaim((folder) => source.scan?.reconciler.scheduler.isInFlight(folder) ?? false);
    });
  }
}
