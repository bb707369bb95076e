/** Moves surveyed items to the trash, and remembers the last lot so that it can be undone. */
import { isSameEntry } from '../../native/identity';
import { MountMap } from '../../native/mounts';
import type { EntryAt } from '../../shared/batch';
import { causeOfThrown, DirscopeError } from '../../shared/errors';
import type { Restored } from '../../shared/freeing';
import { hasBadBytes, printable } from '../../shared/names';
import type { Removed } from '../freeing/delete';
import { listedMountWithin } from '../freeing/obstacles';
import { describeAbsolute, type SurveyedItem } from '../freeing/survey';
import { moveToTrash, type TrashRecord } from './freedesktop';
import { restoreFromTrash } from './restore';

/** Electron takes paths as text, and for these would pass on another name than the one meant. */
export function isMangledByDesktop(path: string): boolean {
  return hasBadBytes(path) || (process.platform === 'win32' && /[. ](?:\\|$)/.test(path));
}

async function isStillAt(path: string, known: EntryAt): Promise<boolean> {
  const now = await describeAbsolute(path);
  const hasStableInodes = new MountMap('/').hasStableInodes(known.batch.devices[known.at]);
  return now !== undefined && isSameEntry(known, now, hasStableInodes);
}

async function confirmUnchanged({ absolute, self }: SurveyedItem): Promise<void> {
  const mount = listedMountWithin(absolute);
  if (mount) throw new DirscopeError('EBUSY', `${printable(mount)} has been mounted`);
  if (self && (await isStillAt(absolute, self))) return;
  throw new DirscopeError('ECHANGED', 'it has changed since you confirmed');
}

export class TrashCan {
  /** The entries of the last trashing that can still be put back. */
  private undoable: (TrashRecord & { entry: EntryAt })[] = [];

  /** Without the desktop's own call, the freedesktop trash is used, which allows undoing. */
  constructor(private readonly desktopTrash: ((path: string) => Promise<void>) | undefined) {}

  get canUndo(): boolean {
    return this.undoable.length > 0;
  }

  /** The paths in the trash that the last trashing has made. */
  get madePaths(): string[] {
    return this.undoable.flatMap(({ trashed, info }) => [trashed, info]);
  }

  /** Stops before the next item once `signal` is aborted. */
  async move(
    items: readonly SurveyedItem[],
    signal: AbortSignal,
    onProgress: (count: number) => void,
  ): Promise<Removed> {
    const removed: Removed = { gone: [], failures: [] };
    const undoable: typeof this.undoable = [];

    for (const item of items) {
      if (signal.aborted) break;
      try {
        const record = await this.moveOne(item);
        if (record) undoable.push({ ...record, entry: item.self as EntryAt });
        removed.gone.push(item);
      } catch (error) {
        removed.failures.push({ path: item.absolute, ...causeOfThrown(error) });
      }
      onProgress(1);
    }

    if (removed.gone.length > 0) this.undoable = undoable;
    return removed;
  }

  /** What could not be put back, but is still in the trash, can be tried again. */
  async undo(): Promise<Restored> {
    const result: Restored = { restored: [], failures: [] };

    for (const record of this.undoable.splice(0)) {
      const path = record.original;
      if (!(await isStillAt(record.trashed, record.entry))) {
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

  private async moveOne(item: SurveyedItem): Promise<TrashRecord | undefined> {
    if (!this.desktopTrash) return moveToTrash(item.absolute, () => confirmUnchanged(item));

    if (isMangledByDesktop(item.absolute)) {
      throw new DirscopeError('EREFUSED', "the system's trash cannot take its name");
    }
    await confirmUnchanged(item);
    await this.desktopTrash(item.absolute);
    return undefined;
  }
}
