/** Finds where several chosen folders show the same folder by different paths, as a bind mount does. */

import type { OpenRoot } from '../../../native/backends/open-root';
import { hasSameInode } from '../../../native/engine/identity';
import { type Mount, mountHolding, readMounts } from '../../../native/engine/mounts';
import { type EntryAt, hasInodeAt } from '../../../shared/batch';
import { isWithin, joinPaths, pathBelow, pathFrom } from '../../../shared/paths';

/** What was known of a chosen folder when it was opened. */
export type ChosenRoot = Pick<OpenRoot, 'path' | 'self' | 'mounts' | 'pathOnServer'>;

/** A part of a file system that a root's scan counts. `point` is where, as in a `Mount`. */
interface View extends Mount {
  root: ChosenRoot;
}

const selfOf = ({ self }: ChosenRoot): EntryAt => ({ batch: self.batch, at: self.start });

/** Where no table of mounts tells more, only a root that is another root is found. */
function repeatsByInode(roots: readonly ChosenRoot[]): string[] {
  const known = roots.filter(({ self }) => hasInodeAt(self.batch, self.start));
  return known
    .filter((root, rank) =>
      known.slice(0, rank).some((earlier) => hasSameInode(selfOf(earlier), selfOf(root))),
    )
    .map(({ path }) => path);
}

/** The root's own view, and then those of the mounts that its scan enters. */
function viewsOf(root: ChosenRoot, mounts: readonly Mount[], crossMounts: boolean): View[] {
  const point = (root.pathOnServer ?? root.path).slice(1);
  const home = mountHolding(point, mounts);
  if (!home) return [];

  const own = { ...home, point, shows: joinPaths(home.shows, pathFrom(home.point, point)) };
  const below = mounts.filter((mount) => mount.point !== point && isWithin(mount.point, point));
  return [own, ...(crossMounts ? below : [])].map((mount) => ({ ...mount, root }));
}

/**
 * The absolute paths to leave out, so that each folder counts once. The earlier root keeps it.
 * What repeats within one root is left to that root's `MountMap`.
 */
export function findRepeats(roots: readonly ChosenRoot[], crossMounts: boolean): string[] {
  const [first] = roots;
  if (!first.mounts && process.platform !== 'linux') return repeatsByInode(roots);

  const mounts = first.mounts ?? readMounts();
  const counted: View[] = [];
  const repeats: string[] = [];
  const isLeftOut = (point: string): boolean => repeats.some((one) => isWithin(point, one));

  /** Where the scan of `outer` meets the top of `inner`, if it does. */
  function meeting(outer: View, inner: View): string | undefined {
    const isSameVolume = outer.device === inner.device;
    if (outer.root === inner.root || !isSameVolume || !isWithin(inner.shows, outer.shows))
      return undefined;

    const point = joinPaths(outer.point, pathFrom(outer.shows, inner.shows));
    return mountHolding(point, mounts) === mountHolding(outer.point, mounts) ? point : undefined;
  }

  const depthOf = ({ path }: ChosenRoot): number =>
    roots.filter((outer) => pathBelow(outer.path, path) !== undefined).length;
  const outerFirst = roots
    .map((root) => ({ root, depth: depthOf(root) }))
    .sort((left, right) => left.depth - right.depth);

  for (const { root } of outerFirst) {
    for (const [rank, view] of viewsOf(root, mounts, crossMounts).entries()) {
      if (rank > 0 && isLeftOut(view.point)) continue;

      const met = counted.flatMap((outer) => meeting(outer, view) ?? []);
      // It simply lies inside another root, whose scan takes it along.
      if (met.includes(view.point) && !isLeftOut(view.point)) break;

      if (met.length > 0) {
        repeats.push(view.point);
      } else {
        repeats.push(...counted.flatMap((inner) => meeting(view, inner) ?? []));
        counted.push(view);
      }
    }
  }

  const server = first.pathOnServer ? first.path.slice(0, -first.pathOnServer.length) : '';
  return repeats.map((point) => `${server}/${point}`);
}
