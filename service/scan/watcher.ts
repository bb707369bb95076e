import type { FSWatcher } from 'node:fs';
import { forFs, fs } from '../../native/fs';
import { absolutePath } from '../../shared/paths';
import { State } from '../tree/folder-table';
import { itemsIn } from '../tree/totals';
import type { Scan } from './scan';

/** Events that come together cost one read. */
const GATHER_MS = 120;
/** In a storm, a folder is read for at most a fifth of the time. */
const REST_FACTOR = 4;
const POLL_MS = 800;
/** Other programs draw on the same allowance of watches. */
const MAX_WATCHES = 256;
/** A larger folder is not read on suspicion, but only when its own time has changed. */
const MAX_READ_ON_SUSPICION = 20_000;
const FIRST_RECOUNT_MS = 1000;
const LAST_RECOUNT_MS = 60_000;

interface Watch {
  /** Absent if the system has no watch to give. The folder is then polled. */
  handle?: FSWatcher;
  timer?: NodeJS.Timeout;
  isReading: boolean;
  /** An event has come that no read has covered yet. */
  hasEvent: boolean;
}

/** Keeps open folders in step with the disk. Closed ones are not watched. */
export class Watcher {
  private readonly watches = new Map<number, Watch>();
  private readonly recounts = new Set<NodeJS.Timeout>();
  private isClosed = false;

  constructor(private readonly scan: Scan) {}

  /** Watches these folders and no others. */
  follow(folders: Iterable<number>): void {
    const { tree } = this.scan;
    // Adding a watch blocks this thread, so only a folder that has answered gets one.
    const isAlive = (folder: number): boolean =>
      tree.has(folder, State.Listed) &&
      !tree.has(folder, State.Stalled) &&
      !tree.table.error[folder];
    const wanted = new Set([...folders].filter(isAlive));

    for (const [folder, { handle, timer }] of this.watches) {
      if (wanted.delete(folder)) continue;
      handle?.close();
      clearTimeout(timer);
      this.watches.delete(folder);
    }

    for (const folder of this.isClosed ? [] : wanted) {
      // It may have changed since the scan passed by.
      this.watches.set(folder, { isReading: false, hasEvent: false });
      this.schedule(folder, GATHER_MS);
    }
  }

  close(): void {
    this.isClosed = true;
    this.follow([]);
    for (const timer of this.recounts) clearTimeout(timer);
  }

  private schedule(folder: number, delay: number): void {
    const watch = this.watches.get(folder);
    if (!watch || watch.isReading) return;
    watch.timer ??= setTimeout(() => void this.check(folder, watch), delay);
  }

  private async check(folder: number, watch: Watch): Promise<void> {
    const { scan } = this;
    const { tree } = scan;
    const started = performance.now();
    const modified = tree.table.modified[folder];
    watch.timer = undefined;
    watch.isReading = true;

    if (!watch.handle && (await scan.readOwn(folder))) this.attach(folder, watch);

    const isSmall = tree.table.count[folder] <= MAX_READ_ON_SUSPICION;
    if (watch.hasEvent || isSmall || tree.table.modified[folder] !== modified) {
      watch.hasEvent = false;
      await this.read(folder);
    }

    watch.isReading = false;
    if (this.watches.get(folder) !== watch) return;
    const rest = (performance.now() - started) * REST_FACTOR;
    if (watch.hasEvent) this.schedule(folder, Math.max(GATHER_MS, rest));
    else if (!watch.handle) this.schedule(folder, Math.max(POLL_MS, rest));
  }

  private attach(folder: number, watch: Watch): void {
    const { tree } = this.scan;
    const held = [...this.watches.values()].filter(({ handle }) => handle).length;
    if (this.watches.get(folder) !== watch || held >= MAX_WATCHES) return;

    const noteEvent = (): void => {
      watch.hasEvent = true;
      this.schedule(folder, GATHER_MS);
    };
    try {
      watch.handle = fs.watch(forFs(absolutePath(tree.rootPath, tree.pathOf(folder))), noteEvent);
      watch.handle.on('error', () => {
        watch.handle = undefined;
        noteEvent();
      });
    } catch {
      // The watches have run out, or the path is too long for one.
    }
  }

  private async read(folder: number): Promise<void> {
    const { scan } = this;
    const { tree } = scan;
    const times = new Map(
      Array.from(tree.subfoldersOf(folder), (one) => [one, tree.table.modified[one]]),
    );
    await scan.readAgain(folder);
    if (this.isClosed) return;

    const added: number[] = [];
    for (const subfolder of tree.subfoldersOf(folder).slice()) {
      const hasChanged = !Object.is(times.get(subfolder), tree.table.modified[subfolder]);
      if (!times.has(subfolder)) added.push(subfolder);
      else if (hasChanged && tree.has(subfolder, State.Listed)) scan.want(subfolder);
    }
    this.recount(added, FIRST_RECOUNT_MS);
  }

  /** A new folder is often still being filled, unwatched. It is measured until it holds still. */
  private recount(folders: readonly number[], delay: number): void {
    if (folders.length === 0 || delay > LAST_RECOUNT_MS || this.isClosed) return;

    const { scan } = this;
    const { tree } = scan;
    const totalsOf = (folder: number): string =>
      `${itemsIn(tree, folder)} ${tree.table.size[folder]}`;

    const timer = setTimeout(async () => {
      this.recounts.delete(timer);
      const present = folders.filter((folder) => tree.has(folder, State.Listed));
      const before = present.map(totalsOf);
      for (const folder of present) scan.wantSubtree(folder);

      await scan.whenIdle();
      this.recount(
        present.filter((folder, at) => totalsOf(folder) !== before[at]),
        delay * 1.5,
      );
    }, delay);
    this.recounts.add(timer);
  }
}
