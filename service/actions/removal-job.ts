/**
 * Removal takes two steps. `review` measures afresh and says what would happen. `remove` measures
 * once more, and acts only if that agrees with what the user has confirmed.
 */

import { recordOf } from '../../native/engine/trash-locations';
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
import { refuseAcrossDrives } from '../advice/duplicates/across-drives';
import { listTrash } from '../advice/space/trash-contents';
import type { LiveIndex } from '../index/live-index';
import type { Scan } from '../index/scan/scan';
import { updateTotals } from '../index/tree/totals';
import { Job } from '../jobs/job';
import { outermost } from '../query/selected';
import { carryOut } from './carry-out';
import { Copies } from './copies/copies';
import { withListedKeepers } from './copies/spelling';
import { differsFromIndex, rereadPaths } from './index-sync';
import type { Journal } from './journal/journal';
import { chosenReversal, lastReversal, putBack, type Reversal } from './journal/put-back';
import { type Candidate, filesIn } from './review/candidate';
import { markChanges } from './review/changes';
import {
  type Measured,
  type MeasureOptions,
  measure,
  type Reasons,
  type ShowProgress,
} from './review/measure';
import { reviewOf } from './review/review';
import { surveyAbsolute } from './survey/survey';
import type { TrashCan } from './trash/trash-can';

const MAX_FAILURES_LISTED = 1000;

/** Deleting for good is not offered after these, since it would fail too, or would be a loss. */
const NO_DELETE_FALLBACK_CODES = [
  ...['ECHANGED', 'EBUSY', 'ENOENT', 'ELOOP', 'EROFS'],
  ...['EKEEPERGONE', 'EKEEPERDIFFERS'],
];

/** What the user is being asked about. Only this can be removed. */
interface PendingReview extends Pick<Measured, 'candidates' | 'move'> {
  id: number;
  kind: RemovalKind;
}

function outOfDate(): DirscopeError {
  return new DirscopeError('EREFUSED', 'That review is out of date. Nothing was removed.');
}

export class RemovalJob extends Job<RemovalProgress> {
  private pending: PendingReview | undefined;
  private lastId = 0;
  /** Absolute paths that could not go to the trash, and that the user may ask to delete instead. */
  private untrashable: string[] = [];
  /** Those of what was last asked for. */
  private reasons: Reasons = { picks: [] };

  constructor(
    private readonly index: LiveIndex,
    private readonly scan: Scan,
    private readonly trashCan: TrashCan,
    private readonly journal: Journal,
  ) {
    super(index, { busyMessage: 'Another removal is under way.' });
  }

  review(request: Request<'review'>): Promise<Review> {
    const { kind, root, paths, picks = [], destination = '', leavesLink = false } = request;
    // A move loses nothing, so there a copy needs no keeper.
    const copies = (kind !== 'move' && request.copies) || [];
    const { rootPath } = this.index.tree;

    return this.run(async (signal) => {
      // The last review must not be confirmed with this one's reasons.
      this.pending = undefined;
      this.untrashable = [];

      refuseAcrossDrives(rootPath, copies);
      const listed = await withListedKeepers(rootPath, copies, paths);
      this.reasons = {
        picks,
        copies: listed.length > 0 ? new Copies(rootPath, listed) : undefined,
        move:
          kind === 'move'
            ? { destination, leavesLink, destinationVolume: request.destinationVolume }
            : undefined,
      };
      if (kind === 'emptyTrash') return this.reviewPaths(kind, await this.trashed(root), signal);
      if (paths.some((path) => isWithin(root, path))) {
        throw new DirscopeError('EREFUSED', 'The open folder itself cannot be removed.');
      }
      const absolute = outermost(paths).map((path) => absolutePath(rootPath, path));
      return this.reviewPaths(kind, absolute, signal);
    });
  }

  changeDestination(move: Request<'changeDestination'>): Promise<Review> {
    return this.run((signal) => {
      const { pending } = this;
      this.pending = undefined;
      if (pending?.kind !== 'move') throw outOfDate();

      this.reasons = { ...this.reasons, move };
      const paths = pending.candidates.map(({ item }) => item.absolute);
      return this.reviewPaths('move', paths, signal);
    });
  }

  /** Reviews deleting for good what the last review or removal could not move to the trash. */
  reviewUntrashable(): Promise<Review> {
    return this.run((signal) => this.reviewPaths('delete', this.untrashable, signal));
  }

  remove({ id, leavesLink }: Request<'remove'>): Promise<Reply<'remove'>> {
    return this.run(async (signal) => {
      const { pending } = this;
      this.pending = undefined;
      if (pending?.id !== id) throw outOfDate();

      const { move } = this.reasons;
      if (move) {
        move.leavesLink = leavesLink ?? move.leavesLink;
        move.destinationVolume = pending.move?.moves[0]?.destination.volume;
      }

      const confirmed = pending.candidates.filter(({ obstacle }) => !obstacle);
      const paths = confirmed.map(({ item }) => item.absolute);
      const measured = await this.measure(pending.kind, paths, {
        signal,
        comparesCopies: true,
        reviewed: pending.move,
      });

      if (!markChanges(confirmed, measured))
        return { outcome: await this.carryOut(pending.kind, measured, signal) };

      const blocked = pending.candidates.filter(({ obstacle }) => obstacle);
      const all = { ...measured, candidates: [...measured.candidates, ...blocked] };
      return {
        review: { ...(await this.startReview(pending.kind, all, signal)), isRepeated: true },
      };
    });
  }

  /** Each call goes one job further back. */
  undo(): Promise<Restored> {
    return this.run(async (signal) => this.reverse(await lastReversal(this.journal), signal));
  }

  putBack({ job, paths }: Request<'putBack'>): Promise<Restored> {
    return this.run(async (signal) =>
      this.reverse(await chosenReversal(this.journal, job, paths), signal),
    );
  }

  /** Stops what is under way, and withdraws the review. What is removed already stays removed. */
  override cancel(): void {
    this.pending = undefined;
    super.cancel();
  }

  private readonly showProgress: ShowProgress = (phase, total) => {
    const progress = { phase, done: 0, checked: 0, total };
    this.show({ ...progress });
    return (count, checked = 0) => {
      progress.done += count;
      progress.checked += checked;
      this.show({ ...progress });
    };
  };

  private async reverse(reversal: Reversal | undefined, signal: AbortSignal): Promise<Restored> {
    if (!reversal?.items.length) return { restored: [], failures: [] };

    const result = await putBack(this.journal, reversal, {
      signal,
      showProgress: this.showProgress,
    });
    await rereadPaths(
      this.scan,
      reversal.items.flatMap(({ path, to }) => [path, to, recordOf(to) ?? to]),
    );
    return signal.aborted ? { ...result, wasCancelled: true } : result;
  }

  private async trashed(root: string): Promise<string[]> {
    const { rootPath } = this.index.tree;
    const { paths, problems } = await listTrash(this.index.tree);
    if (problems.length > 0) {
      const [{ code, path, message }] = problems;
      throw new DirscopeError(code, `Cannot read the trash, ${printable(path)}: ${message}.`);
    }
    if (paths.some((path) => pathBelow(path, absolutePath(rootPath, root)) !== undefined)) {
      throw new DirscopeError('EREFUSED', 'The open folder lies in the trash. Open another first.');
    }
    return paths;
  }

  private measure(
    kind: RemovalKind,
    paths: readonly string[],
    options: Pick<MeasureOptions, 'signal' | 'comparesCopies' | 'reviewed'>,
  ): Promise<Measured> {
    const { scan, journal, showProgress } = this;
    return measure(paths, { kind, scan, journal, showProgress, ...this.reasons, ...options });
  }

  private async reviewPaths(
    kind: RemovalKind,
    paths: readonly string[],
    signal: AbortSignal,
  ): Promise<Review> {
    const { tree } = this.index;
    const measured = await this.measure(kind, paths, { signal, comparesCopies: false });

    updateTotals(tree);
    for (const candidate of measured.candidates)
      candidate.hasChanged = differsFromIndex(tree, candidate);
    return this.startReview(kind, measured, signal);
  }

  private async startReview(
    kind: RemovalKind,
    measured: Measured,
    signal: AbortSignal,
  ): Promise<Review> {
    const { candidates, move } = measured;
    const review = await reviewOf(measured, kind, signal);
    signal.throwIfAborted();

    const pathsWhere = (test: (candidate: Candidate) => unknown): string[] =>
      candidates.filter(test).map(({ item }) => item.absolute);
    this.untrashable = pathsWhere(({ obstacle }) => obstacle?.canDelete);
    const outdated = pathsWhere(({ hasChanged, item }) => hasChanged || !item.self);
    void rereadPaths(this.scan, outdated);

    this.pending = { kind, candidates, move, id: ++this.lastId };
    return { ...review, id: this.lastId };
  }

  private async carryOut(
    kind: RemovalKind,
    measured: Measured,
    signal: AbortSignal,
  ): Promise<RemovalOutcome> {
    const { scan, reasons, journal, trashCan, showProgress } = this;
    const options = {
      kind,
      root: scan.tree.rootPath,
      reasons,
      journal,
      trashCan,
      signal,
      showProgress,
    };
    const { job, gone, files, failures, touched, canUndo, freed, journalProblem } = await carryOut(
      measured,
      options,
    );
    const entryCount = this.progress?.done ?? 0;

    const items = measured.candidates.map(({ item }) => item);
    await rereadPaths(scan, [...items.map(({ absolute }) => absolute), ...touched]);

    for (const { code, path } of kind === 'trash' ? failures : []) {
      if (!NO_DELETE_FALLBACK_CODES.includes(code)) this.untrashable.push(path);
    }

    const wholeGone = new Set(gone);
    const left = items.filter((item) => !wholeGone.has(item)).map(({ absolute }) => absolute);
    return {
      kind,
      job,
      removedCount: gone.length,
      entryCount,
      removed: files,
      remaining: filesIn(await surveyAbsolute(left, { skipsMountedItems: true })),
      freed,
      destination: measured.move?.summary.path,
      failures: failures.slice(0, MAX_FAILURES_LISTED),
      failureCount: failures.length,
      wasCancelled: signal.aborted && left.length > 0,
      canUndo,
      deletableCount: this.untrashable.length,
      journalProblem,
    };
  }
}
