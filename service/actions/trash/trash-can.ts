/** Moves surveyed items to the trash, and notes in the journal where each went. */
import { basename, dirname, join } from 'node:path';
import { moveWithoutReplacing } from '../../../native/backends/renaming';
import { isSameEntry } from '../../../native/engine/identity';
import { MountMap } from '../../../native/engine/mounts';
import { asideNameOf } from '../../../native/engine/moving';
import type { EntryAt } from '../../../shared/batch';
import {
  actionErrorNumber,
  type Cause,
  causeOf,
  causeOfThrown,
  codeOf,
  DirscopeError,
  type Problem,
} from '../../../shared/errors';
import { hasBadBytes, printable } from '../../../shared/names';
import type { KeeperCheck } from '../copies/keeper-check';
import type { Removed } from '../delete';
import { fingerprintOf } from '../journal/fingerprint';
import type { JobLog } from '../journal/job-log';
import { filesIn } from '../review/candidate';
import { listedMountWithin } from '../review/obstacles';
import { describeAbsolute, type SurveyedItem } from '../survey/survey';
import { moveToTrash, type Trash, trashFor } from './freedesktop';
import { isLocked } from './locks';
import { restoreFromTrash } from './restore';
import { BinSearch, entryIn, type SystemTrash } from './system-trash';

/** Electron and Windows' shell take paths as text, and would read these as other names than meant. */
export function isMangledByDesktop(path: string): boolean {
  return hasBadBytes(path) || (process.platform === 'win32' && /[. ](?:\\|$)/.test(path));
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

async function putBack({ absolute }: SurveyedItem, trashed: string | undefined): Promise<boolean> {
  if (!trashed) return false;
  return restoreFromTrash(trashed, absolute).then(
    () => true,
    () => false,
  );
}

/** Renames an item aside for as long as it takes to check its keepers. Gives the cause if it must stay. */
async function tryAside(item: SurveyedItem, keepers: Keepers): Promise<Cause | undefined> {
  const { absolute } = item;
  const aside = join(dirname(absolute), asideNameOf(basename(absolute)));
  try {
    await moveWithoutReplacing(absolute, aside);
  } catch (error) {
    return codeOf(error) === 'EEXIST' ? causeOf(actionErrorNumber('EEXIST')) : causeOfThrown(error);
  }

  const lost = await keepers.withLostKeepers([item]).then((all) => all.get(item), causeOfThrown);
  try {
    await moveWithoutReplacing(aside, absolute);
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
  log: JobLog;
}

export interface Trashed extends Removed {
  /** The paths that the items have in the trash, where these are known. */
  trashedPaths: string[];
}

/** What the items of one job share. */
interface Context {
  log: JobLog;
  mounts: MountMap;
  trashesByFolder: Map<string, Promise<Trash>>;
  bin: BinSearch;
}

export class TrashCan {
  /** Without the system's own call, the freedesktop trash is used. */
  constructor(private readonly systemTrash: SystemTrash | undefined) {}

  /** Stops before the next item once `signal` is aborted. */
  async move(
    items: readonly SurveyedItem[],
    { signal, onProgress, keepers, log }: TrashOptions,
  ): Promise<Trashed> {
    const moved = new Map<SurveyedItem, string | undefined>();
    const failures: Problem[] = [];
    const mounts = new MountMap('/');
    const context: Context = { log, mounts, trashesByFolder: new Map(), bin: new BinSearch() };

    const moveAll = async (some: readonly SurveyedItem[]): Promise<void> => {
      for (const item of some) {
        if (signal.aborted) break;
        try {
          const to = await this.moveOne(item, context);
          moved.set(item, to);
          log.note({ item: item.absolute, state: 'gone', to });
        } catch (error) {
          failures.push({ path: item.absolute, ...causeOfThrown(error) });
          log.note({ item: item.absolute, state: 'stayed' });
        }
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
        // The system's trash may not tell where a copy went, so there each is tried first.
        const cause = this.systemTrash && !signal.aborted && (await tryAside(item, keepers));
        if (cause) failures.push({ path: item.absolute, ...cause });
        else passed.push(item);
      }
      await moveAll(passed);

      // Only now that a copy has left its path does a keeper that is still there prove to be another file.
      for (const [item, cause] of await keepers.withLostKeepers(
        some.filter((one) => moved.has(one)),
      )) {
        const isBack = await putBack(item, moved.get(item));
        if (isBack) {
          moved.delete(item);
          log.note({ item: item.absolute, state: 'stayed' });
        }
        const message = isBack ? cause.message : `${cause.message}, so put it back from the trash`;
        failures.push({ path: item.absolute, code: cause.code, message });
      }
    }

    const gone = [...moved.keys()];
    const trashedPaths = [...moved.values()].filter((path) => path !== undefined);
    return { gone, files: filesIn(gone), failures, trashedPaths };
  }

  /** Returns the item's path in the trash, where that is known. */
  private async moveOne(
    item: SurveyedItem,
    { log, mounts, trashesByFolder, bin }: Context,
  ): Promise<string | undefined> {
    const { absolute } = item;
    const announce = (to?: string): Promise<void> => {
      log.note({ item: absolute, state: 'begun', to });
      return log.flush();
    };

    if (!this.systemTrash) {
      const trash = trashesByFolder.get(dirname(absolute)) ?? trashFor(dirname(absolute));
      trashesByFolder.set(dirname(absolute), trash);
      const confirm = async (folder: string): Promise<void> =>
        confirmUnchanged(item, await entryIn(folder, basename(absolute)), mounts);
      return moveToTrash(absolute, await trash, { announce, confirm });
    }

    if (isMangledByDesktop(absolute)) {
      throw new DirscopeError('EREFUSED', "the system's trash cannot take its name");
    }
    await announce();
    confirmUnchanged(item, await describeAbsolute(absolute), mounts);
    const place = await this.systemTrash(absolute).catch(async (error: unknown) => {
      // A locked file can pass for a drive with no trash, or for a lack of permission.
      if (codeOf(error) === 'EBUSY' || !(await isLocked(item))) throw error;
      throw new DirscopeError('EBUSY', 'it is locked, or in use by another program');
    });
    return place ?? (item.self && bin.placeOf(absolute, fingerprintOf(item.self)));
  }
}
