import { engine } from '../../../native/backends/chosen';
import type { FolderWatcher } from '../../../native/engine/backend';
import type { ReadResult } from '../../../native/engine/reader';
import type { Scan } from '../scan/scan';
import { State } from '../tree/folder-table';
import { type FolderId, ROOT } from '../tree/ids';
import type { ChangeSource, ReportedChanges } from './change-source';
import { type WatchClaim, watchBudget } from './watch-budget';

/** Linux: an inotify watch for each folder, which the thread that reads the folder adds. */
export class FolderWatches implements ChangeSource {
  private readonly watcher: FolderWatcher;
  private isWatchingAll = false;

  /** Throws if the system has no inotify instance left. */
  constructor(
    private readonly scan: Scan,
    wake: () => void,
  ) {
    this.watcher = engine().backend.createFolderWatcher(wake);
    scan.reconciler.scheduler.setOptions({ watcher: this.watcher });
  }

  async startWatchingAll(): Promise<void> {
    await watchBudget.update();
    this.isWatchingAll = true;
  }

  canWatch(folder: FolderId): boolean {
    const hasRoom = this.scan.tree.has(folder, State.HoldsWatch) || watchBudget.hasRoom('other');
    return hasRoom && this.isOnWatchableDevice(folder);
  }

  /** An existing watch is added again at each read, in case the folder was deleted and recreated. */
  takeWatch(folder: FolderId, claim: WatchClaim): boolean {
    const { tree } = this.scan;
    if (tree.has(folder, State.HoldsWatch)) return true;

    // On a network or FUSE mount a watch still reports the changes that are made through it.
    if (!(claim === 'open' || this.isWatchingAll) || !watchBudget.hasRoom(claim)) return false;
    tree.table.state[folder] |= State.HoldsWatch;
    watchBudget.used++;
    return true;
  }

  noteRead(folder: FolderId, { isWatched }: ReadResult): boolean {
    if (!this.scan.tree.has(folder, State.Removed) && isWatched)
      return this.isOnWatchableDevice(folder);

    // A read that was in flight may have added a watch after its folder was removed.
    if (isWatched) this.watcher.remove(folder);
    this.noteRemoved(folder);
    return false;
  }

  noteRemoved(folder: FolderId): void {
    if (this.releaseWatch(folder)) this.watcher.remove(folder);
  }

  take(): ReportedChanges {
    const { keys, hasOverflowed } = this.watcher.take();
    return { folders: [...keys], hasOverflowed };
  }

  close(): void {
    this.watcher.close();
    for (let folder = ROOT; folder < this.scan.tree.table.length; folder++)
      this.releaseWatch(folder);
  }

  /** False if the folder had no watch. */
  private releaseWatch(folder: FolderId): boolean {
    const { tree } = this.scan;
    if (!tree.has(folder, State.HoldsWatch)) return false;

    tree.table.state[folder] &= ~State.HoldsWatch;
    watchBudget.used--;
    return true;
  }

  private isOnWatchableDevice(folder: FolderId): boolean {
    const { batch, at } = this.scan.tree.entryOf(folder);
    return this.scan.mounts.isWatchable(batch.devices[at]);
  }
}
