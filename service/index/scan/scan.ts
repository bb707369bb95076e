import type { OpenRoot } from '../../../native/backends/open-root';
import { MountMap } from '../../../native/engine/mounts';
import { readOnce } from '../../../native/engine/read-once';
import type { ReaderOptions, ReadResult } from '../../../native/engine/reader';
import { EntryClassifier } from '../../../native/engine/rules';
import type { ScanRules } from '../../../shared/entry';
import { errorNumber, OUT_OF_TIME } from '../../../shared/errors';
import { parentPath } from '../../../shared/paths';
import { State } from '../tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT } from '../tree/ids';
import { updateTotals } from '../tree/totals';
import { EMPTY_LISTING, Tree } from '../tree/tree';
import { ChosenFolders } from './chosen-folders';
import { DriveTable, isWholeDrive } from './drive-table';
import { Exclusions } from './exclusions';
import type { Reason } from './invalidation';
import { Reconciler } from './reconciler';
import type { ChosenRoot } from './repeated-roots';

const DISCONNECTED = errorNumber('ENOTCONN');

/** Folders and their totals; every entry as well; and also what each link points to. */
export type Detail = 'folders' | 'entries' | 'targets';

export interface ScanOptions extends ScanRules {
  threads?: number;
  /** Read at a low priority, to leave the processor to a window. */
  background?: boolean;
  stallTimeout?: number;
  /** What the tree will be asked for. Less is quicker and smaller. By default, everything. */
  detail?: Detail;
}

function readerOptionsFor(options: ScanOptions, { prefilter }: Exclusions): ReaderOptions {
  const { threads, background = false, stallTimeout, detail = 'targets' } = options;
  return {
    background,
    stallTimeout,
    targets: detail === 'targets',
    summed: detail === 'folders',
    prefilter,
    ...(threads && { threads }),
  };
}

/** A folder on disk and its tree, with the controls for measuring it. It starts stopped. */
export class Scan {
  readonly tree: Tree;
  readonly reconciler: Reconciler;
  readonly exclusions: Exclusions;
  /** For a whole drive on Windows. */
  readonly driveTable: DriveTable | undefined;
  /** Called whenever the tree may have changed. */
  onChange: () => void = () => {};
  isStopped = true;

  private readonly classifier: EntryClassifier;
  private readonly chosen: ChosenFolders | undefined;
  private readonly lifetime = new AbortController();
  private startTimer: NodeJS.Timeout | undefined;
  private waiters: (() => void)[] = [];

  /** Takes over the root, and closes it with `close`. With `chosen`, only those folders below it count. */
  constructor(
    readonly root: OpenRoot,
    readonly options: ScanOptions,
    chosen?: readonly ChosenRoot[],
  ) {
    const { exclude, crossMounts } = options;
    this.exclusions = new Exclusions(
      exclude,
      root.path,
      chosen?.map(({ path }) => path),
    );
    const matcher = this.exclusions.matches;
    const rules = {
      excludeFolders: matcher,
      excludeFiles: matcher,
      crossMounts,
      isMeasuring: true,
      isPrefiltered: true,
    };
    this.classifier = new EntryClassifier(
      rules,
      new MountMap(root.pathOnServer ?? root.path, root.mounts),
    );
    this.classifier.classifyRoot(root.self);

    this.tree = new Tree(root.path, root.self);
    this.chosen = chosen && new ChosenFolders(this.tree, chosen, rules);
    this.reconciler = new Reconciler(
      this.tree,
      root,
      this.classifier,
      readerOptionsFor(options, this.exclusions),
      () => this.noteChange(),
      this.chosen,
    );
    if (isWholeDrive(root) && !this.tree.isPartial(ROOT))
      this.driveTable = new DriveTable(root, this.reconciler.scheduler);
    // A closed table never loads, but still tells the window that the drive is walked.
    if (options.alwaysWalk) this.driveTable?.close();
  }

  /** Whether some folder has yet to be measured, running or stopped. */
  get hasWork(): boolean {
    return this.tree.needsReadCount > 0;
  }

  get mounts(): MountMap {
    return this.classifier.mounts;
  }

  /** With a delay, the scan counts as running at once, but leaves the processor alone for a moment. */
  start(delayMs = 0): void {
    this.lifetime.signal.throwIfAborted();
    this.isStopped = false;

    clearTimeout(this.startTimer);
    if (delayMs > 0) this.startTimer = setTimeout(() => this.resume(), delayMs);
    else this.resume();
    this.onChange();
  }

  /** Stops measuring. Folders that are opened or have changed are still read, and `start` goes on. */
  stop(): void {
    if (!this.hasWork) return;

    this.isStopped = true;
    clearTimeout(this.startTimer);
    this.reconciler.scheduler.pause();
    this.driveTable?.close();
  }

  /** Stops for good, and marks every folder that was not reached as timed out. */
  expire(): void {
    const { tree } = this;
    this.reconciler.close();
    for (let folder = ROOT; folder < tree.table.length; folder++) {
      if (tree.has(folder, State.NeedsRead)) tree.setListing(folder, EMPTY_LISTING, OUT_OF_TIME);
    }
    this.noteChange();
  }

  close(): void {
    this.onChange = () => {};
    this.isStopped = true;
    this.lifetime.abort();
    clearTimeout(this.startTimer);
    this.reconciler.close();
    this.driveTable?.close();
    this.root.handle.close();
  }

  /** Resolves when all has been measured, or the scan is stopped. Totals are then up to date. */
  async whenIdle(): Promise<void> {
    if (this.hasWork && !this.isStopped) await new Promise<void>((done) => this.waiters.push(done));
    updateTotals(this.tree);
  }

  /** Invalidates a folder, and resolves once the tree has its listing or its error. */
  read(folder: FolderId, why: Reason): Promise<void> {
    this.reconciler.invalidate(folder, why);
    return this.reconciler.whenRead(folder);
  }

  /** Measures a folder again, from the disk as it is mounted now. It also ends a stop. */
  refresh(folder: FolderId): void {
    this.updateMounts();
    this.driveTable?.noteRefresh(folder);
    this.reconciler.invalidate(folder, 'refresh');
    this.start();
  }

  /** Makes a dropped link again, and reads the folders that it has failed on. All else stays as it was measured. */
  async reconnect(): Promise<void> {
    const { tree, reconciler } = this;
    await this.root.link?.reconnect(this.lifetime.signal);
    reconciler.scheduler.restart();

    for (let folder = ROOT; folder < tree.table.length; folder++) {
      if (tree.table.error[folder] === DISCONNECTED) reconciler.invalidate(folder, 'refresh');
    }
    this.start();
  }

  /** Invalidates the folders in which something has been mounted or unmounted. Watches miss that. */
  updateMounts(): void {
    const before = this.mounts;
    this.classifier.mounts = before.updated();
    if (this.mounts === before) return;
    this.chosen?.updateMounts();

    for (const point of before.differences(this.mounts)) {
      const folder = this.tree.folderAt(parentPath(point));
      if (folder !== NO_FOLDER) this.reconciler.invalidate(folder, 'changed');
    }
  }

  /** What is at a path now. Nothing once the scan has been closed. */
  async describe(path: string): Promise<ReadResult | undefined> {
    const { signal } = this.lifetime;
    const options = { self: true, created: true, signal, stallTimeout: this.options.stallTimeout };
    try {
      return await readOnce(this.root.handle, path, options);
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }

  /** While a drive's file table loads, only the root and the folders that are clicked are read. */
  private resume(): void {
    const { driveTable, reconciler } = this;
    const loaded = driveTable?.load();
    if (!driveTable?.isLoading) {
      reconciler.scheduler.resume();
      return;
    }

    reconciler.invalidate(ROOT, 'opened');
    void loaded?.then(() => {
      if (!this.isStopped && !driveTable.isLoading) reconciler.scheduler.resume();
      this.onChange();
    });
  }

  private noteChange(): void {
    if (!this.hasWork) this.driveTable?.close();

    // If clicks have read all that a stopped scan had left, resume it, so that re-checks can run.
    if (this.isStopped && !this.hasWork && !this.lifetime.signal.aborted) this.start();
    if (this.isStopped || !this.hasWork) for (const done of this.waiters.splice(0)) done();
    this.onChange();
  }
}
