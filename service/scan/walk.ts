import type { ReadRequest, RootHandle } from '../../native/backend';
import { Reader, type ReaderOptions, type ReadResult } from '../../native/reader';
import { Flag } from '../../shared/batch';
import { State } from '../tree/folder-table';
import { isFinished } from '../tree/totals';
import { NO_FOLDER, TOP, type Tree } from '../tree/tree';
import { Backlog } from './backlog';
import { Frontier } from './frontier';

export interface WalkOptions extends ReaderOptions {
  readsAhead: boolean;
}

export interface WalkEvents {
  /** A wanted folder has been read. */
  onListing(folder: number, result: ReadResult): void;
  /** Some folders have been read, or have stopped responding. */
  onProgress(): void;
}

/** The folder of a read that was made ahead. Its slot means something only in its parent's new listing. */
function folderAhead(
  tree: Tree,
  { parent, requestId }: ReadResult,
  takers: readonly number[],
): number {
  const above = takers[takers.length - parent];
  return above === NO_FOLDER ? NO_FOLDER : tree.subfolderAt(above, requestId);
}

/** A scan's background lane: the folders that wait, and those that the threads have been given. */
export class Walk {
  stalled: ReadonlySet<number> = new Set();

  private readonly frontier = new Frontier();
  private readonly joined = new Map<number, () => void>();
  /** Folders that single reads have in hand, and those of them whose turn has come meanwhile. */
  private readonly keptOff = new Set<number>();
  private readonly setAside = new Set<number>();
  private backlog = new Backlog();
  private unanswered = 0;
  private preferred: ReadonlySet<number> = new Set();
  /** Exists only while there is work, since it holds the root open. */
  private reader: Reader | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly root: RootHandle,
    private readonly options: WalkOptions,
    private readonly events: WalkEvents,
  ) {}

  get hasWork(): boolean {
    return this.frontier.length > 0 || this.unanswered > 0 || this.setAside.size > 0;
  }

  /** When its turn comes, a folder is read only if it is still wanted. */
  add(folder: number): void {
    this.frontier.push(folder);
  }

  addSubfolders(folder: number): void {
    for (let slot = this.tree.table.subfolderCount[folder] - 1; slot >= 0; slot--) {
      const subfolder = this.tree.subfolderAt(folder, slot);
      if (this.tree.has(subfolder, State.NeedsRead)) this.frontier.push(subfolder);
    }
  }

  /** Moves these folders, and all below them, to the front. */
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

  /** If a thread is in the midst of this folder, resolves when its answer is in, or after a time. */
  join(folder: number, mostMs: number): Promise<void> | undefined {
    if (!this.reader?.isReading(folder)) return undefined;

    return new Promise((resolve) => {
      const release = (): void => {
        clearTimeout(timer);
        this.joined.delete(folder);
        resolve();
      };
      const timer = setTimeout(release, mostMs);
      this.joined.set(folder, release);
    });
  }

  /** Leaves a folder to someone else, until `takeBack`. */
  keepOff(folder: number): void {
    this.keptOff.add(folder);
  }

  takeBack(folder: number): void {
    this.keptOff.delete(folder);
    if (this.setAside.delete(folder)) this.frontier.push(folder);
  }

  /** Gives the threads more of the waiting folders. */
  topUp(): void {
    const { tree, frontier } = this;
    const requests: ReadRequest[] = [];
    const room = this.backlog.size - (this.reader?.busy ?? 0);

    while (requests.length < room) {
      const folder = frontier.pop();
      if (folder === undefined) break;
      if (!tree.has(folder, State.NeedsRead) || tree.has(folder, State.Requested)) continue;
      if (this.keptOff.has(folder)) {
        this.setAside.add(folder);
        continue;
      }

      requests.push(this.requestFor(folder));
      tree.table.state[folder] |= State.Requested;
    }

    this.unanswered += requests.length;
    if (requests.length > 0) this.hireReader().read(requests);
    if (!this.hasWork) this.dismissReader();
  }

  /** Takes back what the threads were given. */
  stop(): void {
    this.dismissReader();

    const { state, length } = this.tree.table;
    for (let folder = 0; this.unanswered > 0 && folder < length; folder++) {
      if (state[folder] & State.Requested) this.frontier.push(folder);
      state[folder] &= ~State.Requested;
    }
    this.unanswered = 0;
    for (const folder of this.setAside) this.frontier.push(folder);
    this.setAside.clear();
    for (const release of this.joined.values()) release();
    this.noteStalled(new Set());
  }

  /** Stops, and hands over the folders that were not reached. */
  *abandon(): Generator<number> {
    this.stop();
    for (let folder = this.frontier.pop(); folder !== undefined; folder = this.frontier.pop()) {
      if (this.tree.has(folder, State.NeedsRead)) yield folder;
    }
  }

  private requestFor(folder: number): ReadRequest {
    const { batch, at } = this.tree.entryOf(folder);
    // In a pseudo file system, merely opening a folder can mount a drive.
    const readsAhead = this.options.readsAhead && (batch.flags[at] & Flag.Pseudo) === 0;
    return {
      requestId: folder,
      path: this.tree.pathOf(folder),
      device: batch.devices[at],
      readsAhead,
    };
  }

  private receive(results: readonly ReadResult[]): void {
    const { tree } = this;
    const unansweredBefore = this.unanswered;
    /** For each result, the folder that has taken it. */
    const takers: number[] = [];

    for (const result of results) {
      const folder =
        result.parent === 0 ? this.noteAnswer(result.requestId) : folderAhead(tree, result, takers);
      // If it is not wanted, it is left out, a single read got there first, or it is gone.
      const isWanted = folder !== NO_FOLDER && tree.has(folder, State.NeedsRead);
      takers.push(isWanted ? folder : NO_FOLDER);
      if (isWanted) this.events.onListing(folder, result);
    }

    for (const folder of takers) if (folder !== NO_FOLDER) this.addSubfolders(folder);
    this.backlog.noteAnswers(unansweredBefore - this.unanswered);
    this.events.onProgress();
  }

  private noteAnswer(folder: number): number {
    this.tree.table.state[folder] &= ~State.Requested;
    this.unanswered--;
    this.joined.get(folder)?.();
    return folder;
  }

  private noteStalled(folders: ReadonlySet<number>): void {
    for (const folder of this.stalled) this.tree.unmark(folder, State.Stalled);
    for (const folder of folders) this.tree.mark(folder, State.Stalled);
    this.stalled = folders;
    this.events.onProgress();
  }

  private hireReader(): Reader {
    if (this.reader) return this.reader;

    this.backlog = new Backlog();
    this.reader = new Reader(this.root, this.options, {
      onResults: (results) => this.receive(results),
      onStalled: (folders) => this.noteStalled(folders),
    });
    return this.reader;
  }

  private dismissReader(): void {
    this.reader?.close();
    this.reader = undefined;
  }
}
