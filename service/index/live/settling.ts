import { mountHolding } from '../../../native/engine/mounts';
import { clock } from '../../../shared/clock';
import { absolutePath } from '../../../shared/paths';
import { background } from '../../jobs/background';
import type { Scan } from '../scan/scan';
import type { FolderId } from '../tree/ids';

/** By default, ZFS commits every 5 seconds and btrfs every 30. The rest is time for the writing. */
const SETTLE_MS: Record<string, number> = { zfs: 12_000, btrfs: 40_000 };
const LONGEST_MS = Math.max(...Object.values(SETTLE_MS));
const PACE = { share: 0.01, minWaitMs: 1000, maxWaitMs: 10_000 };

/**
 * Some file systems allocate a file's blocks seconds after it is written, and no event tells of
 * that. There a changed folder is read once more, when its sizes on disk have settled.
 */
export class Settling {
  private readonly dueAt = new Map<FolderId, number>();
  /** By device, since finding a folder's mount is slow. Device numbers are reused, so each run clears it. */
  private readonly waits = new Map<number, number>();
  private readonly throttle = background.throttle(() => this.readDue(), PACE);

  constructor(
    private readonly scan: Scan,
    private readonly read: (folders: FolderId[]) => void,
  ) {}

  /** Takes a folder with a new listing. In the first scan, only its time tells of a change. */
  note(folder: FolderId, isFirstScan: boolean): void {
    const { tree } = this.scan;
    if (isFirstScan && !(Date.now() - tree.table.modified[folder] < LONGEST_MS)) return;

    const { batch, at } = tree.entryOf(folder);
    let waitMs = this.waits.get(batch.devices[at]);
    if (waitMs === undefined) {
      const mount = mountHolding(absolutePath(tree.rootPath, tree.pathOf(folder)).slice(1));
      waitMs = SETTLE_MS[mount?.type ?? ''] ?? 0;
      this.waits.set(batch.devices[at], waitMs);
    }

    if (waitMs > 0) this.dueAt.set(folder, clock.now() + waitMs);
    this.throttle.request(waitMs);
  }

  close(): void {
    this.throttle.close();
  }

  private readDue(): void {
    const now = clock.now();
    const due: FolderId[] = [];
    let next = Number.POSITIVE_INFINITY;
    for (const [folder, time] of this.dueAt) {
      if (time <= now) due.push(folder);
      else next = Math.min(next, time);
    }

    for (const folder of due) this.dueAt.delete(folder);
    this.waits.clear();
    this.throttle.request(next - now);
    if (due.length > 0) this.read(due);
  }
}
