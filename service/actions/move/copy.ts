/** Copies items to another volume, and compares them with their copies. It never touches an original. */
import {
  type CopyOperation,
  type CopyResult,
  type CopyRoots,
  Lost,
} from '../../../native/engine/copying';
import { MountMap } from '../../../native/engine/mounts';
import { Type } from '../../../shared/batch';
import { type Cause, causeOfThrown, type Problem } from '../../../shared/errors';
import { absoluteOf, entriesBottomUp, linkKeyOf } from '../survey/chunks';
import type { SurveyedItem } from '../survey/survey';
import { CHANGED, type Move } from './move';
import {
  causeOfStep,
  copying,
  fromTop,
  type RunOptions,
  runSteps,
  type Step,
  stepFor,
} from './steps';

/** Flushing a volume also waits for what other programs have written, so it pays only for many entries. */
const MAX_FLUSHED_ONE_BY_ONE = 64;

const NO_VERSION = '\0'.repeat(8);

const ATTRIBUTES_LOST: Cause = {
  code: 'ENOTSUP',
  message: 'the destination did not take its extended attributes. Move to… can go on without them',
};

/** A move, with the absolute path that its copy has for now. */
export interface Copy extends Move {
  at: string;
}

/** What a file and its copy were when they were found equal. */
export type Compared = Pick<CopyResult, 'version' | 'originalVersion' | 'isRecent'>;

export function stepsOf({ item, at }: Copy): Step[] {
  const { path } = fromTop(at);
  return Array.from(entriesBottomUp([item]), (entry) => stepFor(entry, path));
}

export interface CopierOptions {
  roots: CopyRoots;
  signal: AbortSignal;
  /** Takes how many more bytes have been copied, and how many compared. */
  onBytes(copied: number, compared: number): void;
}

/** Works on the items of one batch. After an item's first failure, it leaves that item alone. */
export class Copier {
  readonly failures = new Map<SurveyedItem, Problem>();
  /** By the original's path from its root. It lacks a file that changed between two of its parts. */
  readonly compared = new Map<string, Compared>();

  private readonly moves: ReadonlyMap<SurveyedItem, Move>;
  private readonly mounts = new MountMap('/');
  /** By the same path: each original's version when its details were copied, where the system tells. */
  private readonly copiedVersions = new Map<string, string>();
  private untold = { copied: 0, compared: 0 };

  constructor(
    moves: readonly Move[],
    private readonly options: CopierOptions,
  ) {
    this.moves = new Map(moves.map((move) => [move.item, move]));
  }

  fail(item: SurveyedItem, cause: Cause, path = item.absolute): void {
    if (!this.failures.has(item)) this.failures.set(item, { path, ...cause });
  }

  /** Takes steps in the order of `stepsOf`. Afterwards the copies are on the disk. */
  async copy(steps: readonly Step[]): Promise<void> {
    const { copy, copyDetails, link } = copying();
    const destinations = new Set([...this.moves.values()].map(({ destination }) => destination));
    const flushes =
      steps.length <= MAX_FLUSHED_ONE_BY_ONE ||
      [...destinations].some((one) => !one.canFlushVolume);

    const folders: Step[] = [];
    const firstNames: Step[] = [];
    const laterNames = new Map<Step, Step>();
    const byLinkKey = new Map<string | undefined, Step>();
    for (const step of steps) {
      const { modes, lacks = 0 } = this.moves.get(step.entry.item) as Move;
      step.flushes = flushes;
      step.skipsHoles = (lacks & Lost.Holes) === 0;
      step.mode = step.type === Type.Directory ? modes?.folder : modes?.file;

      const key = linkKeyOf(step.entry);
      const first = key && byLinkKey.get(key);
      if (first) laterNames.set({ ...step, from: first.to, length: 0 }, step);
      else (step.type === Type.Directory ? folders : firstNames).push(step);
      if (key && !first) byLinkKey.set(key, step);
    }

    const noteCopied = (step: Step, result: CopyResult): void => {
      this.check(step, result);
      if (result.error) return;

      this.untold.copied += result.reached - step.start;
      const { batch, at } = step.entry;
      if (result.originalVersion !== NO_VERSION && this.mounts.hasStableInodes(batch.devices[at]))
        this.copiedVersions.set(step.from, result.originalVersion);
    };
    await this.run(copy, [...folders].reverse(), noteCopied, { isOrdered: true });
    await this.run(copy, firstNames, noteCopied);

    // A name that cannot be linked, or whose first name has no whole copy, gets a copy of its own.
    const unlinked = new Set(laterNames.values());
    const hasNoFirst = ({ entry }: Step): boolean =>
      this.failures.has((byLinkKey.get(linkKeyOf(entry)) as Step).entry.item);
    await this.run(
      link,
      [...laterNames.keys()].filter((step) => !hasNoFirst(step)),
      (step, { error }) => {
        if (error) return;
        unlinked.delete(laterNames.get(step) as Step);
        this.untold.copied += step.size;
      },
    );
    await this.run(copy, [...unlinked], noteCopied);

    // A folder's time changes with each new entry, and its mode may forbid one.
    await this.run(copyDetails, folders, noteCopied, { isOrdered: true });
    if (flushes || this.options.signal.aborted) return;

    for (const destination of destinations) {
      await destination.flush('flushVolume').catch((error: unknown) => {
        for (const item of this.moves.keys()) this.fail(item, causeOfThrown(error));
      });
    }
  }

  /** Compares the files among the steps, byte for byte. Unless `isLenient`, a difference fails the item. */
  async compare(steps: readonly Step[], isLenient = false): Promise<void> {
    const files = steps.filter(({ type }) => type === Type.File);

    await this.run(copying().compare, files, (step, result) => {
      const isSteady = step.start === 0 || this.compared.get(step.from)?.version === result.version;
      const isRecent =
        result.isRecent || (step.start > 0 && this.compared.get(step.from)?.isRecent);

      if (result.error || !isSteady) this.compared.delete(step.from);
      else this.compared.set(step.from, { ...result, isRecent: Boolean(isRecent) });
      if (!isLenient) this.check(step, result);

      // Equal bytes do not show a new mode or attribute, which the copy would lack.
      const copied = this.copiedVersions.get(step.from) ?? result.originalVersion;
      if (!isLenient && !result.error && copied !== result.originalVersion)
        this.fail(step.entry.item, CHANGED, absoluteOf(step.entry));
      if (!result.error) this.untold.compared += result.reached - step.start;
    });
  }

  /**
   * A rename changes a file's ctime, and so the version that it was compared under. This takes the new
   * version for copies that have just been renamed, if their originals are as they were.
   */
  async noteRenamed(copies: readonly Copy[]): Promise<void> {
    const files = copies.filter(({ item }) => this.compared.has(item.path));
    const steps = files.flatMap(stepsOf).map((step) => ({ ...step, length: 0 }));

    await this.run(copying().compare, steps, ({ from }, { error, version, originalVersion }) => {
      const before = this.compared.get(from) as Compared;
      if (!error && originalVersion === before.originalVersion) before.version = version;
    });
  }

  /** Attributes can hold what a user has written, so they may be lost only if the review has said so. */
  private check({ entry }: Step, result: CopyResult): void {
    const { lacks = 0 } = this.moves.get(entry.item) as Move;
    if (result.error) this.fail(entry.item, causeOfStep(result), absoluteOf(entry));
    else if (result.lost & ~lacks & Lost.Attributes)
      this.fail(entry.item, ATTRIBUTES_LOST, absoluteOf(entry));
  }

  private run(
    operation: CopyOperation,
    steps: readonly Step[],
    onResult: RunOptions['onResult'],
    { isOrdered = false } = {},
  ): Promise<void> {
    const { roots, signal, onBytes } = this.options;
    const skips = ({ entry }: Step): boolean => this.failures.has(entry.item);
    const onPortion = (): void => {
      onBytes(this.untold.copied, this.untold.compared);
      this.untold = { copied: 0, compared: 0 };
    };
    return runSteps(operation, steps, { roots, signal, isOrdered, skips, onResult, onPortion });
  }
}
