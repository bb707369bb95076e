/** The review of a move: what stands in the way of each item, and what it will lose. */
import { basename, dirname } from 'node:path';
import { MountMap } from '../../../native/engine/mounts';
import { exists } from '../../../native/engine/moving';
import { trashHolding } from '../../../native/engine/trash-locations';
import { causeOfThrown, codeOf, DirscopeError } from '../../../shared/errors';
import type { ReviewDestination } from '../../../shared/freeing';
import { printable } from '../../../shared/names';
import { pathBelow } from '../../../shared/paths';
import { isOnVolume, volumeOf } from '../../advice/space/volume';
import type { Journal } from '../journal/journal';
import { unplugged, Volumes } from '../journal/volumes';
import type { Candidate } from '../review/candidate';
import { writeErrorOf } from '../review/permissions';
import { compareItems } from '../survey/differences';
import type { SurveyedItem } from '../survey/survey';
import { Destination, type MoveRequest } from './destination';
import { type Fit, FitCheck } from './fit';
import { createLinkCheck } from './links';
import type { Move } from './move';
import { checkOriginals } from './originals';
import { createEarlierMoves } from './resume';
import { tidyLeftovers } from './settle';
import { Trial } from './trial';
import { whyNotCopiable } from './whole';

const INSIDE = 'The destination lies inside it.';

export interface CheckedMove {
  summary: ReviewDestination;
  /** For the items that have no obstacle. */
  moves: Move[];
  /** Those that leave their volume, and so free space. */
  leaving: SurveyedItem[];
  /** What the trial has found for each item that is copied. */
  fits: ReadonlyMap<SurveyedItem, Fit>;
}

export interface CheckOptions {
  journal: Journal;
  signal: AbortSignal;
  /** For the check on confirming: what the review found. */
  reviewed?: CheckedMove;
}

class MoveCheck {
  private readonly moves = new Map<Candidate, Move>();
  private readonly earlierMoveOf: ReturnType<typeof createEarlierMoves>;
  private readonly fits = new Map<SurveyedItem, Fit>();
  private needs = 0;

  constructor(
    private readonly destination: Destination,
    private readonly options: CheckOptions,
  ) {
    this.earlierMoveOf = createEarlierMoves(options.journal);
  }

  async run(candidates: readonly Candidate[], leavesLink: boolean): Promise<CheckedMove> {
    const { destination, moves } = this;
    await tidyLeftovers(this.options.journal, destination.path);
    const { free, capacity } = await volumeOf(destination.path);

    for (const candidate of candidates) await this.checkPlace(candidate, leavesLink);
    await this.checkOriginals();
    // A volume that gives no capacity does not know what is free, either.
    await this.checkByTrial(capacity > 0 ? free : Number.POSITIVE_INFINITY);

    const linksBrokenBy = createLinkCheck([...moves.values()]);
    const leaving: SurveyedItem[] = [];
    for (const [candidate, move] of moves) {
      const losses = [...(candidate.losses ?? []), ...(await linksBrokenBy(move))];
      if (move.isResumed)
        losses.unshift('An earlier move has copied it there already. This finishes that move.');
      candidate.losses = losses.length > 0 ? losses : undefined;
      if (move.needsCopy && !(await isOnVolume(dirname(move.item.absolute), destination.path)))
        leaving.push(move.item);
    }

    const summary = {
      ...{ path: destination.path, free: capacity > 0 ? free : undefined },
      ...{ copiedCount: this.copied.length, needs: this.needs, leavesLink },
    };
    return { summary, moves: [...moves.values()], leaving, fits: this.fits };
  }

  private get copied(): [Candidate, Move][] {
    return [...this.moves].filter(([, { needsCopy }]) => needsCopy);
  }

  private refuse(candidate: Candidate, message: string, needs?: number): void {
    candidate.obstacle = { message, needs };
    this.moves.delete(candidate);
  }

  private async checkPlace(candidate: Candidate, leavesLink: boolean): Promise<void> {
    const { destination } = this;
    const { item } = candidate;
    const to = destination.pathFor(item);
    if (dirname(item.absolute) === destination.path)
      return this.refuse(candidate, 'It is in that folder already.');
    if (pathBelow(item.absolute, destination.path) !== undefined)
      return this.refuse(candidate, INSIDE);

    // A name that the destination cannot even look up is refused by the trial.
    const isResumed = await exists(to).catch(() => false);
    const earlier = isResumed ? await this.earlierMoveOf(item, to) : undefined;
    if (isResumed && !earlier)
      return this.refuse(candidate, 'Something there has that name already.');

    const needsCopy = isResumed || !(await destination.isOnVolumeOf(item));
    const objection = needsCopy && whyNotCopiable(item);
    if (objection) this.refuse(candidate, `It cannot be copied: ${objection}.`);
    else
      this.moves.set(candidate, {
        item,
        to,
        destination,
        needsCopy,
        isResumed,
        earlier,
        leavesLink,
      });
  }

  private async checkOriginals(): Promise<void> {
    const items = this.copied.map(([{ item }]) => item);
    const troubleWith = await checkOriginals(items, this.options.signal);

    for (const [candidate, { item }] of this.copied) {
      const { denied, heldOpen } = troubleWith(item);
      if (denied)
        this.refuse(candidate, `You may not delete all that it holds, such as ${denied}.`);

      const warning =
        heldOpen && `A program has ${heldOpen} open. What it writes there after the move is lost.`;
      candidate.warning = [candidate.warning, warning].filter(Boolean).join(' ') || undefined;
    }
  }

  /** Renames need no trial, which would fail on a full disk, unless two names may turn out to be one. */
  private async checkByTrial(free: number): Promise<void> {
    const { moves, destination } = this;
    const names = [...moves.values()].map(({ to }) => basename(to));
    const loosely = new Set(names.map((name) => name.toLowerCase().normalize()));
    if (this.copied.length === 0 && loosely.size === new Set(names).size)
      return this.checkTwins((name) => name);

    const known = this.copied.length > 0 && this.reviewedFits();
    if (known) {
      for (const [index, [candidate, move]] of this.copied.entries())
        this.applyFit(candidate, move, known[index], free);
      return;
    }

    await Trial.in(destination, async (trial) => {
      const fold = await trial.nameFolding();
      this.checkTwins(fold);
      if (this.copied.length === 0) return;

      const fitCheck = new FitCheck(trial, await trial.limits(), fold, this.options.signal);
      for (const [candidate, move] of this.copied) {
        if (await trial.liesIn(move.item)) this.refuse(candidate, INSIDE);
        else this.applyFit(candidate, move, await fitCheck.of(move.item), free);
      }
    });
  }

  private checkTwins(fold: (name: string) => string): void {
    const first = new Map<string, string>();
    for (const [candidate, { item, to }] of this.moves) {
      const twin = first.get(fold(basename(to)));
      if (twin) this.refuse(candidate, `${printable(twin)} goes there under the same name.`);
      else first.set(fold(basename(to)), item.absolute);
    }
  }

  /** What the review's trial found, if the destination and all the copied items are as they were then. */
  private reviewedFits(): Fit[] | undefined {
    const { moves = [], fits } = this.options.reviewed ?? {};
    const before = new Map(moves.map((move) => [move.item.absolute, move]));
    const mounts = new MountMap('/');

    const known = this.copied.flatMap(([, { item }]) => {
      const move = before.get(item.absolute);
      if (!move?.destination.isSameAs(this.destination)) return [];
      const { hasOtherEntries, written } = compareItems(move.item, item, mounts);
      return (!hasOtherEntries && written.length === 0 && fits?.get(move.item)) || [];
    });
    return known.length === this.copied.length ? known : undefined;
  }

  private applyFit(candidate: Candidate, move: Move, fit: Fit, free: number): void {
    const { objection, losses, lacks } = fit;
    const needs = move.isResumed ? 0 : fit.needs;

    if (objection) {
      this.refuse(candidate, objection);
    } else if (this.needs + needs > free) {
      this.refuse(
        candidate,
        `It does not fit there${needs > free ? '' : ' beside the others'}.`,
        needs,
      );
    } else {
      this.needs += needs;
      this.fits.set(move.item, fit);
      candidate.losses = losses;
      move.lacks = lacks;
    }
  }
}

async function openWritable({
  destination: path,
  destinationVolume,
}: MoveRequest): Promise<Destination> {
  if (!(await new Volumes().isConnected(destinationVolume)))
    throw unplugged(destinationVolume ?? path);

  const destination = await Destination.open(path);
  if (trashHolding(destination.path)) throw new DirscopeError('EREFUSED', 'it lies in the trash');

  const error = await writeErrorOf(destination.path);
  if (error) throw error;
  return destination;
}

/** Gives each candidate its obstacle or its losses. A destination that is of no use refuses them all. */
export async function checkMove(
  candidates: readonly Candidate[],
  request: MoveRequest,
  options: CheckOptions,
): Promise<CheckedMove> {
  const { destination: path, leavesLink } = request;
  const { signal } = options;
  const movable = candidates.filter(({ obstacle }) => !obstacle);
  try {
    const checked = await new MoveCheck(await openWritable(request), options).run(
      movable,
      leavesLink,
    );
    signal.throwIfAborted();
    return checked;
  } catch (error) {
    signal.throwIfAborted();
    if (!codeOf(error)) throw error;

    const message = `The destination cannot be used: ${causeOfThrown(error).message}.`;
    for (const candidate of movable) candidate.obstacle ??= { message };
    const free = await volumeOf(path).then(
      (volume) => volume.free,
      () => undefined,
    );
    return {
      summary: { path, free, copiedCount: 0, needs: 0, leavesLink },
      moves: [],
      leaving: [],
      fits: new Map(),
    };
  }
}
