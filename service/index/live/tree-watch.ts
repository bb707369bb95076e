import type { TreeWatcher } from '../../../native/engine/backend';
import { baseName, namesIn } from '../../../shared/paths';
import { State } from '../tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT } from '../tree/ids';
import type { Tree } from '../tree/tree';
import type { ChangeSource, ReportedChanges } from './change-source';

/** More postponed paths than this count as an overflow. */
const MAX_POSTPONED = 30_000;

/** Windows and macOS: one recursive watch, which reports changes by their path. */
export class TreeWatch implements ChangeSource {
  /** Paths below a folder that was unread. A thread may have read ahead to them already. */
  private postponed: string[] = [];
  /** Follows `watcher.isReliable`, but only in `take`, which can tell the service that it has. */
  private isTrusted: boolean;
  /** Subfolders by their names in upper case. Filled where it is needed, and only within a `take`. */
  private readonly caselessNames = new Map<FolderId, Map<string, FolderId>>();

  constructor(
    private readonly tree: Tree,
    private readonly watcher: TreeWatcher,
    private readonly wake: () => void,
  ) {
    this.isTrusted = watcher.isReliable;
  }

  async startWatchingAll(): Promise<void> {}

  canWatch(): boolean {
    return this.isTrusted;
  }

  takeWatch(): boolean {
    return false;
  }

  noteRead(): boolean {
    return this.isTrusted;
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

    this.caselessNames.clear();

    const hasDropped = this.postponed.splice(MAX_POSTPONED).length > 0;
    if (this.postponed.length > 0) this.wake();

    // A watch that has just begun or failed has a gap, like one that has overflowed. A gap in mere
    // hints is not passed on: all is re-checked anyway, and an overflow cancels the reads in flight.
    const wasTrusted = this.isTrusted;
    this.isTrusted = this.watcher.isReliable;
    const hasGap = this.isTrusted !== wasTrusted || (wasTrusted && (hasOverflowed || hasDropped));
    return { folders, hasOverflowed: hasGap };
  }

  close(): void {
    this.watcher.close();
  }

  /** Where a name on the path is unknown, it is the folder above that has changed. */
  private deepestFolderOn(path: string): FolderId {
    let folder = ROOT;
    for (const name of namesIn(path)) {
      const subfolder = this.subfolderNamed(folder, name);
      if (subfolder === NO_FOLDER) break;
      folder = subfolder;
    }
    return folder;
  }

  /** An event may spell a name as the program that made the change did, in another case. */
  private subfolderNamed(folder: FolderId, name: string): FolderId {
    const { tree } = this;
    const exact = tree.subfolderNamed(folder, name);
    if (exact !== NO_FOLDER) return exact;

    let names = this.caselessNames.get(folder);
    if (!names) {
      names = new Map();
      for (const subfolder of tree.subfoldersOf(folder)) {
        names.set(baseName(tree.pathOf(subfolder)).toUpperCase(), subfolder);
      }
      this.caselessNames.set(folder, names);
    }
    return names.get(name.toUpperCase()) ?? NO_FOLDER;
  }
}
