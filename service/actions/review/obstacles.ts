/** What stands in the way of removing an item. The review says so before it asks. */
import { engine } from '../../../native/backends/chosen';
import { readMounts } from '../../../native/engine/mounts';
import { isPartlyLocal } from '../../../native/engine/rules';
import { holdsHomeTrash, trashHolding } from '../../../native/engine/trash-locations';
import { Flag, isFolderAt, type Position, Type, targetAt } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { causeOfThrown, codeOf } from '../../../shared/errors';
import { capitalized } from '../../../shared/format';
import { isForGood, type Obstacle, type RemovalKind } from '../../../shared/freeing';
import { printable } from '../../../shared/names';
import { absolutePath, isWithin, parentPath, pathBelow } from '../../../shared/paths';
import type { Tree } from '../../index/tree/tree';
import { NEEDS_ADDON } from '../delete';
import { findWithin, type SurveyedItem } from '../survey/survey';
import { canBeMadeWritable, guardsEntries, isDenial, isOwn, writeErrorOf } from './permissions';

const READ_ONLY: Obstacle = { message: 'It is on a read-only volume.' };
const OWNED_BY_ANOTHER: Obstacle = {
  message: 'It belongs to another user, and only its owner may remove it from this folder.',
};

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
  const error = await writeErrorOf(folder);
  if (codeOf(error) === 'EROFS') return READ_ONLY;
  if (!isDenial(error)) return undefined;
  return { message: `You may not change ${what}: ${causeOfThrown(error).message}.` };
}

/** The system refuses to delete such a folder, which would only show once all around it had gone. */
function cloudObstacle(item: SurveyedItem): Obstacle | undefined {
  const [folder] = findWithin(
    item,
    (batch, at) =>
      isFolderAt(batch, at) && batch.flags[at] & Flag.Cloud && !isPartlyLocal(batch, at),
  );
  if (!folder) return undefined;

  const subject = folder === item.absolute ? 'It' : printable(folder);
  return {
    message: `${subject} is only in the cloud, so it cannot be deleted for good here. Move it to the trash instead.`,
  };
}

function trashObstacle(absolute: string, kind: RemovalKind): Obstacle | undefined {
  const trash = trashHolding(absolute);
  const inTrash =
    kind === 'move' ? 'It is in the trash. Put it back first.' : 'It is in the trash already.';
  if (trash && trash !== absolute) return { message: inTrash };
  if (trash) return { message: 'It is the trash.' };
  return holdsHomeTrash(absolute) ? { message: 'The trash lies inside it.' } : undefined;
}

/** With several folders open, one on the way to them holds more than the window has shown. */
export function partialObstacle({ absolute }: SurveyedItem, tree: Tree): Obstacle | undefined {
  const path = pathBelow(tree.rootPath, absolute);
  if (path === undefined) return undefined;

  const isBeside = tree.chosen.size > 0 && ![...tree.chosen].some((one) => isWithin(path, one));
  if (isBeside && !tree.partial.has(path))
    return { message: 'It lies in none of the open folders.' };

  const partial = [...tree.partial].find((one) => isWithin(one, path));
  if (partial === undefined) return undefined;

  const subject = partial === path ? 'it' : printable(absolutePath(tree.rootPath, partial));
  return { message: `Only a part of ${subject} is shown. Open it on its own first.` };
}

/** Returns a function that gives an item's obstacle. It asks about each parent folder only once. */
export function createObstacles(
  kind: RemovalKind,
): (item: SurveyedItem) => Promise<Obstacle | undefined> {
  const parents = new Map<string, { obstacle?: Obstacle; isGuarded: boolean }>();

  async function obstacleInParent(item: SurveyedItem): Promise<Obstacle | undefined> {
    const folder = absolutePath(item.rootPath, parentPath(item.path));
    const parent = parents.get(folder) ?? {
      obstacle: await writeObstacle(folder, 'the folder that holds it'),
      isGuarded: await guardsEntries(folder),
    };
    parents.set(folder, parent);

    const isOthers = parent.isGuarded && !(await isOwn(item.absolute));
    return parent.obstacle ?? (isOthers ? OWNED_BY_ANOTHER : undefined);
  }

  return async (item) =>
    obstacleInSurvey(item) ?? (await obstacleInParent(item)) ?? obstacleInItself(item, kind);
}

async function obstacleInItself(
  item: SurveyedItem,
  kind: RemovalKind,
): Promise<Obstacle | undefined> {
  // Moving a folder rewrites its link to its parent. A btrfs snapshot can be read-only by itself.
  const { self, absolute } = item;
  const isFolder = self && isFolderAt(self.batch, self.at);
  const unwritable = isFolder ? await writeObstacle(absolute, 'it') : undefined;
  if (unwritable === READ_ONLY) return unwritable;

  const canDelete = engine().backend.freeing.deleteEntries !== undefined;
  if (isForGood(kind)) return canDelete ? cloudObstacle(item) : { message: NEEDS_ADDON };

  const isStuck =
    unwritable && !(await canBeMadeWritable(absolute, self?.batch.modes[self.at] ?? 0));
  const ofTrash = trashObstacle(absolute, kind) ?? (isStuck ? unwritable : undefined);
  return ofTrash && { ...ofTrash, canDelete: canDelete && kind === 'trash' };
}
