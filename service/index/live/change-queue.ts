import { background } from '../../jobs/background';
import type { Scan } from '../scan/scan';
import type { FolderId } from '../tree/ids';

/** About what reading a folder again costs in CPU time, from the system calls to the new totals. */
const FOLDER_COST_MS = 0.05;
const ENTRY_COST_MS = 0.003;

/** Of the folders that changed together, the smallest are read at once, up to this cost. */
const MAX_IMMEDIATE_COST_MS = 40;
const PACE_OF_THE_REST = { share: 0.05, burstMs: 1000 };
/** A folder that will be behind the disk for longer than this is shown as old. */
const MAX_UNMARKED_DELAY_MS = 800;

/**
 * Invalidates folders that have changed. A folder is always read whole, so a program that keeps
 * writing in large ones could keep a core busy. Those then wait their turn, and are shown as old.
 */
export class ChangeQueue {
  private readonly waiting = new Set<FolderId>();
  private readonly throttle = background.throttle(() => this.readWaiting(), PACE_OF_THE_REST);

  constructor(private readonly scan: Scan) {}

  add(folders: readonly FolderId[]): void {
    const { tree } = this.scan;
    const immediate: FolderId[] = [];
    let costMs = 0;

    const { count } = tree.table;
    for (const folder of [...folders].sort((left, right) => count[left] - count[right])) {
      costMs += this.costOf(folder);
      if (costMs <= MAX_IMMEDIATE_COST_MS) immediate.push(folder);
      else this.waiting.add(folder);
    }
    this.invalidate(immediate);
    if (this.waiting.size === 0) return;

    this.throttle.request();
    if (this.throttle.remainingMs + costMs <= MAX_UNMARKED_DELAY_MS) return;
    for (const folder of this.waiting) this.scan.reconciler.invalidate(folder, 'deferred');
    this.scan.onChange();
  }

  close(): void {
    this.throttle.close();
  }

  /** Returns the estimated cost, which sets how long the throttle waits next. */
  private readWaiting(): number {
    const folders = [...this.waiting];
    this.waiting.clear();
    this.invalidate(folders);
    return folders.reduce((sum, folder) => sum + this.costOf(folder), 0);
  }

  /**
   * The scheduler reads the last request first, so the shallowest folder goes last. Its new listing
   * may show that deeper ones are gone, and then those need no read.
   */
  private invalidate(folders: FolderId[]): void {
    const { depth } = this.scan.tree.table;
    folders.sort((left, right) => depth[right] - depth[left]);
    for (const folder of folders) this.scan.reconciler.invalidate(folder, 'changed');
  }

  private costOf(folder: FolderId): number {
    return FOLDER_COST_MS + this.scan.tree.table.count[folder] * ENTRY_COST_MS;
  }
}
