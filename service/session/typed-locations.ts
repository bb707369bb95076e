/** Help with what is typed in the path field: completing a folder, and finding a file. */
import { basename, dirname } from 'node:path';
import { openRootHandle } from '../../native/backends/open-root';
import { readOnce } from '../../native/engine/read-once';
import { Flag, isFolderAt, type Listing, nameAt, Type } from '../../shared/batch';
import { printable } from '../../shared/names';
import { pathBelow, separatorOf } from '../../shared/paths';
import { serverOf } from '../../shared/servers';
import { candidatePaths } from '../formats/typed-path';
import type { LiveIndex } from '../index/live-index';
import { NO_FOLDER } from '../index/tree/ids';

const MAX_COMPLETIONS = 12;
const TIMEOUT_MS = 2000;

export interface LookupContext {
  index: LiveIndex | undefined;
  /** The folder that a relative path starts from. */
  base: string | undefined;
  /** Only what the open source has may be named. */
  isConfined: boolean;
}

/** `path` is the folder's absolute path, with links resolved. */
async function listingAt(
  typed: string,
  { index, base, isConfined }: LookupContext,
): Promise<{ path: string; listing: Listing } | undefined> {
  for (const path of candidatePaths(typed, base)) {
    const root =
      isConfined || serverOf(path)
        ? undefined
        : await openRootHandle(path, { stallTimeout: TIMEOUT_MS }).catch(() => undefined);
    if (root) {
      const reading = readOnce(root.handle, '', {
        stats: false,
        targets: false,
        stallTimeout: TIMEOUT_MS,
      });
      return { path: root.path, listing: await reading.finally(() => root.handle.close()) };
    }

    const below = index && pathBelow(index.tree.rootPath, path);
    const folder = below === undefined ? NO_FOLDER : await index?.readPathTo(below);
    if (!index || below === undefined || folder === undefined || folder === NO_FOLDER) continue;

    await index.ensureListed(folder);
    return { path, listing: index.tree.listingOf(folder) };
  }
  return undefined;
}

/** The typed text, completed to each folder that starts so. Hidden ones need their dot. */
export async function completeFolder(
  typed: string,
  lookupContext: LookupContext,
): Promise<string[]> {
  const lastSeparator = Math.max(
    typed.lastIndexOf('/'),
    process.platform === 'win32' ? typed.lastIndexOf('\\') : -1,
  );
  const [folder, start] = [
    typed.slice(0, lastSeparator + 1),
    typed.slice(lastSeparator + 1).toLowerCase(),
  ];
  const found = folder === '' ? undefined : await listingAt(folder, lookupContext);
  if (!found) return [];

  const { batch, end } = found.listing;
  const completions: string[] = [];
  for (
    let at = found.listing.start;
    at < end && isFolderAt(batch, at) && completions.length < MAX_COMPLETIONS;
    at++
  ) {
    const name = printable(nameAt(batch, at));
    const isOffered = !(batch.flags[at] & Flag.Excluded) && (start !== '' || !name.startsWith('.'));
    if (isOffered && name.toLowerCase().startsWith(start))
      completions.push(folder + name + separatorOf(found.path));
  }
  return completions;
}

/** Where a typed path leads, if that is anything but a folder. The folder's path is absolute. */
export async function locateFile(
  typed: string,
  lookupContext: LookupContext,
): Promise<{ folder: string; name: string } | undefined> {
  for (const path of candidatePaths(typed, lookupContext.base)) {
    const found = await listingAt(dirname(path), lookupContext);
    if (!found) continue;

    const { batch, start, end } = found.listing;
    for (let at = start; at < end; at++) {
      // A server skips links, so that the user gets the error that says why they are not followed.
      const isFile = lookupContext.isConfined
        ? batch.types[at] === Type.File
        : !isFolderAt(batch, at);
      if (isFile && nameAt(batch, at) === basename(path))
        return { folder: found.path, name: basename(path) };
    }
  }
  return undefined;
}
