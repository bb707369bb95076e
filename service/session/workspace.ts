import { randomUUID } from 'node:crypto';
import { availableParallelism } from 'node:os';
import { Flag } from '../../shared/batch';
import type { Client, ExportProgress, SourceInfo, Status } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';
import { absolutePath, namesIn } from '../../shared/paths';
import { Watcher } from '../scan/watcher';
import type { Source } from '../source';
import { State } from '../tree/folder-table';
import { updateTotals } from '../tree/totals';
import { type EntryRef, NO_FOLDER, ROOT, type Tree } from '../tree/tree';
import { Expansion, type OpenFolder } from '../view/expansion';
import { StatusMeter } from './status';
import { Throttle } from './throttle';

const UPDATE_INTERVAL_MS = 100;

/** Drawing an update takes the processor from the walk, which tells when there are few cores. */
const WALK_UPDATE_INTERVAL_MS = Math.max(UPDATE_INTERVAL_MS, 500 / availableParallelism());

/** One open source, as one window has it: what is expanded, and the beat of its updates. */
export class Workspace {
  readonly tree: Tree;
  readonly info: SourceInfo;
  readonly expansion = new Expansion();
  readonly watcher: Watcher | undefined;
  exportProgress: ExportProgress | undefined;
  hasLastVisit = false;

  private readonly lifetime = new AbortController();
  private readonly meter: StatusMeter;
  private readonly updates: Throttle;

  constructor(
    readonly source: Source,
    readonly client: Client,
  ) {
    this.tree = source.tree;
    const { location, stored } = source;
    this.info = { id: randomUUID(), location, rootPath: source.tree.rootPath, stored };
    this.watcher = source.scan && new Watcher(source.scan);
    this.meter = new StatusMeter(source);
    this.updates = new Throttle(() => client.changed(this.status()));
    if (source.scan) source.scan.onChange = () => this.announceScan();
  }

  /** Aborted when the workspace closes. */
  get signal(): AbortSignal {
    return this.lifetime.signal;
  }

  /** Goes up when any row may have changed. */
  get version(): number {
    return this.tree.version + this.expansion.version;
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
      treeVersion: this.tree.version,
      export: this.exportProgress,
      baseline: this.tree.baseline?.info,
      hasLastVisit: this.hasLastVisit,
    };
  }

  /** Tells the window, soon, that something has changed. */
  announce(): void {
    this.updates.request(UPDATE_INTERVAL_MS);
  }

  /** Reads the folders on the way to a path that are still unread. Returns it, or NO_FOLDER. */
  async reach(path: string): Promise<number> {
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
    return (await this.reach(path)) === NO_FOLDER ? '' : path;
  }

  /** Measures a folder again, and goes on with the rest if the walk was stopped. */
  async refresh(path: string): Promise<void> {
    this.source.scan?.start();
    await this.source.scan?.refresh(this.folderFor(path));
  }

  entry(path: string): EntryRef {
    const ref = this.tree.find(path);
    if (ref) return ref;

    const absolute = absolutePath(this.tree.rootPath, path);
    throw new DirscopeError('ENOENT', `${printable(absolute)} is no longer there.`, absolute);
  }

  /** The folder at a path, or for another kind of entry the folder that holds it. */
  folderFor(path: string): number {
    const { folder, parent } = this.entry(path);
    return folder === NO_FOLDER ? parent : folder;
  }

  close(): void {
    this.lifetime.abort(new DirscopeError('ECANCELED', 'Another folder was opened.'));
    this.updates.close();
    this.watcher?.close();
    this.source.scan?.close();
  }

  private announceScan(): void {
    this.updates.request(this.isMeasuring ? WALK_UPDATE_INTERVAL_MS : UPDATE_INTERVAL_MS);
  }

  private async read(folder: number): Promise<void> {
    if (this.tree.has(folder, State.Gone)) return;

    const { batch, at } = this.tree.entryOf(folder);
    if ((batch.flags[at] & Flag.Excluded) === 0) await this.source.scan?.read(folder);
    this.signal.throwIfAborted();
  }
}
