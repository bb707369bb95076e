import type { Batch } from '../../../shared/columns';
import type { BaselineInfo } from '../../../shared/contract';
import type { Row } from '../../../shared/entry';
import type { LiveIndex } from '../../index/live-index';
import { type EntryRef, type FolderId, NO_FOLDER, TOP } from '../../index/tree/ids';
import { ABSENT } from '../../index/tree/pairing';
import { isFinished } from '../../index/tree/totals';
import { ListingCursor } from '../../index/tree/traverse';
import { background } from '../../jobs/background';
import { inSlices, OBJECT_WORK, type Steps, sortInSteps } from '../../jobs/steps';
import type { SortKey } from '../../query/rows/sorting';
import type { BaselineMap } from './baseline-map';
import { KnownGrowth } from './known-growth';
import { areFolders, growthOf, isUnknown, isUnscanned, pairUpInSteps } from './pairs';

/** About how many entries one request may compare. The rest is left to the background queue. */
const WORK_PER_REQUEST = 10_000;
/** Finding a folder's counterpart takes a binary search. */
const LOOKUP_WORK = 100;

/** One listing, matched with the same folder's in the earlier tree. */
interface Pairing {
  counterpart: FolderId;
  /** The slot that each entry has there, or ABSENT. */
  slots: Int32Array;
  /** The nearest ancestor that the earlier tree has was unscanned there, so no entry is surely new. */
  wasUnscanned: boolean;
  /** The last order that was asked for, and the folder's stamp at that time. */
  order?: { name: string; stamp: string; slots: Uint32Array };
}

/** The earlier scan that a tree is compared with. It gives the values of the Change column. */
export class Baseline {
  /** Goes up when values that were pending have become ready. */
  version = 0;

  private readonly growth: KnownGrowth;
  /** Keyed weakly by batch, so that each is dropped with its listing. */
  private pairings = new WeakMap<Batch, Map<FolderId, Pairing>>();
  private idGeneration = -1;
  private isInRequest = false;
  private workDone = 0;
  /** How often a value has been left pending. */
  private deferrals = 0;
  /** The work that requests have left unfinished, by what it is for. */
  private readonly backlog = new Map<string, Steps>();
  private catchingUp: Promise<void> | undefined;

  constructor(
    readonly map: BaselineMap,
    readonly info: BaselineInfo,
    private readonly index: Pick<LiveIndex, 'activity' | 'signal' | 'outdateAnswers'>,
  ) {
    this.growth = new KnownGrowth(map);
  }

  /**
   * An entry's growth since the baseline. Undefined while the entry is still being measured. What
   * takes more than `maxWork` is pending, and the window is told when to ask again.
   */
  changeOf(after: EntryRef, maxWork = WORK_PER_REQUEST): Row['change'] {
    const { map, growth } = this;
    const { tree } = map;
    const { folder } = after;
    if (!map.covers(after) || (folder !== NO_FOLDER && !isFinished(tree, folder))) return undefined;

    let before: EntryRef | undefined;
    if (folder === map.anchor) {
      ({ before } = map.pairOf(folder));
    } else {
      const pairing = this.pairingFor(after, maxWork);
      if (!pairing) return 'pending';

      const slot = pairing.slots[after.at - tree.table.start[after.parent]] ?? ABSENT;
      if (slot !== ABSENT) before = map.earlier.entryAt(pairing.counterpart, slot);
      else if (pairing.wasUnscanned) return 'unknown';
    }

    const pair = { before, after };
    if (isUnscanned(tree, after) && isUnscanned(map.earlier, before)) return undefined;
    if (isUnknown(map, pair)) return 'unknown';
    if (!before) return { ...growthOf(map, pair), isNew: true };
    if (!areFolders(pair)) return growthOf(map, pair);

    if (!growth.of(pair)) this.attempt(`growth ${folder}`, growth.walk(pair), maxWork);
    return growth.of(pair) ?? 'pending';
  }

  /**
   * A huge folder's slots by ascending key, sorted in the background. Undefined until that is done.
   * After a change below the folder, the last order stands in. `name` tells the keys apart.
   */
  orderOf(folder: FolderId, name: string, keyOf: SortKey): Uint32Array | undefined {
    const pairing = this.pairingFor(this.map.tree.entryAt(folder, 0), WORK_PER_REQUEST);
    if (!pairing) return undefined;

    const order = pairing.order?.name === name ? pairing.order : undefined;
    if (order?.stamp !== this.growth.stampOf(folder))
      this.defer(`order ${folder}`, this.sort(folder, pairing, name, keyOf));
    return order?.slots;
  }

  /** Waits for the values that are pending. False if there were none. */
  async settle(signal?: AbortSignal): Promise<boolean> {
    const { catchingUp } = this;
    await catchingUp;
    signal?.throwIfAborted();
    return catchingUp !== undefined;
  }

  private pairingFor({ parent, batch }: EntryRef, maxWork: number): Pairing | undefined {
    const { tree } = this.map;
    if (this.idGeneration !== tree.idGeneration) this.pairings = new WeakMap();
    this.idGeneration = tree.idGeneration;
    // The entry is from a listing that has been replaced. Its row is about to be, too.
    if (batch !== tree.listingOf(parent).batch) return undefined;

    const known = this.pairings.get(batch)?.get(parent);
    if (known) return known;
    this.attempt(`pairing ${parent}`, this.pair(parent), maxWork);
    return this.pairings.get(batch)?.get(parent);
  }

  private *pair(folder: FolderId): Steps {
    const { map } = this;
    const listing = map.tree.listingOf(folder);
    const counterpart = map.counterpartOfFolder(folder);
    const slots = new Int32Array(counterpart === NO_FOLDER ? 0 : listing.end - listing.start);

    let nearest = counterpart;
    for (let above = folder; nearest === NO_FOLDER && above !== TOP; ) {
      above = map.tree.table.parent[above];
      nearest = map.counterpartOfFolder(above);
    }
    const wasUnscanned =
      nearest !== NO_FOLDER && isUnscanned(map.earlier, map.earlier.entryOf(nearest));
    yield LOOKUP_WORK;

    if (counterpart !== NO_FOLDER) {
      const before = map.earlier.listingOf(counterpart);
      yield* pairUpInSteps(before, listing, (beforeAt, at) => {
        if (at === ABSENT) return;
        slots[at - listing.start] = beforeAt === ABSENT ? ABSENT : beforeAt - before.start;
      });
    }

    const known = this.pairings.get(listing.batch) ?? new Map<FolderId, Pairing>();
    this.pairings.set(listing.batch, known.set(folder, { counterpart, slots, wasUnscanned }));
  }

  private *sort(folder: FolderId, pairing: Pairing, name: string, keyOf: SortKey): Steps {
    const { tree } = this.map;
    if (pairing !== this.pairings.get(tree.listingOf(folder).batch)?.get(folder)) return;

    const stamp = this.growth.stampOf(folder);
    const keys = new Float64Array(tree.table.count[folder]);
    const slots = new Array<number>(keys.length);
    const cursor = new ListingCursor(tree, folder);
    let hasPending = false;
    for (let slot = 0, ref = cursor.next(); ref; slot++, ref = cursor.next()) {
      const { deferrals } = this;
      keys[slot] = keyOf(ref);
      slots[slot] = slot;
      hasPending ||= deferrals !== this.deferrals;
      yield OBJECT_WORK;
    }
    // The order is asked for again once those values are ready.
    if (hasPending) return;

    const sorted = yield* sortInSteps(slots, (left, right) => keys[left] - keys[right] || 0);
    pairing.order = { name, stamp, slots: new Uint32Array(sorted) };
  }

  /** Takes as many of the steps as the current request can afford, and leaves the rest for later. */
  private attempt(purpose: string, steps: Steps, maxWork: number): void {
    const mayDefer = Number.isFinite(maxWork);
    const isWaiting = mayDefer && this.backlog.has(purpose);

    // A request runs in one piece, so its allowance ends with the next microtask.
    if (!this.isInRequest) {
      [this.isInRequest, this.workDone] = [true, 0];
      queueMicrotask(() => {
        this.isInRequest = false;
      });
    }
    while (!isWaiting && this.workDone < maxWork) {
      const step = steps.next();
      if (step.done) return;
      this.workDone += step.value;
    }

    this.defer(purpose, steps);
  }

  private defer(purpose: string, steps: Steps): void {
    this.deferrals++;
    if (!this.backlog.has(purpose)) this.backlog.set(purpose, steps);
    // With `then`, a fault is an unhandled rejection, which restarts the service.
    this.catchingUp ??= this.index.activity.track(this.catchUp()).then();
  }

  private async catchUp(): Promise<void> {
    try {
      await background.turn();
      while (this.backlog.size > 0) await inSlices(this.backlogSteps(), this.index.signal);
    } catch (error) {
      if (this.index.signal.aborted) return;
      throw error;
    } finally {
      this.catchingUp = undefined;
    }
    this.version++;
    this.index.outdateAnswers();
  }

  private *backlogSteps(): Steps {
    for (const [purpose, steps] of this.backlog) {
      yield* steps;
      this.backlog.delete(purpose);
    }
  }
}
