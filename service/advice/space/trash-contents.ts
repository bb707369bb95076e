/** What is in this user's trash on one volume. */
import { join } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import {
  BTRFS_SUBVOLUME_INODE,
  contentsFolderOf,
  homeTrash,
  isTrashedName,
  resolvedOrSame,
  topFolderOf,
  trashesAt,
} from '../../../native/engine/trash-locations';
import type { EntryAt } from '../../../shared/batch';
import { causeOfThrown, codeOf, type Problem } from '../../../shared/errors';
import { decodeName } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import { ROOT } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { isOnVolume, linuxMountOf, mountPointsOf } from './volume';

/** Each has a trash of its own, and only a scan finds them. */
function subvolumesIn(tree: Tree, top: string): string[] {
  const mount = linuxMountOf(top);
  if (mount?.type !== 'btrfs') return [];

  const isSubvolume = ({ batch, at }: EntryAt): boolean =>
    batch.inodesLow[at] === BTRFS_SUBVOLUME_INODE;
  return tree
    .subtree(ROOT)
    .filter((folder) => isSubvolume(tree.entryOf(folder)))
    .map((folder) => absolutePath(tree.rootPath, tree.pathOf(folder)))
    .filter((path) => linuxMountOf(path) === mount);
}

async function trashPlacesFor(tree: Tree, folder: string): Promise<string[]> {
  const tops = new Set([...(await mountPointsOf(folder)), ...subvolumesIn(tree, folder)]);
  if (process.platform === 'linux') tops.add(await topFolderOf(folder));

  const trashes = (await Promise.all([...tops].map(trashesAt))).flat();
  const home = homeTrash();
  return home && (await isOnVolume(home, folder)) ? [home, ...trashes] : trashes;
}

/** The trash folders that exist on the volume of a scan's root, or of each of its roots. One that is a link is not trusted. */
export async function trashesOnVolumeOf(tree: Tree): Promise<string[]> {
  const roots = tree.chosen.size > 0 ? [...tree.chosen] : [''];
  const places = roots.map((root) => trashPlacesFor(tree, absolutePath(tree.rootPath, root)));
  const trashes = (await Promise.all(places)).flat();

  // A bind mount shows one trash under two paths.
  const byInode = new Map<string, string>();
  for (const trash of trashes.filter((path) => resolvedOrSame(path) === path)) {
    const stats = await fs.promises.lstat(forFs(trash), { bigint: true }).catch(() => undefined);
    const key = `${stats?.dev} ${stats?.ino}`;
    if (stats?.isDirectory() && !byInode.has(key)) byInode.set(key, trash);
  }
  return [...byInode.values()];
}

/** The absolute paths of the trashed entries on the volume of a scan's root. */
export async function listTrash(tree: Tree): Promise<{ paths: string[]; problems: Problem[] }> {
  const paths: string[] = [];
  const problems: Problem[] = [];

  for (const contents of (await trashesOnVolumeOf(tree)).map(contentsFolderOf)) {
    try {
      const names = (await fs.promises.readdir(forFs(contents), 'buffer')).map(decodeName);
      for (const name of names.filter(isTrashedName)) paths.push(join(contents, name));
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') problems.push({ path: contents, ...causeOfThrown(error) });
    }
  }
  return { paths, problems };
}
