import type { OpenRoot } from '../../../native/backends/open-root';
import { hasSameInode } from '../../../native/engine/identity';
import { Priority } from '../../../native/engine/priority-queue';
import type { ReaderOptions, ReadResult } from '../../../native/engine/reader';
import type { EntryClassifier } from '../../../native/engine/rules';
import { type FolderRequest, Scheduler } from '../../../native/engine/scheduler';
import { type EntryAt, Flag, itemsInListing, type Listing } from '../../../shared/batch';
import { errorNumber, isDenied, isTransient } from '../../../shared/errors';
import { copyListings, isSameListing } from '../../../shared/listings';
import { isWithin } from '../../../shared/paths';
import { State } from '../tree/folder-table';
import { type FolderId, NO_FOLDER, ROOT, TOP } from '../tree/ids';
import { isFinished } from '../tree/totals';
import { EMPTY_LISTING, type Tree } from '../tree/tree';
import type { ChosenFolders } from './chosen-folders';
import { compareSubfolders } from './differences';
import { IndexedFolder } from './indexed-folder';
import type { ReadObserver, Reason } from './invalidation';

/**
 * Each late answer retries all folders that have timed out, and macOS may show several privacy
 * prompts in a row. Without a limit, a device that is always too slow would be measured for ever.
 */
const MAX_RETRIES = 8;

const UNMOUNTED = { ...EMPTY_LISTING, self: undefined, error: errorNumber('ENOTCONN') };

/**
 * The one owner of "is this listing still true?". All else only calls `invalidate`. It has the
 * scheduler read the folder, stores what differs, and invalidates the subfolders that differ.
 */
export class Reconciler {
  readonly scheduler: Scheduler<FolderId>;
  observer: ReadObserver | undefined;
  /** How many entries scans and refreshes have read. Live updates do not count. */
  entriesRead = 0;

  /** Folders whose read in flight began before they were invalidated. Its result is dropped. */
  private readonly superseded = new Set<FolderId>();
  /** Folders whose read in flight began before a deferred change. They stay marked as old. */
  private readonly deferred = new Set<FolderId>();
  /** Folders whose results have arrived, and wait behind the one that is being applied. */
  private unapplied = new Set<FolderId | undefined>();
  /** Where the root's own file system was mounted when the scan began. */
  private readonly rootMountPoint: string;
  private readonly retries = new Map<FolderId, number>();
  private readonly waiters = new Map<FolderId, (() => void)[]>();
  private inView: ReadonlySet<FolderId> = new Set();
  private markedStalled: FolderId[] = [];

  /** `onChange` is called whenever the tree may have changed. The scheduler starts paused. */
  constructor(
    private readonly tree: Tree,
    root: OpenRoot,
    private readonly classifier: EntryClassifier,
    options: ReaderOptions,
    private readonly onChange: () => void,
    private readonly chosen?: ChosenFolders,
  ) {
    this.scheduler = new Scheduler<FolderId>(
      root.handle,
      { ...options, closesWhenIdle: true, startsPaused: true },
      {
        requestFor: (folder) => this.requestFor(folder),
        onResults: (results, folders) => this.receive(results, folders),
        onStalled: () => this.markStalled(),
        onLateAnswer: (folders) => this.retryTimedOut(folders),
      },
    );
    this.rootMountPoint = classifier.mounts.rootMountPoint;
    tree.onRemove = (folder) => this.forget(folder);
    this.scheduler.request(ROOT, Priority.Normal);
  }

  invalidate(folder: FolderId, why: Reason): void {
    const { tree, scheduler } = this;
    if (tree.has(folder, State.Removed) || tree.flagsOf(folder) & Flag.Excluded) return;
    const isListed = tree.has(folder, State.Listed);

    switch (why) {
      case 'opened':
        if (!isListed) tree.mark(folder, State.NeedsRead);
        if (tree.has(folder, State.NeedsRead)) scheduler.request(folder, Priority.Clicked);
        return;
      case 'refresh':
        this.measureAgain(folder);
        return;
      case 'edited':
        this.supersede(folder);
        scheduler.request(folder, Priority.Clicked);
        return;
      case 'changed':
        if (isListed || scheduler.isInFlight(folder))
          scheduler.requestNew(folder, Priority.Changed);
        return;
      case 'deferred':
        if (isListed) tree.mark(folder, State.Outdated);
        if (this.hasResultDue(folder)) this.deferred.add(folder);
        return;
      case 'recheck':
        if (isListed) scheduler.request(folder, Priority.Recheck);
    }
  }

  /** Resolves when the folder's next result is in, or at once if no read of it is due. */
  async whenRead(folder: FolderId): Promise<void> {
    if (!this.scheduler.has(folder)) return;
    await new Promise<void>((resolve) => {
      this.waiters.set(folder, [...(this.waiters.get(folder) ?? []), resolve]);
    });
  }

  /** Has these folders, and all below them, measured before the others. */
  prefer(folders: readonly FolderId[]): void {
    const isDue = (folder: FolderId): boolean => !isFinished(this.tree, folder);
    const due = new Set(folders.filter(isDue));
    const before = [...this.inView].filter(isDue);
    if (before.length === due.size && before.every((folder) => due.has(folder))) return;

    this.inView = due;
    this.scheduler.reprioritize((folder) => this.priorityOf(folder));
  }

  close(): void {
    this.scheduler.close();
    for (const folder of [...this.waiters.keys()]) this.wakeWaiters(folder);
  }

  /** Only the top is queued. Each read then queues the subfolders that are still there. */
  private measureAgain(top: FolderId): void {
    for (const folder of this.tree.subtree(top)) {
      if (folder === top || this.tree.has(folder, State.Listed))
        this.tree.mark(folder, State.NeedsRead);
      this.supersede(folder);
    }
    this.scheduler.request(top, this.priorityOf(top));
    this.onChange();
  }

  /** Whether a read of the folder has begun, and its result is not in the tree yet. */
  private hasResultDue(folder: FolderId): boolean {
    return this.scheduler.isInFlight(folder) || this.unapplied.has(folder);
  }

  private supersede(folder: FolderId): void {
    if (!this.hasResultDue(folder)) return;
    this.superseded.add(folder);
    this.scheduler.requestNew(folder, this.priorityOf(folder));
  }

  private retryTimedOut(folders: readonly FolderId[]): void {
    for (const folder of folders) {
      const retries = this.retries.get(folder) ?? 0;
      if (retries >= MAX_RETRIES || !isTransient(this.tree.table.error[folder])) continue;
      this.retries.set(folder, retries + 1);
      this.invalidate(folder, 'refresh');
    }
  }

  private priorityOf(folder: FolderId): Priority {
    const { parent } = this.tree.table;
    for (let step = folder; step !== TOP && this.inView.size > 0; step = parent[step]) {
      if (this.inView.has(step)) return Priority.InView;
    }
    return Priority.Normal;
  }

  private requestFor(folder: FolderId): FolderRequest {
    const { batch, at } = this.tree.entryOf(folder);
    const isListed = this.tree.has(folder, State.Listed);
    // In a pseudo file system, merely opening a folder can mount a drive.
    const isPseudo = (batch.flags[at] & Flag.Pseudo) !== 0;
    const isOnlyInCloud =
      (batch.flags[at] & Flag.Cloud) !== 0 && this.tree.has(folder, State.NotCounted);
    const hasWatch = !isPseudo && (this.observer?.takeWatch(folder) ?? false);
    this.superseded.delete(folder);
    this.deferred.delete(folder);

    const path = this.tree.pathOf(folder);
    const isChosen = this.tree.isChosen(folder);
    return {
      path,
      device: batch.devices[at],
      // Below an unread folder nothing is known yet, so no other read can be in flight there.
      readsAhead: !isListed && !isPseudo && !hasWatch && !this.chosen?.leadsOn(path),
      // Its own time and blocks otherwise come only with its parent's listing.
      withSelf: !isPseudo && (isListed || hasWatch || isChosen),
      watchKey: hasWatch ? folder : 0,
      // A folder that is only in the cloud is fetched when the user opens it, but not by a re-check.
      mayDownload: !isListed && (folder === ROOT || isChosen || isOnlyInCloud),
      mayUseTable: !isListed,
    };
  }

  private receive(
    results: readonly ReadResult[],
    folders: readonly (FolderId | undefined)[],
  ): void {
    const { tree } = this;
    /** For each result, the folder that has taken it, or NO_FOLDER. */
    const accepted: FolderId[] = [];
    this.unapplied = new Set(folders);

    for (const [index, read] of results.entries()) {
      const folder = folders[index] ?? this.folderReadAhead(read, accepted);
      this.unapplied.delete(folder);
      const result =
        folder === ROOT && this.isRootUnmounted(read) ? { ...read, ...UNMOUNTED } : read;
      if (folder !== NO_FOLDER) this.observer?.noteRead(folder, result);

      const isDropped =
        folder === NO_FOLDER || this.superseded.delete(folder) || tree.has(folder, State.Removed);
      accepted.push(isDropped ? NO_FOLDER : folder);
      if (!isDropped) this.apply(folder, result);
      if (this.deferred.delete(folder)) this.invalidate(folder, 'deferred');
    }

    // Only now is it known which subfolders were not read ahead.
    for (const folder of accepted) {
      if (folder === NO_FOLDER) continue;
      this.queueSubfolders(folder);
      this.wakeWaiters(folder);
    }
    this.markStalled();
  }

  /** The folder of a result that the backend read unasked, or NO_FOLDER if it needs no read. */
  private folderReadAhead(
    { parent, requestId: slot }: ReadResult,
    accepted: readonly FolderId[],
  ): FolderId {
    const above = accepted[accepted.length - parent];
    const folder = above === NO_FOLDER ? NO_FOLDER : this.tree.subfolderAt(above, slot);
    return folder !== NO_FOLDER && this.tree.has(folder, State.NeedsRead) ? folder : NO_FOLDER;
  }

  /** An unmounted drive leaves an ordinary folder behind, which must not pass for the root. */
  private isRootUnmounted({ self }: ReadResult): boolean {
    if (!self || hasSameInode(self, this.tree.entryOf(ROOT))) return false;
    return !isWithin(this.classifier.mounts.updated().rootMountPoint, this.rootMountPoint);
  }

  /** The root's path may lead to another folder by now, or to the same drive mounted again. */
  private adoptRoot({ batch, at }: EntryAt): void {
    if (hasSameInode({ batch, at }, this.tree.entryOf(ROOT))) return;

    const self = { batch: copyListings([{ batch, start: at, end: at + 1 }]), start: 0, end: 1 };
    this.classifier.classifyRoot(self);
    this.tree.setRoot(self);
  }

  private apply(folder: FolderId, read: ReadResult): void {
    const { tree, chosen } = this;
    const result = chosen ? chosen.narrow(tree.pathOf(folder), read) : read;
    const { error, self } = result;
    if (tree.has(folder, State.NeedsRead)) this.entriesRead += itemsInListing(result);

    const isUnmounted = read.batch === UNMOUNTED.batch;
    if (isTransient(error) && !isUnmounted && tree.table.count[folder] > 0) {
      // What was measured stays, marked as old, until a read succeeds.
      tree.setError(folder, error);
      tree.unmark(folder, State.NeedsRead);
      tree.mark(folder, State.Outdated);
      return;
    }

    if (self && folder === ROOT) this.adoptRoot(self);
    if (self) tree.setOwnStats(folder, self);
    (chosen ?? this.classifier).classify(result, new IndexedFolder(tree, folder));

    const before = tree.listingOf(folder);
    if (tree.has(folder, State.Listed) && isSameListing(before, result)) {
      tree.setError(folder, error);
      tree.unmark(folder, State.NeedsRead | State.Outdated);
    } else {
      this.replaceListing(folder, before, result);
    }
  }

  private replaceListing(folder: FolderId, before: Listing, result: ReadResult): void {
    const { tree } = this;
    const hadSubfolders = tree.table.subfolderCount[folder] > 0;
    const differences = hadSubfolders
      ? compareSubfolders(tree, folder, result, this.classifier.mounts)
      : [];
    tree.setListing(folder, result, result.error);
    this.observer?.noteListing(folder, before, result);

    const changed: FolderId[] = [];
    for (const { subfolder, entry, isReplaced, isModified, hasOtherAccess } of differences) {
      if (tree.has(subfolder, State.Removed)) continue;
      if (isReplaced || isModified) tree.setOwnStats(subfolder, entry);

      // A watch on the subfolder reports what has changed in it.
      const isUnreported = hasOtherAccess || !tree.has(subfolder, State.Watched);
      if (isReplaced && tree.has(subfolder, State.Listed | State.NeedsRead))
        this.measureAgain(subfolder);
      else if (isUnreported) changed.push(subfolder);
    }

    if (changed.length === 0) return;
    if (this.observer) this.observer.noteChanged(changed);
    else for (const subfolder of changed) this.invalidate(subfolder, 'changed');
  }

  private queueSubfolders(folder: FolderId): void {
    const { tree } = this;
    let priority: Priority | undefined;

    for (let slot = tree.table.subfolderCount[folder] - 1; slot >= 0; slot--) {
      const subfolder = tree.subfolderAt(folder, slot);
      if (tree.has(subfolder, State.NeedsRead)) {
        priority ??= this.priorityOf(folder);
        this.scheduler.request(subfolder, this.inView.has(subfolder) ? Priority.InView : priority);
      } else if (isDenied(tree.table.error[subfolder])) {
        // A listing does not show a new owner or access list, and such a folder cannot be watched.
        this.invalidate(subfolder, 'recheck');
      }
    }
  }

  private markStalled(): void {
    const { stalled } = this.scheduler;
    for (const folder of this.markedStalled) {
      if (!stalled.has(folder)) this.tree.unmark(folder, State.Stalled);
    }
    this.markedStalled = [...stalled];
    for (const folder of stalled) this.tree.mark(folder, State.Stalled);
    this.onChange();
  }

  private forget(folder: FolderId): void {
    this.scheduler.cancel(folder);
    this.observer?.noteListing(folder, this.tree.listingOf(folder), EMPTY_LISTING);
    this.observer?.noteRemoved(folder);
    this.wakeWaiters(folder);
  }

  private wakeWaiters(folder: FolderId): void {
    for (const resolve of this.waiters.get(folder) ?? []) resolve();
    this.waiters.delete(folder);
  }
}
