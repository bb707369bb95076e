/**
 * Moves one batch of items to another volume: copy under a temporary name, flush, compare, rename, and
 * only then delete. So at every moment each file is whole under its old path or its new one.
 */
import { Lost } from '../../../native/engine/copying';
import type { Keeper } from '../../../native/engine/freeing';
import { MountMap } from '../../../native/engine/mounts';
import { PERMISSION_BITS } from '../../../native/engine/moving';
import { isFolderAt, Type } from '../../../shared/batch';
import { type Cause, causeOfThrown, type Problem } from '../../../shared/errors';
import { encodeName } from '../../../shared/names';
import { segmentsOf } from '../../../shared/paths';
import { type Deleted, deleteItems } from '../delete';
import { withFreed } from '../freed';
import { fingerprintOf } from '../journal/fingerprint';
import type { Modes, Note } from '../journal/format';
import type { JobLog } from '../journal/job-log';
import { contentsOf } from '../review/candidate';
import { entriesBottomUp, type PlacedEntry, pathOf } from '../survey/chunks';
import { compareItems } from '../survey/differences';
import { describeAbsolute, type SurveyedItem, surveyAbsolute } from '../survey/survey';
import { Copier, type CopierOptions, type Copy, stepsOf } from './copy';
import { CHANGED, discard, type Move, place, temporaryIn } from './move';
import { findMissing, type Missing, placeMissing } from './resume';
import { fromTop, type Step } from './steps';

/** Deleting has words for duplicates, which these replace. */
const WHILE_DELETING: Record<string, string> = {
  EKEEPERGONE: 'its copy is no longer there, so it stays',
  EKEEPERDIFFERS: 'it differs from its copy, so both stay',
  ECHANGED: 'it has changed since it was copied, so both stay',
};

const STOPPED: Cause = {
  code: 'ECANCELED',
  message: 'its move stopped when another copy went missing. Move it there again to finish',
};

export interface AcrossOptions extends Omit<CopierOptions, 'roots'> {
  log: JobLog;
}

/** Permissions that let in nobody whom any entry of the item kept out. */
function strictestModes(item: SurveyedItem): Modes {
  const modes = { file: 0o777, folder: 0o777 };
  for (const { batch, at } of entriesBottomUp([item])) {
    if (batch.types[at] === Type.File) modes.file &= batch.modes[at] & PERMISSION_BITS;
    if (isFolderAt(batch, at)) modes.folder &= batch.modes[at] & PERMISSION_BITS;
  }
  return { file: modes.file | 0o600, folder: modes.folder | 0o700 };
}

class Batch {
  private readonly copies: Copy[];
  private readonly copier: Copier;
  private readonly missing = new Map<Copy, Missing>();
  private readonly placed = new Set<Copy>();
  private readonly mounts = new MountMap('/');

  constructor(
    moves: readonly Move[],
    private readonly options: AcrossOptions,
  ) {
    this.copies = moves.map((move) => ({
      ...move,
      at: temporaryIn(move.destination.path, 'moving'),
    }));
    const roots = { from: moves[0].item.rootPath, to: fromTop(moves[0].to).top };
    this.copier = new Copier(moves, { ...options, roots });
  }

  async run(): Promise<Deleted & { freed?: number }> {
    try {
      await this.announce();
      await this.copyAndCompare();
      await this.place();
    } finally {
      await this.tidy();
    }

    const removed = await this.deleteOriginals();
    const failures = [...this.copier.failures.values(), ...removed.failures];
    return { ...removed, failures: await this.withUnpluggedNamed(failures) };
  }

  /** Runs a step for each item that has not failed. None runs after Cancel. */
  private async forEach(step: (copy: Copy) => Promise<unknown>): Promise<void> {
    for (const copy of this.copies) {
      if (this.options.signal.aborted || this.copier.failures.has(copy.item)) continue;
      await step(copy).catch((error: unknown) => this.copier.fail(copy.item, causeOfThrown(error)));
    }
  }

  private note({ item }: Copy, news: Partial<Note>): void {
    this.options.log.note({ item: item.absolute, state: 'begun', ...news });
  }

  private async noteCopy(copy: Copy, path: string): Promise<void> {
    const entry = await describeAbsolute(path);
    this.note(copy, { copy: entry && fingerprintOf(entry) });
  }

  private async announce(): Promise<void> {
    await this.forEach(async (copy) => {
      const { item, to, at, destination, isResumed, earlier, lacks = 0 } = copy;
      await destination.confirmPresent();

      const modes = earlier?.modes ?? (lacks & Lost.Mode ? strictestModes(item) : undefined);
      this.note(copy, {
        to,
        toVolume: destination.volume,
        temporary: at,
        isPlaced: isResumed,
        modes,
      });
      if (!isResumed) return;

      await this.noteCopy(copy, to);
      this.missing.set(copy, await findMissing(copy));
    });
    await this.options.log.sync();
  }

  private async copyAndCompare(): Promise<void> {
    const { copies, copier, missing } = this;
    const steps = copies.flatMap((copy): Step[] => missing.get(copy)?.steps ?? stepsOf(copy));
    await copier.copy(steps);
    await copier.compare(steps);

    // Copying can take hours. An item that has changed meanwhile stays whole, and its copy goes.
    const paths = copies.map(({ item }) => item.absolute);
    const surveyed = this.options.signal.aborted
      ? []
      : await surveyAbsolute(paths, { skipsMountedItems: true });
    for (const [index, now] of surveyed.entries()) {
      const { hasOtherEntries, written } = compareItems(copies[index].item, now, this.mounts);
      if (hasOtherEntries || written.length > 0)
        copier.fail(copies[index].item, CHANGED, written[0]);
    }
  }

  private async place(): Promise<void> {
    const { copier, options } = this;
    await this.forEach(async (copy) => copy.isResumed || this.noteCopy(copy, copy.at));
    await options.log.sync();

    await this.forEach(async (copy) => {
      const missing = this.missing.get(copy);
      await copy.destination.confirmPresent();
      await (missing ? placeMissing(copy, missing) : place(copy.at, copy));
      this.note(copy, { isPlaced: true });
      this.placed.add(copy);
    });

    const placed = [...this.placed].map((copy) => ({ ...copy, at: copy.to }));
    const resumed = placed.filter(({ isResumed }) => isResumed);
    await copier.noteRenamed(placed);
    await this.flush(placed);
    await copier.compare(resumed.flatMap(stepsOf), true);
    await options.log.sync();
  }

  /** Until the new names are on the disk, a power cut would take them back. */
  private async flush(placed: readonly Copy[]): Promise<void> {
    for (const destination of new Set(placed.map((copy) => copy.destination))) {
      const some = placed.filter((copy) => copy.destination === destination);
      const hasInnerNames = some.some(({ isResumed }) => isResumed) && destination.canFlushVolume;

      await destination
        .flush(hasInnerNames ? 'flushVolume' : 'flushFolder')
        .catch((error: unknown) => {
          for (const { item } of some) this.copier.fail(item, causeOfThrown(error));
        });
    }
  }

  /** The note comes first, since recovery takes a copy that has lost its temporary name to be in place. */
  private async tidy(): Promise<void> {
    const unplaced = this.copies.filter((copy) => !this.placed.has(copy));
    for (const copy of unplaced) this.note(copy, { state: 'stayed' });
    await this.options.log.flush();

    for (const copy of this.copies)
      if (copy.isResumed || !this.placed.has(copy)) await discard(copy.at);
  }

  private keeperOf(
    entry: PlacedEntry,
    { isResumed, destination }: Copy,
    copy: ReturnType<typeof fromTop>,
  ): Keeper {
    const path = pathOf(entry);
    const compared = this.copier.compared.get(path);

    // Without a version, the file is renamed aside and compared once more. FAT and FUSE may have no
    // ctime to show a write by, and a copy from an earlier move may be the original under another path.
    const isTrusted =
      compared?.isRecent === false &&
      this.mounts.hasStableInodes(entry.batch.devices[entry.at]) &&
      (!isResumed || destination.canFlushVolume);
    return {
      root: encodeName(copy.top),
      path: encodeName(copy.path + path.slice(entry.item.path.length)),
      version: Buffer.from(isTrusted ? compared.version : '', 'latin1'),
    };
  }

  /** Cancel is no longer heard, since that would leave an item in two places. */
  private async deleteOriginals(): Promise<Deleted & { freed?: number }> {
    const { copier, options } = this;
    // After Cancel, a resumed item may have been compared only in part.
    const isReady = (copy: Copy): boolean =>
      !copier.failures.has(copy.item) && !(copy.isResumed && options.signal.aborted);
    const ready = new Map(
      [...this.placed]
        .filter(isReady)
        .map((copy) => [copy.item, { copy, place: fromTop(copy.to) }]),
    );

    const backendKeeperOf = (entry: PlacedEntry): Keeper | undefined => {
      const found = ready.get(entry.item);
      return found && this.keeperOf(entry, found.copy, found.place);
    };
    const items = [...ready.keys()];
    const allocated = items.reduce((sum, item) => sum + contentsOf(item).allocated, 0);
    const removed = await withFreed(items, allocated, () =>
      deleteItems(items, {
        signal: new AbortController().signal,
        beingWritten: new Set(),
        copies: { isCopy: () => true, backendKeeperOf },
        stopsAt: 'EKEEPERGONE',
        onProgress() {},
      }),
    );

    const gone = new Set(removed.gone);
    for (const copy of this.placed)
      if (!gone.has(copy.item))
        this.note(copy, { state: 'stayed', removed: removed.filesFrom(copy.item) });

    const failures = removed.failures.map((failure) => ({
      ...failure,
      message: WHILE_DELETING[failure.code] ?? failure.message,
    }));
    const failedPaths = new Set(
      failures.flatMap(({ path }) => segmentsOf(path).map((above) => above.path)),
    );
    for (const item of items)
      if (!gone.has(item) && !failedPaths.has(item.absolute))
        failures.push({ path: item.absolute, ...STOPPED });
    return { ...removed, failures };
  }

  /** A drive that has gone makes every step fail, each in words of its own. */
  private async withUnpluggedNamed(failures: Problem[]): Promise<Problem[]> {
    if (failures.length === 0) return failures;

    const cause = await this.copies[0].destination.confirmPresent().catch(causeOfThrown);
    if (!cause) return failures;

    const left = await Promise.all(
      this.copies.map(async ({ item }) => ((await describeAbsolute(item.absolute)) ? item : [])),
    );
    return left.flat().map(({ absolute }) => ({ path: absolute, ...cause }));
  }
}

/** It notes all but that an item is `gone`, which is for the caller to say. */
export function moveAcross(
  moves: readonly Move[],
  options: AcrossOptions,
): Promise<Deleted & { freed?: number }> {
  return new Batch(moves, options).run();
}
