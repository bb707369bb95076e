/** The volume that a folder lies on. All paths here are absolute. */
import { dirname } from 'node:path';
import { engine } from '../../../native/backends/chosen';
import type { OpenRoot } from '../../../native/backends/open-root';
import { forFs, fs } from '../../../native/engine/fs';
import { isRemote, type Mount, mountHolding, readMounts } from '../../../native/engine/mounts';
import { DirscopeError, explain } from '../../../shared/errors';
import { encodeName } from '../../../shared/names';
import { pathBelow } from '../../../shared/paths';
import type { VolumeSpace } from '../../../shared/space';

/** The mount of a path, where the system has a table of them. */
export function linuxMountOf(path: string): Mount | undefined {
  return process.platform === 'linux' ? mountHolding(path.slice(1)) : undefined;
}

async function deviceOf(path: string): Promise<number | undefined> {
  return (await fs.promises.stat(forFs(path)).catch(() => undefined))?.dev;
}

export async function isOnVolume(path: string, folder: string): Promise<boolean> {
  const mount = linuxMountOf(folder);
  if (mount) return linuxMountOf(path)?.device === mount.device;
  return (await deviceOf(path)) === (await deviceOf(folder));
}

/**
 * False for a network or FUSE mount, and in doubt. Only Linux tells a mount's type, so elsewhere
 * it is true of the system's own volume alone.
 */
export async function isOnLocalDisk(folder: string): Promise<boolean> {
  if (process.platform === 'win32')
    return folder.toUpperCase().startsWith((process.env.SystemDrive ?? 'C:').toUpperCase());
  if (process.platform === 'darwin') return isOnVolume(folder, '/Users');

  const mount = linuxMountOf(folder);
  return mount !== undefined && !isRemote(mount);
}

async function mountPointOf(folder: string): Promise<string> {
  const mount = linuxMountOf(folder);
  if (mount) return `/${mount.point}`;

  // macOS shows its data volume, which has the users' folders, as part of "/".
  if (process.platform === 'darwin' && !folder.startsWith('/Volumes/')) return '/';

  let top = folder;
  while (dirname(top) !== top && (await isOnVolume(dirname(top), top))) top = dirname(top);
  return top;
}

/** Every mount of the same file system as this one: itself, bind mounts and btrfs subvolumes. */
export function mountsOfSameVolume({ device }: Mount): Mount[] {
  return readMounts().filter((mount) => mount.device === device);
}

export async function mountPointsOf(folder: string): Promise<string[]> {
  const mount = linuxMountOf(folder);
  if (!mount) return [await mountPointOf(folder)];
  return mountsOfSameVolume(mount).map(({ point }) => `/${point}`);
}

/** Requests for one folder share a call, since each on a dead mount would block one more thread. */
const pending = new Map<string, Promise<VolumeSpace>>();

async function measure(folder: string): Promise<VolumeSpace> {
  try {
    const { blocks, bfree, bavail, bsize } = await fs.promises.statfs(forFs(folder));
    const unit = (await engine().backend.freeing.blockUnit?.(encodeName(folder))) || bsize;
    return {
      path: await mountPointOf(folder),
      capacity: blocks * unit,
      used: (blocks - bfree) * unit,
      free: bavail * unit,
      reserved: (bfree - bavail) * unit,
    };
  } catch (error) {
    throw explain(error, 'measure the volume of', folder);
  } finally {
    pending.delete(folder);
  }
}

export function volumeOf(folder: string): Promise<VolumeSpace> {
  const volume = pending.get(folder) ?? measure(folder);
  pending.set(folder, volume);
  return volume;
}

/** As `volumeOf`, for a folder below a root that may lie on a server. */
export async function volumeBelow({ link }: OpenRoot, folder: string): Promise<VolumeSpace> {
  if (!link?.server) return volumeOf(folder);

  const { path, space, mounts } = await link.placeOf(folder.slice(link.server.length));
  const point = mountHolding(path.slice(1), mounts)?.point;
  return { ...space, path: link.server + (point === undefined ? path : `/${point}`) };
}

/** The same, where several `roots` are open. It rejects for a folder above roots that lie on different volumes. */
export async function sharedVolumeBelow(
  top: OpenRoot,
  roots: readonly string[],
  folder: string,
): Promise<VolumeSpace> {
  const isInRoot = roots.some((root) => pathBelow(root, folder) !== undefined);
  const below = isInRoot ? [] : roots.filter((root) => pathBelow(folder, root) !== undefined);
  const [first, ...others] = await Promise.all(
    (below.length > 0 ? below : [folder]).map((one) => volumeBelow(top, one)),
  );

  if (others.every(({ path }) => path === first.path)) return first;
  throw new DirscopeError('EXDEV', 'These folders lie on several volumes.');
}
