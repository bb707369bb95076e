/**
 * Removal takes two steps. `review` measures afresh and says what would happen. `remove` measures
 * once more, and acts only if that agrees with what the user has confirmed.
 */
import { forFs, fs } from '../../native/fs';
import { MountMap } from '../../native/mounts';
import type { Reply } from '../../shared/contract';
import { DirscopeError, type Problem } from '../../shared/errors';
import type { RemovalKind, RemovalProgress, Restored, Review } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { absolutePath, isWithin, pathBelow } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import { deleteItems, type Removed } from '../freeing/delete';
import { obstacleFor } from '../freeing/obstacles';
import { type Candidate, contentsOf, reviewOf } from '../freeing/review';
import { compareItems, type SurveyedItem, surveyAbsolute } from '../freeing/survey';
import { outermost } from '../query/selected';
import type { Scan } from '../scan/scan';
import { listTrash } from '../trash/contents';
import { recordOf } from '../trash/locations';
import type { TrashCan } from '../trash/trash-can';
import { updateTotals } from '../tree/totals';
import { differsFromIndex, rereadPaths } from './index-sync';
import type { Workspace } from './workspace';

const MAX_FAILURES_LISTED = 1000;

/** A trashing that failed for one of these reasons would fail as a deletion too, or should. */
const NOT_FOR_DELETING = ['ECHANGED', 'EBUSY', 'ENOENT', 'ELOOP', 'EROFS'];

/** What the user is being asked about. Only this can be removed. */
interface Question {
  id: number;
  kind: RemovalKind;
  candidates: Candidate[];
  /** The absolute paths of the items that the user was told are being written to. */
  beingWritten: ReadonlySet<string>;
}

export class RemovalJob {
  private question: Question | undefined;
  private lastId = 0;
  /** Absolute paths that could not go to the trash, and that the user may ask to delete instead. */
  private untrashable: string[] = [];
  private running: AbortController | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly scan: Scan,
    private readonly trashCan: TrashCan,
  ) {
    workspace.signal.addEventListener('abort', () => this.cancel());
  }

  review({ kind, root, paths }: Request<'review'>): Promise<Review> {
    const { rootPath } = this.workspace.tree;

    return this.run(async (signal) => {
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
      const { question } = this;
      this.question = undefined;
      if (question?.id !== id) {
        throw new DirscopeError('EREFUSED', 'That question is out of date. Nothing was removed.');
      }

      const confirmed = question.candidates.filter(({ obstacle }) => !obstacle);
      const paths = confirmed.map(({ item }) => item.absolute);
      const candidates = await this.measure(question.kind, paths, signal);

      const review = await this.askAgainIfChanged(question, candidates, signal);
      if (review) return { review };
      return { outcome: await this.carryOut(question, candidates, signal) };
    });
  }

  undo(): Promise<Restored> {
    return this.run(async () => {
      const inTrash = this.trashCan.madePaths;
      const result = await this.trashCan.undo();
      await this.updateIndex([...result.restored, ...inTrash]);
      return result;
    });
  }

  /** Stops what is under way, and withdraws the question. What is removed already stays removed. */
  cancel(): void {
    this.question = undefined;
    this.running?.abort(new DirscopeError('ECANCELED', 'The removal was cancelled.'));
  }

  private async run<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.running && !this.running.signal.aborted) {
      throw new DirscopeError('EBUSY', 'Another removal is under way.');
    }

    const controller = new AbortController();
    this.running = controller;
    try {
      return await work(controller.signal);
    } finally {
      if (this.running === controller) this.running = this.workspace.removalProgress = undefined;
      this.workspace.announce();
    }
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
    const { paths, problems } = await listTrash(rootPath);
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

    for (const item of await surveyAbsolute(paths, { signal, onProgress })) {
      const obstacle = await obstacleFor(item, kind);
      candidates.push({ item, contents: contentsOf(item), obstacle, hasChanged: false });
      signal.throwIfAborted();
    }
    return candidates;
  }

  private async reviewPaths(
    kind: RemovalKind,
    paths: readonly string[],
    signal: AbortSignal,
  ): Promise<Review> {
    const { tree } = this.workspace;
    const candidates = await this.measure(kind, paths, signal);

    updateTotals(tree);
    for (const candidate of candidates) candidate.hasChanged = differsFromIndex(tree, candidate);
    return this.ask({ kind, candidates, beingWritten: new Set() }, signal);
  }

  private async ask(question: Omit<Question, 'id'>, signal: AbortSignal): Promise<Review> {
    const { candidates, kind } = question;
    const review = await reviewOf(candidates, kind, signal);
    signal.throwIfAborted();

    const pathsWhere = (test: (candidate: Candidate) => unknown): string[] =>
      candidates.filter(test).map(({ item }) => item.absolute);
    this.untrashable = pathsWhere(({ obstacle }) => obstacle?.canDelete);
    const outdated = pathsWhere(({ hasChanged, item }) => hasChanged || !item.self);
    void rereadPaths(this.scan, outdated);

    this.question = { ...question, id: ++this.lastId };
    return { ...review, id: this.lastId };
  }

  /**
   * A log that never stops growing could never be removed if every write asked again. So once the
   * user has confirmed an item that is being written to, further writes to its files are accepted.
   */
  private async askAgainIfChanged(
    question: Question,
    candidates: Candidate[],
    signal: AbortSignal,
  ): Promise<Review | undefined> {
    const asked = new Map(question.candidates.map(({ item }) => [item.absolute, item]));
    const beingWritten = new Set(question.beingWritten);
    const mounts = new MountMap('/');
    let reason: Review['repeatedBecause'];

    for (const candidate of candidates) {
      const { item, obstacle } = candidate;
      const before = asked.get(item.absolute) as SurveyedItem;
      const difference = obstacle ? 'changed' : compareItems(before, item, mounts);
      const isAccepted = difference === 'written' && beingWritten.has(item.absolute);
      if (difference === 'same' || isAccepted) continue;

      candidate.hasChanged = true;
      if (difference === 'written') beingWritten.add(item.absolute);
      if (reason !== 'changed') reason = difference;
    }
    if (!reason) return undefined;

    const blocked = question.candidates.filter(({ obstacle }) => obstacle);
    const again = { kind: question.kind, candidates: [...candidates, ...blocked], beingWritten };
    return { ...(await this.ask(again, signal)), repeatedBecause: reason };
  }

  private async carryOut(
    { kind, beingWritten }: Question,
    candidates: readonly Candidate[],
    signal: AbortSignal,
  ): Promise<Reply<'remove'>['outcome']> {
    const items = candidates.map(({ item }) => item);
    const { gone, failures } = await (kind === 'trash'
      ? this.trashCan.move(items, signal, this.showProgress('removing', items.length))
      : this.deleteForGood(candidates, beingWritten, signal));

    const canBeDeleted = ({ code }: Problem): boolean => !NOT_FOR_DELETING.includes(code);
    if (kind === 'trash')
      this.untrashable.push(...failures.filter(canBeDeleted).map((one) => one.path));

    const records = kind === 'trash' ? this.trashCan.madePaths : await deleteRecordsOf(gone);
    await this.updateIndex([...items.map((item) => item.absolute), ...records]);
    return {
      kind,
      removedCount: gone.length,
      failures: failures.slice(0, MAX_FAILURES_LISTED),
      failureCount: failures.length,
      wasCancelled: signal.aborted && gone.length < items.length,
      canUndo: kind === 'trash' && gone.length > 0 && this.trashCan.canUndo,
      deletableCount: this.untrashable.length,
    };
  }

  private deleteForGood(
    candidates: readonly Candidate[],
    writtenPaths: ReadonlySet<string>,
    signal: AbortSignal,
  ): Promise<Removed> {
    const items = candidates.map(({ item }) => item);
    const total = candidates.reduce(
      (sum, { contents }) => sum + contents.files + contents.folders + 1,
      0,
    );
    const beingWritten = new Set(items.filter(({ absolute }) => writtenPaths.has(absolute)));
    return deleteItems(items, {
      signal,
      beingWritten,
      onProgress: this.showProgress('removing', total),
    });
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
