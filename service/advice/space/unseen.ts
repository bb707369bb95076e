/** How much of a whole volume's used space a finished scan has not seen. It reads no folder. */
import { isRemote, type Mount, mountHolding } from '../../../native/engine/mounts';
import { Flag, isCountedAt } from '../../../shared/batch';
import {
  absolutePath,
  childPath,
  isWithin,
  parentPath,
  pathBelow,
  pathFrom,
} from '../../../shared/paths';
import type { HiddenPlace, Unaccounted } from '../../../shared/space';
import type { LiveIndex } from '../../index/live-index';
import type { Scan } from '../../index/scan/scan';
import { State } from '../../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { bytesOf, totalOf } from '../../index/tree/totals';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { countExcluded } from '../../query/excluded';
import { countProblems } from '../../query/problems';
import { isNegligible } from './remainder';
import { type WholeVolume, wholeVolumeAt } from './whole-volume';

export interface Unseen {
  /** The used space of the whole volumes in a folder. Absent if there is none. */
  used?: number;
  /** Absent if it is negative, or too little to matter. */
  unaccounted?: Unaccounted;
}

/** The folders that may be the top of a volume, and of which the tree has all. Paths are the tree's. */
function candidatesIn({ tree, source }: LiveIndex, shown: string): string[] {
  if (!source.roots) return [shown];

  // A folder above the roots holds only the way down to them.
  const roots = source.roots.flatMap((root) => pathBelow(tree.rootPath, root) ?? []);
  const below = roots.filter((root) => root !== shown && isWithin(root, shown));
  return roots.some((root) => isWithin(shown, root)) ? [shown, ...below] : below;
}

function countsIn(tree: Tree, ref: EntryRef, top: FolderId): boolean {
  for (let folder = ref.parent; folder !== top; folder = tree.table.parent[folder]) {
    if (tree.has(folder, State.NotCounted)) return false;
  }
  return isCountedAt(ref.batch, ref.at);
}

/**
 * The bytes of a folder's total that lie on one device, by the mount table. That leaves out other
 * volumes, and has each part of this one, wherever it is mounted.
 */
function bytesOnDevice(
  { tree, root }: Scan,
  shown: string,
  device: string,
  mounts: readonly Mount[],
): number {
  const top = tree.folderAt(shown);
  const topPoint = absolutePath(root.pathOnServer ?? root.path, shown).slice(1);
  const weightAt = (point: string): number =>
    Number(mountHolding(point, mounts)?.device === device);
  let bytes = weightAt(topPoint) * totalOf(tree, top, 'allocated');

  for (const { point } of mounts) {
    if (point === topPoint || !isWithin(point, topPoint)) continue;

    const ref = tree.find(childPath(shown, pathFrom(topPoint, point)));
    if (!ref || !countsIn(tree, ref, top)) continue;

    // The mount's bytes are in the total of what it is mounted on, and so have had that one's weight.
    bytes += (weightAt(point) - weightAt(parentPath(point))) * bytesOf(tree, ref, 'allocated');
  }
  return bytes;
}

/** A folder's total without its mounts. Where no table tells more, each is another volume. */
async function bytesOutsideMounts(index: LiveIndex, scan: Scan, path: string): Promise<number> {
  const { tree, source, signal } = index;
  const top = index.folderFor(path);
  let bytes = totalOf(tree, top, 'allocated');

  function visit(folder: FolderId): boolean {
    const isMount = folder !== top && (tree.flagsOf(folder) & Flag.Mount) !== 0;
    if (isMount) bytes -= totalOf(tree, folder, 'allocated');
    return !isMount;
  }

  if (scan.options.crossMounts || source.roots) await visitFolders(tree, top, visit, signal);
  return bytes;
}

/** What two roots both show counts in only one of them, so the other's total would leave it unexplained. */
function isAlsoInOtherRoot(tree: Tree, top: string): boolean {
  const deviceAt = (path: string): number | undefined => {
    const ref = tree.find(path);
    return ref?.batch.devices[ref.at];
  };
  return [...tree.chosen].some((root) => !isWithin(root, top) && deviceAt(root) === deviceAt(top));
}

function hiddenPlacesOf({ mount, platform }: WholeVolume): HiddenPlace[] {
  const places: HiddenPlace[] = [];
  if (mount?.shows) places.push('other-parts');
  if (isRemote(mount) || mount?.type === 'overlay' || platform === 'darwin')
    places.push('shared-disk');
  if (mount?.type === 'btrfs' || platform === 'darwin' || platform === 'win32')
    places.push('snapshots');
  return places;
}

/** For the folder at a path of the tree. With several roots, it adds up those that lie in it. */
export async function unseenIn(index: LiveIndex, scan: Scan, shown: string): Promise<Unseen> {
  const { tree, signal } = index;
  const devices = new Set<string>();
  const parts: { path: string; volume: WholeVolume; bytes: number }[] = [];
  let used: number | undefined;

  for (const path of candidatesIn(index, shown)) {
    const volume = await wholeVolumeAt(scan.root, absolutePath(tree.rootPath, path));
    const device = volume?.mount?.device ?? path;
    if (!volume || devices.has(device) || tree.folderAt(path) === NO_FOLDER) continue;

    devices.add(device);
    if (!volume.mount && isAlsoInOtherRoot(tree, path)) continue;

    used = (used ?? 0) + volume.used;
    const seen = volume.mount
      ? bytesOnDevice(scan, shown, device, volume.mounts)
      : await bytesOutsideMounts(index, scan, path);
    const bytes = volume.used - seen;
    if (bytes > 0 && !isNegligible(bytes, volume.used)) parts.push({ path, volume, bytes });
  }
  if (parts.length === 0) return { used };

  const folder = index.folderFor(shown);
  parts.sort((left, right) => right.bytes - left.bytes);
  const unaccounted = {
    bytes: parts.reduce((sum, { bytes }) => sum + bytes, 0),
    volumes: parts.map(({ path }) => absolutePath(tree.rootPath, path)),
    unreadable: countProblems(tree, folder),
    excluded: scan.options.exclude.length > 0 ? await countExcluded(tree, folder, signal) : 0,
    places: [...new Set(parts.flatMap(({ volume }) => hiddenPlacesOf(volume)))],
  };
  return { used, unaccounted };
}
