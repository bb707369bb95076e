import type { HeldRoot } from '../../native/held-root';
import { type OnceOptions, readOnce } from '../../native/read-once';
import type { ReadResult } from '../../native/reader';
import { Flag, itemsAt } from '../../shared/batch';
import type { ScanRules } from '../../shared/entry';
import { errorNumber, OUT_OF_TIME } from '../../shared/errors';
import { State } from '../tree/folder-table';
import { updateTotals } from '../tree/totals';
import { EMPTY_LISTING, ROOT, Tree } from '../tree/tree';
import { Marker } from './marker';
import { Walk, type WalkOptions } from './walk';

/**
 * A large folder that the walk has begun is not begun again when someone opens it. But the walk
 * has a low priority, so on a busy machine it is not waited for any longer than this.
 */
const MAX_WAIT_FOR_WALK_MS = 500;

const UNMOUNTED = { ...EMPTY_LISTING, error: errorNumber('ENOTCONN') };

/** Folders and their totals; every entry as well; and also what each link points to. */
export type Detail = 'folders' | 'entries' | 'targets';

export interface ScanOptions extends ScanRules {
  threads?: number;
  /** Walk at a low priority, to leave the processor to a window. */
  background?: boolean;
  stallTimeout?: number;
  /** What the tree will be asked for. Less is quicker and smaller. By default, everything. */
  detail?: Detail;
}

function walkOptionsFor(options: ScanOptions): WalkOptions {
  const { threads, background = false, stallTimeout, exclude, detail = 'targets' } = options;
  return {
    background,
    stallTimeout,
    targets: detail === 'targets',
    // An exclusion has to see each name, and what it matches must not be read.
    summed: detail === 'folders' && exclude.length === 0,
    readsAhead: exclude.length === 0,
    ...(threads && { threads }),
  };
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
  private readonly walk: Walk;
  private readonly reads = new Map<number, Promise<void>>();
  private readonly lifetime = new AbortController();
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
    this.walk = new Walk(this.tree, root.handle, walkOptionsFor(options), {
      onListing: (folder, result) => this.store(folder, result),
      onProgress: () => this.advance(),
    });
    this.walk.add(ROOT);
  }

  /** Whether some folder still waits for the walk, running or stopped. */
  get hasWork(): boolean {
    return this.walk.hasWork;
  }

  get stalledCount(): number {
    return this.walk.stalled.size;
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
    this.walk.stop();
  }

  /** Stops for good, and marks every folder that was not reached as timed out. */
  expire(): void {
    this.stop();
    for (const folder of this.walk.abandon())
      this.tree.setListing(folder, EMPTY_LISTING, OUT_OF_TIME);
    this.advance();
  }

  close(): void {
    this.onChange = () => {};
    this.lifetime.abort();
    this.stop();
    this.root.handle.close();
  }

  /** Resolves when the walk has nothing left to do, or has been stopped. Totals are then settled. */
  async whenIdle(): Promise<void> {
    if (this.hasWork && !this.isStopped) await new Promise<void>((done) => this.waiters.push(done));
    updateTotals(this.tree);
  }

  /** Reads one folder now, ahead of the walk. Resolves once the tree has its listing or its error. */
  read(folder: number): Promise<void> {
    return this.oneAtATime(folder, async () => {
      const walking = this.walk.join(folder, MAX_WAIT_FOR_WALK_MS);
      await walking;
      if (!walking || this.tree.has(folder, State.NeedsRead)) await this.readNow(folder);
    });
  }

  /** Reads one folder after this call, even if a read of it is already under way. */
  async readAgain(folder: number): Promise<void> {
    await this.reads.get(folder);
    if (!this.tree.has(folder, State.Gone))
      await this.oneAtATime(folder, () => this.readNow(folder));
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
      if (this.tree.has(below, State.Listed)) this.tree.mark(below, State.NeedsRead);
    }
    this.want(folder);
  }

  /** Has the walk read one folder, again or for the first time. */
  want(folder: number): void {
    this.tree.mark(folder, State.NeedsRead);
    this.walk.add(folder);
    this.advance();
  }

  /** Moves these folders, and all below them, to the front of the walk. */
  prefer(folders: readonly number[]): void {
    this.walk.prefer(folders);
  }

  private oneAtATime(folder: number, read: () => Promise<void>): Promise<void> {
    const reading = this.reads.get(folder) ?? read().finally(() => this.reads.delete(folder));
    this.reads.set(folder, reading);
    return reading;
  }

  private async readNow(folder: number): Promise<void> {
    const onStalled = (): void => {
      this.tree.mark(folder, State.Stalled);
      // It is the walk that counts what is not responding.
      this.walk.takeBack(folder);
      this.advance();
    };

    this.walk.keepOff(folder);
    const [listing] = await Promise.all([
      this.readAlone(this.tree.pathOf(folder), { onStalled }),
      this.readOwn(folder),
    ]).finally(() => this.walk.takeBack(folder));

    if (listing && !this.tree.has(folder, State.Gone)) {
      this.store(folder, listing);
      this.walk.addSubfolders(folder);
    }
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

  private store(folder: number, read: ReadResult): void {
    const { tree } = this;
    const result = folder === ROOT && this.isUnmounted ? UNMOUNTED : read;
    this.marker.mark(result, () => tree.pathOf(folder), this.flagsOf(folder));
    tree.setListing(folder, result, result.error);
    for (let at = result.start; at < result.end; at++)
      this.entriesRead += itemsAt(result.batch, at);
  }

  /** Tops up the walk's requests, and tells whoever listens. */
  private advance(): void {
    if (this.isRunning && !this.delay) this.walk.topUp();
    if (this.isStopped || !this.hasWork) for (const done of this.waiters.splice(0)) done();
    this.onChange();
  }

  private flagsOf(folder: number): number {
    const { batch, at } = this.tree.entryOf(folder);
    return batch.flags[at];
  }
}
