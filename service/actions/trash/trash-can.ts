/** Moves surveyed items to the trash, and remembers the last trashing so that it can be undone. */
import { basename, dirname, join } from 'node:path';
import { lstatEntry } from '../../../native/backends/node/listing';
import { isSameEntry } from '../../../native/engine/identity';
import { MountMap } from '../../../native/engine/mounts';
import { asideNameOf, exists, move } from '../../../native/engine/moving';
import type { EntryAt } from '../../../shared/batch';
import { buildBatch } from '../../../shared/batch-builder';
import {
  actionErrorNumber,
  type Cause,
  causeOf,
  causeOfThrown,
  DirscopeError,
  type Problem,
} from '../../../shared/errors';
import type { Restored } from '../../../shared/freeing';
import { hasBadBytes, printable } from '../../../shared/names';
import type { KeeperCheck } from '../copies/keeper-check';
import type { Removed } from '../delete';
import { filesIn } from '../review/candidate';
import { listedMountWithin } from '../review/obstacles';
import { describeAbsolute, type SurveyedItem } from '../survey/survey';
import { moveToTrash, type Trash, type TrashRecord, trashFor } from './freedesktop';
import { isLocked } from './locks';
import { restoreFromTrash } from './restore';

/** Electron takes paths as text, and for these would pass on another name than the one meant. */
export function isMangledByDesktop(path: string): boolean {
  return hasBadBytes(path) || (process.platform === 'win32' && /[. ](?:\\|$)/.test(path));
}

async function entryIn(folder: string, name: string): Promise<EntryAt | undefined> {
  const fields = await lstatEntry(folder, name);
  return fields.error ? undefined : { batch: buildBatch([fields], true), at: 0 };
}

function isSame(known: EntryAt, now: EntryAt | undefined, mounts: MountMap): boolean {
  const hasStableInodes = mounts.hasStableInodes(known.batch.devices[known.at]);
  return now !== undefined && isSameEntry(known, now, hasStableInodes);
}

function confirmUnchanged(
  { absolute, self }: SurveyedItem,
  now: EntryAt | undefined,
  mounts: MountMap,
): void {
  const mount = listedMountWithin(absolute);
  if (mount) throw new DirscopeError('EBUSY', `${printable(mount)} has been mounted`);
  if (self && isSame(self, now, mounts)) return;
  throw new DirscopeError('ECHANGED', 'it has changed since you confirmed');
}

async function putBack(record: TrashRecord | undefined): Promise<boolean> {
  if (!record) return false;
  return restoreFromTrash(record).then(
    () => true,
    () => false,
  );
}

/** Renames an item aside for as long as it takes to check its keepers. Gives the cause if it must stay. */
async function tryAside(item: SurveyedItem, keepers: Keepers): Promise<Cause | undefined> {
  const { absolute } = item;
  const aside = join(dirname(absolute), asideNameOf(basename(absolute)));
  try {
    if (await exists(aside)) return causeOf(actionErrorNumber('EEXIST'));
    await move(absolute, aside);
  } catch (error) {
    return causeOfThrown(error);
  }

  const lost = await keepers.withLostKeepers([item]).then((all) => all.get(item), causeOfThrown);
  try {
    if (await exists(absolute)) return causeOf(actionErrorNumber('ELEFTASIDE'));
    await move(aside, absolute);
    return lost;
  } catch {
    return causeOf(actionErrorNumber('ELEFTASIDE'));
  }
}

type Keepers = Pick<KeeperCheck, 'holdsCopies' | 'withLostKeepers'>;

/** The keepers of this many items are checked together. */
const COPIES_AT_ONCE = 128;

export interface TrashOptions {
  signal: AbortSignal;
  /** Takes how many more items have had their turn. */
  onProgress(count: number): void;
  /** Set if some items may go only as copies. */
  keepers?: Keepers;
}

export class TrashCan {
  /** The entries of the last trashing that can still be put back. */
  private undoable: (TrashRecord & { entry: EntryAt })[] = [];

  /** Without the desktop's own call, the freedesktop trash is used, which allows undoing. */
  constructor(private readonly desktopTrash: ((path: string) => Promise<void>) | undefined) {}

  get undoableCount(): number {
    return this.undoable.length;
  }

  /** Takes absolute paths that have been deleted for good. */
  forget(paths: readonly string[]): void {
    const deleted = new Set(paths);
    this.undoable = this.undoable.filter(({ trashed }) => !deleted.has(trashed));
  }

  /** The paths in the trash that the last trashing has made. */
  get lastTrashedPaths(): string[] {
    return this.undoable.flatMap(({ trashed, info }) => [trashed, info]);
  }

  /** Stops before the next item once `signal` is aborted. */
  async move(
    items: readonly SurveyedItem[],
    { signal, onProgress, keepers }: TrashOptions,
  ): Promise<Removed> {
    const moved = new Map<SurveyedItem, TrashRecord | undefined>();
    const failures: Problem[] = [];
    const mounts = new MountMap('/');
    const trashesByFolder = new Map<string, Promise<Trash>>();

    const moveAll = async (some: readonly SurveyedItem[]): Promise<void> => {
      for (const item of some) {
        if (signal.aborted) break;
        await this.moveOne(item, mounts, trashesByFolder).then(
          (record) => moved.set(item, record),
          (error: unknown) => failures.push({ path: item.absolute, ...causeOfThrown(error) }),
        );
        onProgress(1);
      }
    };

    // Copies go last, since another item may be a keeper under another path.
    const copies = items.filter((item) => keepers?.holdsCopies(item));
    await moveAll(items.filter((item) => !keepers?.holdsCopies(item)));

    for (
      let first = 0;
      keepers && first < copies.length && !signal.aborted;
      first += COPIES_AT_ONCE
    ) {
      const some = copies.slice(first, first + COPIES_AT_ONCE);
      const passed: SurveyedItem[] = [];
      for (const item of some) {
        // Nothing can be put back from the desktop's trash, so there each copy is tried first.
        const cause = this.desktopTrash && !signal.aborted && (await tryAside(item, keepers));
        if (cause) failures.push({ path: item.absolute, ...cause });
        else passed.push(item);
      }
      await moveAll(passed);

      // Only now that a copy has left its path does a keeper that is still there prove to be another file.
      for (const [item, cause] of await keepers.withLostKeepers(
        some.filter((one) => moved.has(one)),
      )) {
        const isBack = await putBack(moved.get(item));
        if (isBack) moved.delete(item);
        const message = isBack ? cause.message : `${cause.message}, so put it back from the trash`;
        failures.push({ path: item.absolute, code: cause.code, message });
      }
    }

    const gone = [...moved.keys()];
    if (gone.length > 0) {
      this.undoable = [...moved].flatMap(([{ self }, record]) =>
        record && self ? { ...record, entry: self } : [],
      );
    }
    return { gone, files: filesIn(gone), failures };
  }

  /** What could not be put back, but is still in the trash, can be tried again. */
  async undo(signal: AbortSignal, onProgress: (count: number) => void): Promise<Restored> {
    const result: Restored = { restored: [], failures: [] };

    const mounts = new MountMap('/');
    for (const record of this.undoable.splice(0)) {
      if (signal.aborted) {
        this.undoable.push(record);
        continue;
      }

      onProgress(1);
      const path = record.original;
      const now = await entryIn(dirname(record.trashed), basename(record.trashed));
      if (!isSame(record.entry, now, mounts)) {
        result.failures.push({ path, code: 'ENOENT', message: 'it is no longer in the trash' });
        continue;
      }

      try {
        await restoreFromTrash(record);
        result.restored.push(path);
      } catch (error) {
        result.failures.push({ path, ...causeOfThrown(error) });
        this.undoable.push(record);
      }
    }
    return result;
  }

  private async moveOne(
    item: SurveyedItem,
    mounts: MountMap,
    trashesByFolder: Map<string, Promise<Trash>>,
  ): Promise<TrashRecord | undefined> {
    const { absolute } = item;
    if (!this.desktopTrash) {
      const trash = trashesByFolder.get(dirname(absolute)) ?? trashFor(dirname(absolute));
      trashesByFolder.set(dirname(absolute), trash);
      return moveToTrash(absolute, await trash, async (folder) =>
        confirmUnchanged(item, await entryIn(folder, basename(absolute)), mounts),
      );
    }

    if (isMangledByDesktop(absolute)) {
      throw new DirscopeError('EREFUSED', "the system's trash cannot take its name");
    }
    confirmUnchanged(item, await describeAbsolute(absolute), mounts);
    await this.desktopTrash(absolute).catch(async (error: unknown) => {
      // The desktop's errors have no code, so a locked file would pass for a drive with no trash.
      if (!(await isLocked(item))) throw error;
      throw new DirscopeError('EBUSY', 'it is locked, or in use by another program');
    });
    return undefined;
  }
}
