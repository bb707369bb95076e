/** Adds up parts of one volume. A hard-linked file counts in the first part that has it. */
import { engine } from '../../../native/backends/chosen';
import { MountMap } from '../../../native/engine/mounts';
import type { Matcher } from '../../../native/engine/patterns';
import { EntryClassifier } from '../../../native/engine/rules';
import { Flag, isCountedAt, isFolderAt, type Position } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { causeOf, type Problem } from '../../../shared/errors';
import { absolutePath } from '../../../shared/paths';
import { describeAll, type ReadLimits, readTrees } from '../../index/scan/read-trees';
import { type FolderId, ROOT } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { Tally } from '../../query/tally';

export interface DiskPlace {
  /** The absolute path to open. */
  rootPath: string;
  /** From there. */
  path: string;
  /** What to call `rootPath` in messages, if that is another path. */
  shownRoot?: string;
  excludeFolders?: Matcher;
  excludeFiles?: Matcher;
}

export class VolumeTally {
  /** The devices of all folders that were counted. Each btrfs subvolume has its own. */
  readonly devices = new Set<number>();
  /** With absolute paths. */
  readonly problems: Problem[] = [];

  private readonly tally = new Tally();

  constructor(private readonly limits: ReadLimits) {}

  /** Returns the bytes that a scanned tree adds, without other mounts and the folders to skip. */
  async addTree(tree: Tree, skipped: ReadonlySet<FolderId>): Promise<number> {
    const before = this.tally.allocated;

    await visitFolders(
      tree,
      ROOT,
      (folder, { batch, start, end }) => {
        if (skipped.has(folder) || tree.flagsOf(folder) & Flag.Mount) return false;

        const own = tree.entryOf(folder);
        this.devices.add(own.batch.devices[own.at]);
        this.tally.allocated += tree.table.ownAllocated[folder];
        for (let at = start + tree.table.subfolderCount[folder]; at < end; at++)
          this.add(batch, at);
        return true;
      },
      this.limits.signal,
    );
    return this.tally.allocated - before;
  }

  /** Reads an entry and all below it from the disk, and returns the bytes that it adds. */
  async addFromDisk({
    rootPath,
    path,
    shownRoot = rootPath,
    ...rules
  }: DiskPlace): Promise<number> {
    const before = this.tally.allocated;
    const root = engine().backend.createRoot(rootPath);
    const report = (failed: string, error: number): number =>
      this.problems.push({ path: absolutePath(shownRoot, failed), ...causeOf(error) });

    try {
      const [{ batch, start: at, error }] = await describeAll(root, [path], this.limits);
      if (error) {
        report(path, error);
        return 0;
      }

      // The top of a volume is a mount, but counts.
      batch.flags[at] &= ~Flag.Mount;
      this.add(batch, at);

      const classifier = new EntryClassifier(
        { ...rules, crossMounts: false, isMeasuring: true },
        new MountMap(rootPath),
      );
      const tops = isFolderAt(batch, at) ? [{ batch, at, path }] : [];
      const options = { ...this.limits, summed: !rules.excludeFiles };
      await readTrees(root, tops, classifier, options, (folder, listing) => {
        if (listing.error) report(folder.path, listing.error);
        for (let next = listing.start; next < listing.end; next++) this.add(listing.batch, next);
      });
      return this.tally.allocated - before;
    } finally {
      root.close();
    }
  }

  private add(batch: Batch, at: Position): void {
    if (!isCountedAt(batch, at) || batch.flags[at] & Flag.Mount) return;

    if (isFolderAt(batch, at)) {
      this.devices.add(batch.devices[at]);
      this.tally.allocated += batch.allocated[at];
    } else {
      this.tally.addBytes(batch, at);
    }
  }
}
