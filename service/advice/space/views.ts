/** The mounts through which all of a volume's files can be reached, each file through one. */
import { posix } from 'node:path';
import { type Mount, mountHolding, readMounts } from '../../../native/engine/mounts';
import { isWithin, parentPath, pathBelow, pathFrom } from '../../../shared/paths';
import { linuxMountOf, mountsOfSameVolume } from './volume';

export interface VolumeView {
  /** Absolute. */
  top: string;
  /** The path from `top` that shows the same folder as an absolute path, if there is one. */
  pathOf(absolute: string): string | undefined;
  /** The paths from `top` on which something else is mounted. */
  covered: string[];
}

/** Where a path lies within its file system, which is the same through every bind mount. */
function inFileSystem(absolute: string): string {
  const mount = linuxMountOf(absolute);
  if (!mount) return absolute;
  return posix.resolve('/', mount.shows, pathFrom(mount.point, absolute.slice(1)));
}

/** As `pathBelow`, for two paths on one volume that may lead through different mounts of it. */
export function pathBelowOnVolume(top: string, absolute: string): string | undefined {
  return pathBelow(inFileSystem(top), inFileSystem(absolute));
}

function viewOf(mount: Mount): VolumeView {
  const isDirectlyAbove = ({ point }: Mount): boolean =>
    point !== mount.point && mountHolding(parentPath(point)) === mount;

  return {
    top: `/${mount.point}`,
    covered: readMounts()
      .filter(isDirectlyAbove)
      .map(({ point }) => pathFrom(mount.point, point)),
    pathOf: (absolute) => pathBelow(`/${mount.shows}`, inFileSystem(absolute)),
  };
}

/** Takes the mount point of a volume. A mount that shows only a part of another is left out. */
export function viewsOf(top: string): VolumeView[] {
  const own = linuxMountOf(top);
  if (!own) return [{ top, pathOf: (absolute) => pathBelow(top, absolute), covered: [] }];

  const widestFirst = [...new Set([own, ...mountsOfSameVolume(own)])].sort(
    (left, right) => left.shows.length - right.shows.length,
  );
  const needed = widestFirst.filter(
    (mount, rank) => !widestFirst.slice(0, rank).some(({ shows }) => isWithin(mount.shows, shows)),
  );
  return needed.map(viewOf);
}
