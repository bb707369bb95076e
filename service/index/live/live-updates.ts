import { watchTree } from '../../../native/backends/tree-watcher';
import type { ReadResult } from '../../../native/engine/reader';
import type { Listing } from '../../../shared/batch';
import { clock } from '../../../shared/clock';
import { isMissing, isTransient } from '../../../shared/errors';
import { background } from '../../jobs/background';
import type { ReadObserver } from '../scan/invalidation';
import type { Scan } from '../scan/scan';
import { State } from '../tree/folder-table';
import { type FolderId, ROOT } from '../tree/ids';
import { ChangeQueue } from './change-queue';
import type { ChangeSource } from './change-source';
import { FolderWatches } from './folder-watches';
import { LinkedFiles } from './linked-files';
import { Rechecks, recheckSubtree, someUnwatched } from './rechecks';
import { checkRootPath } from './root-poll';
import { Settling } from './settling';
import { TreeWatch } from './tree-watch';

/** Events that come together cost one read. While they keep coming, they are taken once a second. */
const GATHER_MS = 50;
const EVENT_PACE = { share: 0.05, minWaitMs: 1000, maxWaitMs: 1500 };
const LINK_PACE = { share: 0.02, minWaitMs: 500, maxWaitMs: 1500 };
const COVERAGE_PACE = { share: 0.02, minWaitMs: 100, maxWaitMs: 1000 };
/** For what no watch reports: mounts, and the folders above the root. */
const POLL_MS = 1000;

/** Adding watches slows a scan, so it waits until the scan has ended or has taken this long. */
const LONG_SCAN_MS = 10_000;
/** Delay adding the watches, so that the window draws the final totals first. */
const AFTER_SCAN_MS = 100;

/** Nothing if the system cannot watch this root. All folders are then re-checked instead. */
function openChangeSource(scan: Scan, wake: () => void): ChangeSource | undefined {
  if (process.platform !== 'linux') {
    const watcher = watchTree(scan.root.path, wake);
    return watcher && new TreeWatch(scan.tree, watcher, wake);
  }

  try {
    return new FolderWatches(scan, wake);
  } catch {
    return undefined;
  }
}

function hasErrorToRetry({ error, batch, start, end }: ReadResult): boolean {
  for (let at = start; at < end; at++) if (isTransient(batch.errors[at])) return true;
  return error !== 0;
}

/** Keeps a scan's tree in step with the disk: by watches where it can, and by re-checks elsewhere. */
export class LiveUpdates implements ReadObserver {
  /** See `Status.asOf`. */
  asOf: number | undefined = Date.now();
  /** See `Status.cannotWatch`. */
  cannotWatch = false;

  /** These exist while watching is on. */
  private source: ChangeSource | undefined;
  private rechecks: Rechecks | undefined;
  private settling: Settling | undefined;
  private cancelPoll: (() => void) | undefined;
  private cancelWatchAll: (() => void) | undefined;

  private readonly changes: ChangeQueue;
  private readonly linkedFiles: LinkedFiles;
  private readonly events = background.throttle(() => this.takeEvents(), EVENT_PACE);
  private readonly linkSearch = background.throttle(() => this.invalidateOtherNames(), LINK_PACE);
  private readonly coverage = background.throttle(() => this.checkCoverage(), COVERAGE_PACE);
  /** Folders to invalidate with the next events, because a subfolder of theirs was not found. */
  private readonly pendingFolders = new Set<FolderId>();
  private openFolders: ReadonlySet<FolderId> = new Set();
  private hasScanned = false;
  private isPaused = false;
  /** Goes up whenever a folder is left without a watch. */
  private watchesMissed = 0;

  constructor(
    private readonly scan: Scan,
    private readonly openSource = openChangeSource,
  ) {
    this.changes = new ChangeQueue(scan);
    this.linkedFiles = new LinkedFiles(scan.tree);
    scan.reconciler.observer = this;
  }

  /** The user's switch. It starts off, and stays so for a link, whose far side is read only on request. */
  setWatching(isOn: boolean): void {
    if (this.scan.root.link || isOn === (this.rechecks !== undefined)) return;
    if (isOn) this.startWatching();
    else this.stopWatching();
    this.scan.onChange();
  }

  /** The watches stay during a pause, so that afterwards only the folders that have changed are read. */
  setPaused(isPaused: boolean): void {
    this.isPaused = isPaused;
    if (!this.rechecks) return;

    this.rechecks.setPaused(isPaused);
    this.pollAfter(0);
    if (!isPaused) this.events.request();
  }

  /** Takes the folders whose entries are shown, and the closed ones whose rows are. */
  setView(open: readonly FolderId[], closed: readonly FolderId[]): void {
    this.openFolders = new Set(open);
    this.rechecks?.setView(open, closed);
  }

  /** Call before a folder that is being expanded is read. */
  noteExpanded(folder: FolderId): void {
    this.openFolders = new Set(this.openFolders).add(folder);
    // During a scan, what has been read is fresh, and reading it again would only slow the rest.
    if (!this.scan.hasWork && this.asOf !== undefined && !this.scan.root.link)
      void recheckSubtree(this.scan, folder);
  }

  /** Refreshing the root resets `asOf` at once, since each folder is marked as old until it is read. */
  noteRefresh(folder: FolderId): void {
    if (folder === ROOT) this.asOf &&= Date.now();
  }

  close(): void {
    this.stopWatching();
    this.scan.reconciler.observer = undefined;
    for (const paced of [this.events, this.linkSearch, this.coverage, this.changes]) paced.close();
  }

  takeWatch(folder: FolderId): boolean {
    // A folder that has just been made is the likeliest of all to change.
    const isNew = this.hasScanned && !this.scan.tree.has(folder, State.Listed);
    const claim = this.openFolders.has(folder) ? 'open' : isNew ? 'new' : 'other';
    return this.source?.takeWatch(folder, claim) ?? false;
  }

  noteRead(folder: FolderId, result: ReadResult): void {
    const { tree } = this.scan;
    // A file table lacks the changes that Windows had yet to write, and those have no event.
    const isFromTable = this.scan.driveTable?.isInUse && !tree.has(folder, State.Listed);
    const isReported = this.source?.noteRead(folder, result) && !isFromTable;
    if (tree.has(folder, State.Removed)) return;

    tree.table.state[folder] &= ~State.Watched;
    if (isReported && !hasErrorToRetry(result)) tree.table.state[folder] |= State.Watched;
    else this.noteUnwatched(Date.now());
    if (this.asOf !== undefined) this.coverage.request();
    this.rechecks?.noteRead(folder, result.error);

    if (folder !== ROOT && isMissing(result.error) && result.error !== tree.table.error[folder]) {
      this.pendingFolders.add(tree.table.parent[folder]);
      this.events.request(GATHER_MS);
    }
  }

  noteListing(folder: FolderId, before: Listing, after: Listing): void {
    // Compare only where the old or the new listing has a possible hard link.
    const { tree } = this.scan;
    if (tree.linkChanges.has(folder) || tree.has(folder, State.HasLinkCandidates)) {
      this.linkedFiles.compare(before, after);
    }

    if (after.end > after.start)
      this.settling?.note(folder, !this.hasScanned && before.end === before.start);

    // Links that the first scan finds are looked up together at its end, in one pass over the tree.
    const mayWait = before.end === before.start && this.scan.hasWork;
    if (this.linkedFiles.hasNotes) this.linkSearch.request(mayWait ? LONG_SCAN_MS : 0);
  }

  noteRemoved(folder: FolderId): void {
    this.source?.noteRemoved(folder);
  }

  noteChanged(folders: FolderId[]): void {
    this.changes.add(folders);
  }

  private startWatching(): void {
    const { scan } = this;
    const source = this.openSource(scan, () => {
      if (!this.isPaused) this.events.request(GATHER_MS);
    });
    const rechecks = new Rechecks(scan, source, (since) => {
      this.asOf &&= Math.max(this.asOf, since ?? 0);
      this.coverage.request();
      scan.onChange();
    });
    [this.source, this.rechecks] = [source, rechecks];
    this.settling = new Settling(scan, (folders) => this.changes.add(folders));

    // A read that began before the watch did may have missed a change.
    scan.reconciler.scheduler.restart();
    rechecks.setView([...this.openFolders], []);

    const watchAll = async (): Promise<void> => {
      await source?.startWatchingAll();
      rechecks.start();
    };

    rechecks.setPaused(this.isPaused);
    this.pollAfter(POLL_MS);
    this.cancelWatchAll = clock.after(LONG_SCAN_MS, watchAll);
    void scan.whenIdle().then(() => {
      if (this.rechecks !== rechecks) return;

      // A pass that began during a long scan lacks the folders that were being read at the time.
      this.hasScanned = !scan.hasWork;
      this.cancelWatchAll?.();
      this.cancelWatchAll = clock.after(AFTER_SCAN_MS, watchAll);
    });
  }

  private pollAfter(delayMs: number): void {
    this.cancelPoll?.();
    if (this.isPaused) return;

    this.cancelPoll = clock.after(delayMs, () => {
      this.pollAfter(POLL_MS);
      this.scan.updateMounts();
      void checkRootPath(this.scan);
    });
  }

  private stopWatching(): void {
    this.cancelPoll?.();
    this.cancelWatchAll?.();
    this.rechecks?.close();
    this.settling?.close();
    this.source?.close();
    this.source = this.rechecks = this.settling = undefined;
    this.cannotWatch = false;
    this.markAllUnwatched();
  }

  private takeEvents(): void {
    const { folders = [], hasOverflowed } = this.source?.take() ?? {};
    if (hasOverflowed) {
      this.markAllUnwatched();
      this.scan.reconciler.scheduler.restart();
      this.rechecks?.noteOverflow();
    }

    for (const folder of folders) this.pendingFolders.add(folder);
    if (this.pendingFolders.size > 0) this.rechecks?.noteChange();
    this.changes.add([...this.pendingFolders]);
    this.pendingFolders.clear();
  }

  private async invalidateOtherNames(): Promise<void> {
    this.changes.add(await this.linkedFiles.takeOutdatedFolders());
  }

  /** Finds out whether every folder is watched by now, and if not, whether waiting will help. */
  private async checkCoverage(): Promise<void> {
    const { scan, watchesMissed, rechecks } = this;
    if (scan.hasWork) return;

    // A folder that has gone is about to leave its parent's listing.
    const isThere = (folder: FolderId): boolean => !isMissing(scan.tree.table.error[folder]);
    const hasUnwatched = await someUnwatched(scan);
    this.cannotWatch =
      hasUnwatched && rechecks?.isCatchingUp === false && (await someUnwatched(scan, isThere));

    // The search has pauses, in which a folder that it has passed may have lost its watch.
    if (!hasUnwatched && !scan.hasWork && watchesMissed === this.watchesMissed)
      this.asOf = undefined;
    scan.onChange();
  }

  private noteUnwatched(since: number): void {
    this.watchesMissed++;
    this.asOf ??= since;
  }

  /** Marks every folder as unwatched. `asOf` is set back a little, since queued events are lost too. */
  private markAllUnwatched(): void {
    const { state, length } = this.scan.tree.table;
    for (let folder = ROOT; folder < length; folder++) state[folder] &= ~State.Watched;
    this.noteUnwatched(Date.now() - EVENT_PACE.maxWaitMs);
  }
}
