/** Whether a folder, on this machine or on a server, shows a whole volume. */
import type { OpenRoot } from '../../../native/backends/open-root';
import { type Mount, readMounts } from '../../../native/engine/mounts';
import { volumeOf } from './volume';

export interface WholeVolume {
  used: number;
  /** Its own mount, one of `mounts`. Only Linux has that table. */
  mount?: Mount;
  mounts: readonly Mount[];
  /** Unknown for a server. */
  platform?: NodeJS.Platform;
}

/**
 * A bind mount or a subvolume shows only a part of its volume. At "/" it still stands for the whole,
 * since a system that is installed in subvolumes has no other top.
 */
function onMount(used: number, path: string, mounts: readonly Mount[]): WholeVolume | undefined {
  const mount = mounts.find(({ point }) => `/${point}` === path);
  return mount && (mount.shows === '' || path === '/') ? { used, mount, mounts } : undefined;
}

/** Takes an absolute path below the root. Nothing for a folder that is not a volume's top. */
export async function wholeVolumeAt(
  { link }: OpenRoot,
  folder: string,
): Promise<WholeVolume | undefined> {
  if (link?.server) {
    const { error, path, space, mounts } = await link.placeOf(folder.slice(link.server.length));
    if (error || !space.capacity) return undefined;
    if (mounts.length > 0) return onMount(space.used, path, mounts);
    return path === '/' ? { used: space.used, mounts } : undefined;
  }

  const { path, capacity, used } = await volumeOf(folder);
  if (path !== folder || !capacity) return undefined;

  const { platform } = process;
  return platform === 'linux' ? onMount(used, path, readMounts()) : { used, mounts: [], platform };
}
