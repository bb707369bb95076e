import type { TreeWatcher } from '../../native/tree-watcher';
import { namesIn } from '../../shared/paths';
import { State } from '../tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT } from '../tree/ids';
import type { Tree } from '../tree/tree';
import type { ChangeSource, ReportedChanges } from './change-source';

/** Windows and macOS: one recursive watch, which reports changes by their path. */
export class TreeWatch implements ChangeSource {
  /** Paths below a folder that was unread. A thread may have read ahead to them already. */
  private postponed: string[] = [];

  constructor(
    private readonly tree: Tree,
    private readonly watcher: TreeWatcher,
    private readonly wake: () => void,
  ) {}

  async startWatchingAll(): Promise<void> {}

  canWatch(): boolean {
    return this.watcher.isReliable;
  }

  takeWatch(): boolean {
    return false;
  }

  noteRead(): boolean {
    return this.watcher.isReliable;
  }

  noteRemoved(): void {}

  take(): ReportedChanges {
    const { folders: paths, hasOverflowed } = this.watcher.take();
    const folders: FolderId[] = [];

    for (const path of new Set([...this.postponed.splice(0), ...paths])) {
      const folder = this.deepestFolderOn(path);
      if (this.tree.has(folder, State.Listed)) folders.push(folder);
      else if (this.tree.has(folder, State.NeedsRead)) this.postponed.push(path);
    }

    if (this.postponed.length > 0) this.wake();
    return { folders, hasOverflowed };
  }

  close(): void {
    this.watcher.close();
  }

  /** Where a name on the path is unknown, it is the folder above that has changed. */
  private deepestFolderOn(path: string): FolderId {
    let folder = ROOT;
    for (const name of namesIn(path)) {
      const subfolder = this.tree.subfolderNamed(folder, name);
      if (subfolder === NO_FOLDER) break;
      folder = subfolder;
    }
    return folder;
  }
}
