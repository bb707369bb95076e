import { once } from 'node:events';
import { DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';
import { absolutePath, ancestorsOf, namesIn } from '../../shared/paths';
import { Activity } from '../jobs/activity';
import { background } from '../jobs/background';
import type { JobOwner } from '../jobs/job';
import { LiveUpdates } from './live/live-updates';
import type { Source } from './source';
import { State } from './tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER, ROOT } from './tree/ids';
import { updateTotals } from './tree/totals';
import type { Tree } from './tree/tree';

const CLEANUP_PACE = { share: 0.02, minWaitMs: 500 };

/** A source while a window has it open: its tree, kept true and read on demand. Features work on this. */
export class LiveIndex implements JobOwner {
  readonly tree: Tree;
  /** For a folder on disk. */
  readonly live: LiveUpdates | undefined;
  readonly activity = new Activity();

  private readonly lifetime = new AbortController();
  private readonly cleanup = background.throttle(() => this.freeMemory(), CLEANUP_PACE);
  /** Counts the changes to answers that the tree's own version does not show. */
  private answersVersion = 0;

  constructor(
    readonly source: Source,
    readonly announce: () => void,
  ) {
    this.tree = source.tree;
    this.live = source.scan && new LiveUpdates(source.scan);
  }

  /** Aborted when it closes. */
  get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  /** Goes up when any answer about the tree may have changed. */
  get version(): number {
    return this.tree.version + this.answersVersion;
  }

  get isMeasuring(): boolean {
    const { scan } = this.source;
    return scan?.hasWork === true && !scan.isStopped;
  }

  /** Has the window ask for its rows and answers again, although the tree is as it was. */
  outdateAnswers(): void {
    this.answersVersion++;
    this.announce();
  }

  /** Reads a folder that the user is waiting for, unless it has a listing. */
  async ensureListed(folder: FolderId): Promise<void> {
    if (this.tree.has(folder, State.Listed)) return;
    await this.source.scan?.read(folder, 'opened');
    this.signal.throwIfAborted();
  }

  /** Reads the folders on the way to a path that are still unread. Returns it, or NO_FOLDER. */
  async readPathTo(path: string): Promise<FolderId> {
    let folder = ROOT;
    for (const name of namesIn(path)) {
      if (!this.tree.has(folder, State.Listed)) await this.ensureListed(folder);
      folder = this.tree.subfolderNamed(folder, name);
      if (folder === NO_FOLDER) break;
    }
    return folder;
  }

  /** The path if it is a folder, and otherwise the nearest folder above it. */
  async nearestFolder(path = ''): Promise<string> {
    if ((await this.readPathTo(path)) !== NO_FOLDER) return path;
    return ancestorsOf(path).findLast((above) => this.tree.folderAt(above) !== NO_FOLDER) ?? '';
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

  /** Starts a stopped scan, and waits for its end. Pressing Stop meanwhile is a cancellation. */
  async whenMeasured(signal: AbortSignal): Promise<void> {
    signal.throwIfAborted();
    const { scan } = this.source;
    if (!scan) return;

    scan.start();
    await Promise.race([scan.whenIdle(), once(signal, 'abort')]);
    signal.throwIfAborted();
    if (scan.isStopped) throw new DirscopeError('ECANCELED', 'The scan was stopped.');
  }

  /** Call after a change. Once the scan is over, memory that the change has left unused is given back. */
  requestCleanup(): void {
    if (this.source.scan && !this.isMeasuring) this.cleanup.request(CLEANUP_PACE.minWaitMs);
  }

  close(): void {
    this.lifetime.abort(new DirscopeError('ECANCELED', 'Another folder was opened.'));
    this.cleanup.close();
    this.source.scan?.close();
    this.live?.close();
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
