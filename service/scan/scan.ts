import type { HeldRoot } from '../../native/held-root';
import { type OnceOptions, readOnce } from '../../native/read-once';
import { Reader, type ReadResult } from '../../native/reader';
import { Requests } from '../../native/requests';
import { Flag } from '../../shared/batch';
import type { ScanRules } from '../../shared/entry';
import { errorNumber, OUT_OF_TIME } from '../../shared/errors';
import { State } from '../tree/folder-table';
import { isFinished, settle } from '../tree/totals';
import { EMPTY_LISTING, ROOT, TOP, Tree } from '../tree/tree';
import { BytePath } from './byte-path';
import { Frontier } from './frontier';
import { Marker } from './marker';

/** Enough to keep the threads fed between two batches; few enough for a new priority to tell. */
const MOST_REQUESTED = 768;

const UNMOUNTED = { ...EMPTY_LISTING, error: errorNumber('ENOTCONN') };

export interface ScanOptions extends ScanRules {
  threads?: number;
  /** Walk at a low priority, to leave the processor to a window. */
  background?: boolean;
  stallTimeout?: number;
  /** False saves a system call for each link, where nothing will show what it points to. */
  targets?: boolean;
}

/**
 * Fills a tree from the disk, on two lanes: a walk in the background, and single reads for
 * folders that someone is waiting to see. It starts stopped.
 */
export class Scan {
  readonly tree: Tree;
  entriesRead = 0;
  /** Called after every change to the tree. */
  onChange: () => void = () => {};

  private readonly marker: Marker;
  private readonly path: BytePath;
  private readonly requests = new Requests();
  private readonly frontier = new Frontier();
  private readonly requested = new Set<number>();
  private readonly reads = new Map<number, Promise<void>>();
  private readonly lifetime = new AbortController();
  private stalled: ReadonlySet<number> = new Set();
  private preferred: ReadonlySet<number> = new Set();
  /** Exists only while there is work, since it holds the root open. */
  private walker: Reader | undefined;
  private isRunning = false;
  private delay: NodeJS.Timeout | undefined;
  private isUnmounted = false;
  private waiters: (() => void)[] = [];

  /** Takes over the root, and closes it with `close`. */
  constructor(
    readonly root: HeldRoot,
    readonly options: ScanOptions,
  ) {
    this.marker = new Marker(root.path, options);
    this.marker.markRoot(root.self);
    this.tree = new Tree(root.path, root.self);
    this.path = new BytePath(this.tree);
    this.frontier.push(ROOT);
  }

  /** Whether some folder still waits for the walk, running or stopped. */
  get hasWork(): boolean {
    return this.frontier.length > 0 || this.requested.size > 0;
  }

  get stalledCount(): number {
    return this.stalled.size;
  }

  get isStopped(): boolean {
    return !this.isRunning;
  }

  /** With a delay, the scan counts as running at once, but leaves the processor alone for a moment. */
  start(delayMs = 0): void {
    this.lifetime.signal.throwIfAborted();
    this.isRunning = true;
    clearTimeout(this.delay);
    this.delay =
      delayMs > 0 ? setTimeout(() => this.isRunning && this.start(), delayMs) : undefined;
    this.advance();
  }

  /** Stops the walk where it is. Folders can still be read one by one, and `start` goes on. */
  stop(): void {
    this.isRunning = false;
    this.dismissWalker();

    for (const folder of this.requested) this.frontier.push(folder);
    this.requested.clear();
    this.noteStalled(new Set());
  }

  /** Stops for good, and marks every folder that was not reached as timed out. */
  expire(): void {
    this.stop();
    for (let folder = this.frontier.pop(); folder !== undefined; folder = this.frontier.pop()) {
      if (this.isWanted(folder)) this.tree.setListing(folder, EMPTY_LISTING, OUT_OF_TIME);
    }
    this.advance();
  }

  close(): void {
    this.onChange = () => {};
    this.lifetime.abort();
    this.stop();
    this.root.handle.close();
  }

  /** Resolves when the walk has nothing left to do, or has been stopped. Totals are then settled. */
  async rested(): Promise<void> {
    if (this.hasWork && !this.isStopped) await new Promise<void>((done) => this.waiters.push(done));
    settle(this.tree);
  }

  /** Reads one folder now, ahead of the walk. Resolves once the tree has its listing or its error. */
  read(folder: number): Promise<void> {
    const reading = this.reads.get(folder) ?? this.readNow(folder);
    this.reads.set(folder, reading);
    return reading;
  }

  /** Reads one folder after this call, even if a read of it is already under way. */
  async readAgain(folder: number): Promise<void> {
    await this.reads.get(folder);
    if (!this.tree.has(folder, State.Gone)) await this.read(folder);
  }

  /** What is at a path now. Nothing once the scan has been closed. */
  describe(path: string): Promise<ReadResult | undefined> {
    return this.readAlone(path, { self: true, created: true });
  }

  /**
   * Takes a folder's own time and blocks from the disk. They otherwise come only with its parent's
   * listing. False if it did not answer.
   */
  async readOwn(folder: number): Promise<boolean> {
    const { tree } = this;
    const self = await this.describe(tree.pathOf(folder));
    if (!self || self.error || tree.has(folder, State.Gone)) return false;
    if (this.flagsOf(folder) & Flag.Pseudo) return false;

    if (folder === ROOT) {
      // What an unmounted drive leaves behind is an ordinary folder of another device.
      const { batch, start } = this.root.self;
      const isMount = (self.batch.flags[self.start] & Flag.Mount) !== 0;
      this.isUnmounted = !isMount && self.batch.devices[self.start] !== batch.devices[start];
    }
    tree.setOwn(folder, self.batch, self.start);
    this.onChange();
    return true;
  }

  /** Measures a folder again, from the disk as it is mounted now. */
  async refresh(folder: number): Promise<void> {
    this.marker.rereadMounts();
    this.wantSubtree(folder);
    await this.readOwn(folder);
  }

  /** Walks a subtree again. Until a folder's turn comes, it keeps its listing, marked as old. */
  wantSubtree(folder: number): void {
    if (this.tree.has(folder, State.Gone) || this.flagsOf(folder) & Flag.Excluded) return;

    for (const below of this.tree.subtree(folder)) {
      if (this.tree.has(below, State.Listed)) this.tree.mark(below, State.Wanted);
    }
    this.want(folder);
  }

  /** Has the walk read one folder, again or for the first time. */
  want(folder: number): void {
    this.tree.mark(folder, State.Wanted);
    this.frontier.push(folder);
    this.advance();
  }

  /** Moves these folders, and all below them, to the front of the walk. */
  prefer(folders: readonly number[]): void {
    const isDue = (folder: number): boolean => !isFinished(this.tree, folder);
    const due = new Set(folders.filter(isDue));
    const before = [...this.preferred].filter(isDue);
    if (before.length === due.size && before.every((folder) => due.has(folder))) return;

    this.preferred = due;
    this.frontier.prefer((folder) => {
      const { parent } = this.tree.table;
      for (let step = folder; step !== TOP; step = parent[step]) if (due.has(step)) return true;
      return false;
    });
  }

  private async readNow(folder: number): Promise<void> {
    const onStalled = (): void => {
      this.tree.mark(folder, State.Stalled);
      this.onChange();
    };

    const [listing] = await Promise.all([
      this.readAlone(this.tree.pathOf(folder), { onStalled }),
      this.readOwn(folder),
    ]).finally(() => this.reads.delete(folder));
    if (!listing || this.tree.has(folder, State.Gone)) return;

    this.store(folder, listing);
    this.advance();
  }

  /** Gives nothing once the scan has been closed. */
  private async readAlone(path: string, options: OnceOptions): Promise<ReadResult | undefined> {
    const { signal } = this.lifetime;
    const asked = { ...options, signal, stallTimeout: this.options.stallTimeout };
    try {
      return await readOnce(this.root.handle, path, asked);
    } catch (error) {
      if (signal.aborted) return undefined;
      throw error;
    }
  }

  private receive(results: readonly ReadResult[]): void {
    for (const result of results) {
      this.requested.delete(result.ticket);
      // If it is no longer wanted, a single read got there first, or the folder is gone.
      if (this.isWanted(result.ticket)) this.store(result.ticket, result);
    }
    this.advance();
  }

  private store(folder: number, read: ReadResult): void {
    const { tree } = this;
    const result = folder === ROOT && this.isUnmounted ? UNMOUNTED : read;
    this.marker.mark(result, () => tree.pathOf(folder), this.flagsOf(folder));
    tree.setListing(folder, result, result.error);
    this.entriesRead += result.end - result.start;

    for (let slot = tree.table.subfolderCount[folder] - 1; slot >= 0; slot--) {
      const subfolder = tree.subfolderAt(folder, slot);
      if (this.isWanted(subfolder)) this.frontier.push(subfolder);
    }
  }

  /** Tops up the walk's requests, and tells whoever listens. */
  private advance(): void {
    const { requests, path } = this;
    const room = this.isRunning && !this.delay ? MOST_REQUESTED - (this.walker?.busy ?? 0) : 0;

    while (requests.length < room) {
      const folder = this.frontier.pop();
      if (folder === undefined) break;
      if (!this.isWanted(folder) || this.requested.has(folder)) continue;

      const { batch, at } = this.tree.entryOf(folder);
      const length = path.moveTo(folder);
      requests.add(folder, batch.devices[at], path.bytes, length);
      this.requested.add(folder);
    }
    if (requests.length > 0) this.hireWalker().read(requests);
    requests.clear();
    if (!this.hasWork) this.dismissWalker();

    if (this.isStopped || !this.hasWork) for (const done of this.waiters.splice(0)) done();
    this.onChange();
  }

  private hireWalker(): Reader {
    const { threads, background = false, stallTimeout, targets = true } = this.options;
    this.walker ??= new Reader(
      this.root.handle,
      { background, stallTimeout, targets, ...(threads && { threads }) },
      {
        onResults: (results) => this.receive(results),
        onStalled: (folders) => this.noteStalled(folders),
      },
    );
    return this.walker;
  }

  private dismissWalker(): void {
    this.walker?.close();
    this.walker = undefined;
  }

  private noteStalled(folders: ReadonlySet<number>): void {
    for (const folder of this.stalled) this.tree.unmark(folder, State.Stalled);
    for (const folder of folders) this.tree.mark(folder, State.Stalled);
    this.stalled = folders;
    this.advance();
  }

  private isWanted(folder: number): boolean {
    return this.tree.has(folder, State.Wanted);
  }

  private flagsOf(folder: number): number {
    const { batch, at } = this.tree.entryOf(folder);
    return batch.flags[at];
  }
}
