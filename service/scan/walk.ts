import type { RootHandle } from '../../native/backend';
import { Reader, type ReaderOptions, type ReadResult } from '../../native/reader';
import { Requests } from '../../native/requests';
import { State } from '../tree/folder-table';
import { isFinished } from '../tree/totals';
import { TOP, type Tree } from '../tree/tree';
import { Backlog } from './backlog';
import { BytePath } from './byte-path';
import { Frontier } from './frontier';

export interface WalkEvents {
  /** A wanted folder has been read. Its ticket is its number. */
  onListing(result: ReadResult): void;
  /** Some folders have been read, or have stopped responding. */
  onProgress(): void;
}

/** A scan's background lane: the folders that wait, and those that the threads have been given. */
export class Walk {
  stalled: ReadonlySet<number> = new Set();

  private readonly frontier = new Frontier();
  private readonly requests = new Requests();
  private readonly path: BytePath;
  private backlog = new Backlog();
  private unanswered = 0;
  private preferred: ReadonlySet<number> = new Set();
  /** Exists only while there is work, since it holds the root open. */
  private reader: Reader | undefined;

  constructor(
    private readonly tree: Tree,
    private readonly root: RootHandle,
    private readonly options: ReaderOptions,
    private readonly events: WalkEvents,
  ) {
    this.path = new BytePath(tree);
  }

  get hasWork(): boolean {
    return this.frontier.length > 0 || this.unanswered > 0;
  }

  /** When its turn comes, a folder is read only if it is still wanted. */
  add(folder: number): void {
    this.frontier.push(folder);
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

  /** Gives the threads more of the waiting folders. */
  topUp(): void {
    const { requests, frontier } = this;
    const room = this.backlog.size - (this.reader?.busy ?? 0);
    while (requests.length < room && frontier.length > 0) this.request(frontier.pop() as number);

    if (requests.length > 0) this.hireReader().read(requests);
    this.unanswered += requests.length;
    requests.clear();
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
    this.noteStalled(new Set());
  }

  /** Stops, and hands over the folders that were not reached. */
  *abandon(): Generator<number> {
    this.stop();
    for (let folder = this.frontier.pop(); folder !== undefined; folder = this.frontier.pop()) {
      if (this.tree.has(folder, State.Wanted)) yield folder;
    }
  }

  private request(folder: number): void {
    const { state } = this.tree.table;
    if ((state[folder] & (State.Wanted | State.Requested)) !== State.Wanted) return;
    state[folder] |= State.Requested;

    const { batch, at } = this.tree.entryOf(folder);
    const length = this.path.moveTo(folder);
    this.requests.add(folder, batch.devices[at], this.path.bytes, length);
  }

  private receive(results: readonly ReadResult[]): void {
    this.unanswered -= results.length;
    this.backlog.noteAnswers(results.length);

    for (const result of results) {
      this.tree.table.state[result.ticket] &= ~State.Requested;
      // If it is no longer wanted, a single read got there first, or the folder is gone.
      if (this.tree.has(result.ticket, State.Wanted)) this.events.onListing(result);
    }
    this.events.onProgress();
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
