/**
 * Removal takes two steps. `review` measures afresh and says what would happen. `remove` measures
 * once more, and acts only if that agrees with what the user has confirmed.
 */
import { forFs, fs } from '../../native/fs';
import { MountMap } from '../../native/mounts';
import type { Reply } from '../../shared/contract';
import { DirscopeError } from '../../shared/errors';
import type {
  RemovalKind,
  RemovalOutcome,
  RemovalProgress,
  Restored,
  Review,
} from '../../shared/freeing';
import { printable } from '../../shared/names';
import { absolutePath, isWithin, pathBelow } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import { Copies } from '../duplicates/copies';
import { KeeperCheck } from '../duplicates/keeper-check';
import { deleteItems, type Removed } from '../freeing/delete';
import { compareItems } from '../freeing/differences';
import { obstacleFor } from '../freeing/obstacles';
import { type Candidate, contentsOf, reviewOf } from '../freeing/review';
import { type SurveyedItem, surveyAbsolute } from '../freeing/survey';
import { outermost } from '../query/selected';
import type { Scan } from '../scan/scan';
import { listTrash } from '../trash/contents';
import { recordOf } from '../trash/locations';
import type { TrashCan } from '../trash/trash-can';
import { updateTotals } from '../tree/totals';
import { differsFromIndex, rereadPaths } from './index-sync';
import type { Workspace } from './workspace';

const MAX_FAILURES_LISTED = 1000;

/** Deleting is not offered after these: the item has changed, is missing, mounted or read-only. */
const NO_DELETE_FALLBACK_CODES = ['ECHANGED', 'EBUSY', 'ENOENT', 'ELOOP', 'EROFS'];

/** What the user is being asked about. Only this can be removed. */
interface PendingReview {
  id: number;
  kind: RemovalKind;
  candidates: Candidate[];
}

export class RemovalJob {
  private pending: PendingReview | undefined;
  private lastId = 0;
  /** Absolute paths that could not go to the trash, and that the user may ask to delete instead. */
  private untrashable: string[] = [];
  /** The duplicates among what was last asked for. They may go only while their keepers stay. */
  private copies: Copies | undefined;
  private running: AbortController | undefined;
  private previous: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly workspace: Workspace,
    private readonly scan: Scan,
    private readonly trashCan: TrashCan,
  ) {
    workspace.signal.addEventListener('abort', () => this.cancel());
  }

  review({ kind, root, paths, copies = [] }: Request<'review'>): Promise<Review> {
    const { rootPath } = this.workspace.tree;

    return this.run(async (signal) => {
      this.copies = copies.length > 0 ? new Copies(rootPath, copies) : undefined;
      if (kind === 'emptyTrash') return this.reviewPaths(kind, await this.trashed(root), signal);
      if (paths.some((path) => isWithin(root, path))) {
        throw new DirscopeError('EREFUSED', 'The open folder itself cannot be removed.');
      }
      const absolute = outermost(paths).map((path) => absolutePath(rootPath, path));
      return this.reviewPaths(kind, absolute, signal);
    });
  }

  /** Reviews deleting for good what the last review or removal could not move to the trash. */
  reviewUntrashable(): Promise<Review> {
    return this.run((signal) => this.reviewPaths('delete', this.untrashable, signal));
  }

  remove(id: number): Promise<Reply<'remove'>> {
    return this.run(async (signal) => {
      const { pending } = this;
      this.pending = undefined;
      if (pending?.id !== id) {
        throw new DirscopeError('EREFUSED', 'That review is out of date. Nothing was removed.');
      }

      const confirmed = pending.candidates.filter(({ obstacle }) => !obstacle);
      const paths = confirmed.map(({ item }) => item.absolute);
      const candidates = await this.measure(pending.kind, paths, signal);
      await this.checkCopies(candidates, signal, { comparesBytes: true });

      const review = await this.reviewAgainIfChanged(pending, candidates, signal);
      if (review) return { review };
      return { outcome: await this.carryOut(pending.kind, candidates, signal) };
    });
  }

  undo(): Promise<Restored> {
    return this.run(async (signal) => {
      const { trashCan } = this;
      const inTrash = trashCan.lastTrashedPaths;
      const result = await trashCan.undo(
        signal,
        this.showProgress('removing', trashCan.undoableCount),
      );
      await this.updateIndex([...result.restored, ...inTrash]);
      return result;
    });
  }

  /** Stops what is under way, and withdraws the review. What is removed already stays removed. */
  cancel(): void {
    this.pending = undefined;
    this.running?.abort(new DirscopeError('ECANCELED', 'The removal was cancelled.'));
  }

  private async run<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.running && !this.running.signal.aborted) {
      throw new DirscopeError('EBUSY', 'Another removal is under way.');
    }

    const controller = new AbortController();
    this.running = controller;

    // A cancelled removal still finishes the entries under way, and only then records what it did.
    const result = this.previous
      .then(() => work(controller.signal))
      .finally(() => {
        if (this.running === controller) this.running = undefined;
        this.workspace.removalProgress = undefined;
        this.workspace.announce();
      });
    this.previous = result.catch(() => {});
    return result;
  }

  /** Returns a function that adds to the count of what is done. */
  private showProgress(phase: RemovalProgress['phase'], total?: number): (count: number) => void {
    const progress = { phase, done: 0, total };
    this.workspace.removalProgress = progress;
    this.workspace.announce();

    return (count) => {
      progress.done += count;
      this.workspace.announce();
    };
  }

  private async trashed(root: string): Promise<string[]> {
    const { rootPath } = this.workspace.tree;
    const { paths, problems } = await listTrash(this.workspace.tree);
    if (problems.length > 0) {
      const [{ code, path, message }] = problems;
      throw new DirscopeError(code, `Cannot read the trash, ${printable(path)}: ${message}.`);
    }
    if (paths.some((path) => pathBelow(path, absolutePath(rootPath, root)) !== undefined)) {
      throw new DirscopeError('EREFUSED', 'The open folder lies in the trash. Open another first.');
    }
    return paths;
  }

  private async measure(
    kind: RemovalKind,
    paths: readonly string[],
    signal: AbortSignal,
  ): Promise<Candidate[]> {
    const onProgress = this.showProgress('measuring');
    const candidates: Candidate[] = [];

    for (const item of await surveyAbsolute(paths, {
      signal,
      onProgress,
      skipsMountedItems: true,
    })) {
      const obstacle = await obstacleFor(item, kind);
      candidates.push({
        item,
        contents: contentsOf(item),
        obstacle,
        hasChanged: false,
        beingWritten: [],
      });
      onProgress(1);
      signal.throwIfAborted();
    }
    return candidates;
  }

  /** Puts an obstacle in the way of each item that has a duplicate which must not go. */
  private async checkCopies(
    candidates: readonly Candidate[],
    signal: AbortSignal,
    { comparesBytes }: { comparesBytes: boolean },
  ): Promise<void> {
    if (!this.copies) return;

    const removable = candidates.filter(({ obstacle }) => !obstacle);
    const items = removable.map(({ item }) => item);
    const check = new KeeperCheck(this.scan.root.handle, this.copies, items, signal);
    if (comparesBytes) await check.compare(this.showProgress('comparing', check.bytes));

    for (const candidate of removable) {
      candidate.obstacle = check.obstacles.get(candidate.item);
      candidate.keeper = check.keeperOf(candidate.item);
    }
  }

  private async reviewPaths(
    kind: RemovalKind,
    paths: readonly string[],
    signal: AbortSignal,
  ): Promise<Review> {
    const { tree } = this.workspace;
    const candidates = await this.measure(kind, paths, signal);
    await this.checkCopies(candidates, signal, { comparesBytes: false });

    updateTotals(tree);
    for (const candidate of candidates) candidate.hasChanged = differsFromIndex(tree, candidate);
    return this.startReview(kind, candidates, signal);
  }

  private async startReview(
    kind: RemovalKind,
    candidates: Candidate[],
    signal: AbortSignal,
  ): Promise<Review> {
    const review = await reviewOf(candidates, kind, signal);
    signal.throwIfAborted();

    const pathsWhere = (test: (candidate: Candidate) => unknown): string[] =>
      candidates.filter(test).map(({ item }) => item.absolute);
    this.untrashable = pathsWhere(({ obstacle }) => obstacle?.canDelete);
    const outdated = pathsWhere(({ hasChanged, item }) => hasChanged || !item.self);
    void rereadPaths(this.scan, outdated);

    this.pending = { kind, candidates, id: ++this.lastId };
    return { ...review, id: this.lastId };
  }

  /**
   * A log that never stops growing could never be removed if every write asked again. So once the
   * user has been told that a file is being written to, further writes to that file are accepted.
   */
  private async reviewAgainIfChanged(
    pending: PendingReview,
    candidates: Candidate[],
    signal: AbortSignal,
  ): Promise<Review | undefined> {
    const confirmed = new Map(pending.candidates.map((one) => [one.item.absolute, one]));
    const mounts = new MountMap('/');

    for (const candidate of candidates) {
      const before = confirmed.get(candidate.item.absolute) as Candidate;
      const { hasOtherEntries, written } = compareItems(before.item, candidate.item, mounts);
      candidate.beingWritten = [...new Set([...before.beingWritten, ...written])];

      const hasNewWrites = candidate.beingWritten.length > before.beingWritten.length;
      candidate.hasChanged = hasOtherEntries || hasNewWrites || candidate.obstacle !== undefined;
    }
    if (!candidates.some(({ hasChanged }) => hasChanged)) return undefined;

    const blocked = pending.candidates.filter(({ obstacle }) => obstacle);
    const review = await this.startReview(pending.kind, [...candidates, ...blocked], signal);
    return { ...review, isRepeated: true };
  }

  private async carryOut(
    kind: RemovalKind,
    candidates: readonly Candidate[],
    signal: AbortSignal,
  ): Promise<RemovalOutcome> {
    const { gone, failures } = await (kind === 'trash'
      ? this.trash(candidates, signal)
      : this.deleteForGood(candidates, signal));
    const entryCount = this.workspace.removalProgress?.done ?? 0;

    const records = kind === 'trash' ? this.trashCan.lastTrashedPaths : await deleteRecordsOf(gone);
    await this.updateIndex([...candidates.map(({ item }) => item.absolute), ...records]);
    return {
      kind,
      removedCount: gone.length,
      entryCount,
      failures: failures.slice(0, MAX_FAILURES_LISTED),
      failureCount: failures.length,
      wasCancelled: signal.aborted && gone.length < candidates.length,
      canUndo: kind === 'trash' && gone.length > 0 && this.trashCan.undoableCount > 0,
      deletableCount: this.untrashable.length,
    };
  }

  private async trash(candidates: readonly Candidate[], signal: AbortSignal): Promise<Removed> {
    const items = candidates.map(({ item }) => item);
    const removed = await this.trashCan.move(
      items,
      signal,
      this.showProgress('removing', items.length),
    );

    for (const { code, path } of removed.failures) {
      if (!NO_DELETE_FALLBACK_CODES.includes(code)) this.untrashable.push(path);
    }
    return removed;
  }

  private async deleteForGood(
    candidates: readonly Candidate[],
    signal: AbortSignal,
  ): Promise<Removed> {
    const total = candidates.reduce(
      (sum, { contents }) => sum + contents.files + contents.folders + 1,
      0,
    );
    // A copy that is written to after it was compared is a copy no longer.
    const isNoCopy = (absolute: string): boolean =>
      this.copies?.keeperOfAbsolute(absolute) === undefined;
    const removed = await deleteItems(
      candidates.map(({ item }) => item),
      {
        signal,
        beingWritten: new Set(
          candidates.flatMap(({ beingWritten }) => beingWritten).filter(isNoCopy),
        ),
        onProgress: this.showProgress('removing', total),
      },
    );

    this.trashCan.forget(removed.gone.map((item) => item.absolute));
    return removed;
  }

  private async updateIndex(paths: readonly string[]): Promise<void> {
    await rereadPaths(this.scan, paths);
    this.workspace.volume?.request();
  }
}

/** An entry that has been deleted from a trash leaves its record behind. Returns those paths. */
async function deleteRecordsOf(items: readonly SurveyedItem[]): Promise<string[]> {
  const records = items.flatMap(({ absolute }) => recordOf(absolute) ?? []);
  for (const record of records) await fs.promises.unlink(forFs(record)).catch(() => {});
  return records;
}
