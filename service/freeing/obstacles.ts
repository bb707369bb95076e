/** What stands in the way of removing an item. The review says so before it asks. */
import { engine } from '../../native/engine';
import { forFs, fs } from '../../native/fs';
import { readMounts } from '../../native/mounts';
import { Flag, isFolderAt, type Position, Type, targetAt } from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import { causeOfThrown, codeOf } from '../../shared/errors';
import { capitalized } from '../../shared/format';
import type { Obstacle, RemovalKind } from '../../shared/freeing';
import { printable } from '../../shared/names';
import { absolutePath, isWithin, parentPath } from '../../shared/paths';
import { holdsHomeTrash, trashHolding } from '../trash/locations';
import { NEEDS_ADDON } from './delete';
import { findWithin, type SurveyedItem } from './survey';

const READ_ONLY: Obstacle = { message: 'It is on a read-only volume.' };

/** Asks the mount table, which also knows what lies in unreadable folders. Linux only. */
export function listedMountWithin(absolute: string): string | undefined {
  const mount = readMounts().find(({ point }) => isWithin(point, absolute.slice(1)));
  return process.platform === 'linux' && mount ? `/${mount.point}` : undefined;
}

/** Windows lists a volume that is mounted in a folder as a link to the volume's id. */
function isMountAt(batch: Batch, at: Position): boolean {
  const isWindowsLink =
    batch.types[at] === Type.Symlink && batch.flags[at] & Flag.WindowsAttributes;
  if (isWindowsLink) return /Volume\{[\da-f-]+\}\\?$/i.test(targetAt(batch, at));
  return (batch.flags[at] & Flag.Mount) !== 0;
}

function mountObstacle(absolute: string, mount: string): Obstacle {
  const subject = mount === absolute ? 'It is a mount' : `${printable(mount)} is mounted inside it`;
  return { message: `${subject}. Unmount that first.` };
}

function obstacleInSurvey(item: SurveyedItem): Obstacle | undefined {
  const { self, absolute, problems } = item;
  const mount = listedMountWithin(absolute) ?? findWithin(item, isMountAt)[0];
  if (mount) return mountObstacle(absolute, mount);

  if (!self) {
    const [{ code, message }] = problems;
    return { message: code === 'ENOENT' ? 'It is no longer there.' : `${capitalized(message)}.` };
  }

  const [cycle] = findWithin(item, (batch, at) => batch.flags[at] & Flag.Repeat);
  return cycle ? { message: `${printable(cycle)} leads back to a folder above it.` } : undefined;
}

async function writeObstacle(folder: string, what: string): Promise<Obstacle | undefined> {
  try {
    await fs.promises.access(forFs(folder), fs.constants.W_OK);
  } catch (error) {
    if (codeOf(error) === 'EROFS') return READ_ONLY;
    const isDenied = codeOf(error) === 'EACCES' || codeOf(error) === 'EPERM';
    if (isDenied)
      return { message: `You may not change ${what}: ${causeOfThrown(error).message}.` };
  }
  return undefined;
}

function trashObstacle(absolute: string): Obstacle | undefined {
  const trash = trashHolding(absolute);
  if (trash && trash !== absolute) return { message: 'It is in the trash already.' };
  if (trash) return { message: 'It is the trash.' };
  return holdsHomeTrash(absolute) ? { message: 'The trash lies inside it.' } : undefined;
}

export async function obstacleFor(
  item: SurveyedItem,
  kind: RemovalKind,
): Promise<Obstacle | undefined> {
  const folder = absolutePath(item.rootPath, parentPath(item.path));
  const obstacle =
    obstacleInSurvey(item) ?? (await writeObstacle(folder, 'the folder that holds it'));
  if (obstacle) return obstacle;

  // Moving a folder rewrites its link to its parent. A btrfs snapshot can be read-only by itself.
  const { self, absolute } = item;
  const isFolder = self && isFolderAt(self.batch, self.at);
  const ofItself = isFolder ? await writeObstacle(absolute, 'it') : undefined;
  if (ofItself === READ_ONLY) return ofItself;

  const canDelete = engine().backend.freeing.deleteEntries !== undefined;
  if (kind !== 'trash') return canDelete ? undefined : { message: NEEDS_ADDON };

  const ofTrash = trashObstacle(absolute) ?? ofItself;
  return ofTrash && { ...ofTrash, canDelete };
}
