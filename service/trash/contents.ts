/** What is in this user's trash on one volume. */
import { join } from 'node:path';
import { forFs, fs } from '../../native/fs';
import { causeOfThrown, codeOf, type Problem } from '../../shared/errors';
import { decodeName } from '../../shared/names';
import { isOnVolume, mountPointsOf } from '../space/volume';
import { topFolderOf } from './freedesktop';
import { contentsFolderOf, homeTrash, isTrashedName, resolvedOrSame, trashesAt } from './locations';

/** The trash folders that exist on the volume of a folder. One that is a link is not trusted. */
export async function trashesOnVolumeOf(folder: string): Promise<string[]> {
  const tops = new Set(await mountPointsOf(folder));
  if (process.platform === 'linux') tops.add(await topFolderOf(folder));

  const trashes = (await Promise.all([...tops].map(trashesAt))).flat();
  const home = homeTrash();
  if (home && (await isOnVolume(home, folder))) trashes.unshift(home);

  // A bind mount shows one trash under two paths.
  const byInode = new Map<string, string>();
  for (const trash of trashes.filter((path) => resolvedOrSame(path) === path)) {
    const stats = await fs.promises.lstat(forFs(trash), { bigint: true }).catch(() => undefined);
    const key = `${stats?.dev} ${stats?.ino}`;
    if (stats?.isDirectory() && !byInode.has(key)) byInode.set(key, trash);
  }
  return [...byInode.values()];
}

/** The absolute paths of the trashed entries on the volume of a folder. */
export async function listTrash(folder: string): Promise<{ paths: string[]; problems: Problem[] }> {
  const paths: string[] = [];
  const problems: Problem[] = [];

  for (const contents of (await trashesOnVolumeOf(folder)).map(contentsFolderOf)) {
    try {
      const names = (await fs.promises.readdir(forFs(contents), 'buffer')).map(decodeName);
      for (const name of names.filter(isTrashedName)) paths.push(join(contents, name));
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') problems.push({ path: contents, ...causeOfThrown(error) });
    }
  }
  return { paths, problems };
}
