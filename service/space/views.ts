/** The mounts through which all of a volume's files can be reached, each file through one. */
import { posix } from 'node:path';
import { type Mount, mountHolding, readMounts } from '../../native/mounts';
import { isWithin, parentPath, pathBelow, pathFrom } from '../../shared/paths';
import { linuxMountOf, mountsOfSameVolume } from './volume';

export interface VolumeView {
  /** Absolute. */
  top: string;
  /** The path from `top` that shows the same folder as an absolute path, if there is one. */
  pathOf(absolute: string): string | undefined;
  /** The paths from `top` on which something else is mounted. */
  covered: string[];
}

function viewOf(mount: Mount): VolumeView {
  const isDirectlyAbove = ({ point }: Mount): boolean =>
    point !== mount.point && mountHolding(parentPath(point)) === mount;

  return {
    top: `/${mount.point}`,
    covered: readMounts()
      .filter(isDirectlyAbove)
      .map(({ point }) => pathFrom(mount.point, point)),
    pathOf(absolute) {
      const { point, shows } = linuxMountOf(absolute) ?? mount;
      const inFileSystem = posix.resolve('/', shows, pathFrom(point, absolute.slice(1)));
      return pathBelow(`/${mount.shows}`, inFileSystem);
    },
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
