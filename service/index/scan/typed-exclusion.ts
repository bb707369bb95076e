/** Reads an exclusion that is a path, as a shell or a file manager gives it. */
import { homedir } from 'node:os';
import { isAbsolute, join, resolve } from 'node:path';
import { forFs, fs } from '../../../native/engine/fs';
import { isRemote, mountHolding } from '../../../native/engine/mounts';
import { decodeName } from '../../../shared/names';
import { pathBelow, segmentsOf } from '../../../shared/paths';
import { serverOf } from '../../../shared/servers';

const slashed = (path: string): string =>
  process.platform === 'win32' ? path.replaceAll('\\', '/') : path;

/** The path below the root that an absolute path leads to, also through links above the root. */
function pathInRoot(absolute: string, rootPath: string): string | undefined {
  const direct = pathBelow(rootPath, absolute);
  if (direct !== undefined) return direct;

  // People exclude dead mounts, so no network mount is touched, and nothing below the root.
  for (const { path: folder } of segmentsOf(absolute).slice(0, -1)) {
    if (folder.startsWith('\\\\') || isRemote(mountHolding(folder.slice(1)))) break;

    const real = decodeName(fs.realpathSync.native(forFs(folder), 'buffer'));
    const found = pathBelow(rootPath, join(real, absolute.slice(folder.length)));
    if (found !== undefined) return found;
  }
  return undefined;
}

function exists(path: string): boolean {
  return fs.lstatSync(forFs(path), { throwIfNoEntry: false }) !== undefined;
}

/** How well a glob fits below a folder: 2 if it names an entry, 1 if the folder before its wildcards exists. */
function fitBelow(folder: string, glob: string): number {
  const beforeWildcards = glob.replace(/[^/]*[*?[{(].*$/s, '');
  if (!exists(join(folder, beforeWildcards))) return 0;
  return exists(join(folder, glob)) ? 2 : 1;
}

/**
 * What an exclusion means, as globs from the root. One with a slash is a path from the root. It is
 * also a path from the current folder, if it fits better there. It may be absolute, or start at home.
 */
function meaningsOf(typed: string, rootPath: string): string[] {
  const glob = slashed(typed);
  if (!/\/./.test(glob.replace(/\/+$/, ''))) return [glob];

  try {
    const path = typed.replace(/^~(?=[/\\])/, () => homedir());
    const inRoot = pathInRoot(resolve(path), rootPath);
    if (!inRoot || inRoot === glob.replace(/^\.?\/|\/+$/g, '')) return [glob];
    if (isAbsolute(path) || glob.startsWith('../')) return [`/${inRoot}`];

    const fitsHereBetter = fitBelow(rootPath, inRoot) > fitBelow(rootPath, glob);
    return fitsHereBetter ? [glob, `/${inRoot}`] : [glob];
  } catch {
    // The path leads nowhere, or the current folder is gone.
    return [glob];
  }
}

/** A path that a shell has completed, such as `v[1]/`, means that entry and not also `v1`. */
function escapedIfEntry(glob: string, rootPath: string): string {
  try {
    const isEntry = glob.includes('[') && glob.includes('/') && exists(join(rootPath, glob));
    return isEntry ? glob.replace(/[[*?{(\\]/g, '\\$&') : glob;
  } catch {
    return glob;
  }
}

/** On a server, a path may be absolute with or without its `ssh://host`. No local disk is asked. */
function meaningOnServer(typed: string, rootPath: string, server: string): string {
  const inRoot = pathBelow(rootPath, typed.startsWith('/') ? server + typed : typed);
  return inRoot ? `/${inRoot}` : typed;
}

export function globsFromRoot(typed: string, rootPath: string): string[] {
  const server = serverOf(rootPath);
  if (server) return [meaningOnServer(typed, rootPath, server)];

  return meaningsOf(typed, rootPath).map((glob) => escapedIfEntry(glob, rootPath));
}
