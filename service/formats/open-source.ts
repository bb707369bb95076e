/** Opens a typed location: a folder, a snapshot, an ncdu export or an NTFS image. */

import { type OpenRoot, openRootHandle, reopenedOnDemand } from '../../native/backends/open-root';
import { forFs, fs } from '../../native/engine/fs';
import type { StoredInfo } from '../../shared/contract';
import { codeOf, DirscopeError, explain } from '../../shared/errors';
import { printable } from '../../shared/names';
import { serverOf } from '../../shared/servers';
import { splitLocation } from '../../shared/several';
import { Exclusions, excludeFromStored } from '../index/scan/exclusions';
import { Scan, type ScanOptions } from '../index/scan/scan';
import type { Source } from '../index/source';
import { asWindowsDevice, isDisk, volumeAt } from './devices';
import type { LinkOptions } from './open-linked';
import { FORMATS } from './table';
import { candidatePaths } from './typed-path';

type StoredSource = Source & { stored: StoredInfo };

export interface SourceOptions extends ScanOptions, LinkOptions {
  /** What a relative path starts from. */
  base?: string;
  /** Only the command line sets this, since reading a pipe may never end. */
  allowsPipes?: boolean;
}

export function scanSource(root: OpenRoot, options: ScanOptions): Source {
  const scan = new Scan(root, options);
  return { location: root.path, tree: scan.tree, scan, exclusions: scan.exclusions };
}

/** Applies exclusions to the tree of a stored scan, which changes that tree. */
export async function withExclusions(source: Source, globs: readonly string[]): Promise<Source> {
  const exclusions = new Exclusions(globs, source.tree.rootPath);
  await excludeFromStored(source.tree, exclusions);
  return { ...source, exclusions };
}

export function takenAtOf({ stored }: Source): number | null {
  return stored ? stored.takenAt : Date.now();
}

async function openFile(
  path: string,
  signal?: AbortSignal,
  allowsPipes = false,
): Promise<StoredSource> {
  const stats = await fs.promises.stat(forFs(path)).catch((error: unknown) => {
    throw explain(error, 'read', path);
  });
  const isDevice = isDisk(path, stats);
  const volume = stats.isFile() || isDevice ? await volumeAt(path) : undefined;
  if (volume) {
    return {
      location: path,
      ...(await volume.read(path, isDevice ? Date.now() : stats.mtimeMs, signal)),
    };
  }

  if (!stats.isFile() && !isDevice && !allowsPipes) {
    throw new DirscopeError(
      'EFOREIGN',
      `Cannot open ${printable(path)}: it is not a regular file.`,
      path,
    );
  }

  // Loaded only now, since a scan has no use for it.
  const { openStored } = await import('./open-stored');
  return { location: path, ...(await openStored(path, signal)) };
}

async function isOtherThanFolder(path: string): Promise<boolean> {
  const stats = await fs.promises.stat(forFs(path)).catch(() => undefined);
  return stats?.isDirectory() === false;
}

function noCurrentFolder(typed: string): DirscopeError {
  const message = `Cannot read ${printable(typed)}: the current folder no longer exists.`;
  return new DirscopeError('ENOENT', message, typed);
}

/** Tries each path that the typed text may mean, and opens the first that exists. */
async function openFirst<Opened>(
  typed: string,
  base: string | undefined,
  open: (path: string) => Promise<Opened>,
): Promise<Opened> {
  if (typed === '') throw new DirscopeError('EINVAL', 'The path is empty.');

  const failures: unknown[] = [];
  for (const path of candidatePaths(typed, base)) {
    try {
      return await open(path);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
      failures.push(error);
    }
  }
  // Report the second candidate's error: that path has no quotes, and has `~` expanded.
  throw failures[1] ?? failures[0] ?? noCurrentFolder(typed);
}

export function openStoredSource(typed: string, signal: AbortSignal): Promise<StoredSource> {
  return openFirst(typed, undefined, (path) => openFile(path, signal));
}

/** Opens one of several locations, all of which must be folders. */
function openFolder(typed: string, options: SourceOptions): Promise<OpenRoot> {
  const { signal, stallTimeout, base, administrator } = options;

  return openFirst(typed, base, async (path) => {
    try {
      if (serverOf(path) || administrator)
        return await (await import('./open-linked')).openLinked(path, options);
      return reopenedOnDemand(await openRootHandle(path, { signal, stallTimeout }));
    } catch (error) {
      if (codeOf(error) !== 'ENOTDIR') throw error;
      const message = `${printable(path)} is not a folder. Only folders can be opened together.`;
      throw new DirscopeError('ENOTDIR', message, path);
    }
  });
}

export async function openSource(typed: string, options: SourceOptions): Promise<Source> {
  const { signal, stallTimeout, base, allowsPipes } = options;

  const locations = splitLocation(typed);
  if (locations.length > 1) {
    const { openSeveral } = await import('./open-several');
    return openSeveral(locations, options, (one, link = options.link) =>
      openFolder(one, { ...options, link }),
    );
  }

  return openFirst(typed, base, async (path) => {
    // A snapshot or an image is read with the user's own rights.
    if (serverOf(path) || (options.administrator && !(await isOtherThanFolder(path)))) {
      const { openLinked } = await import('./open-linked');
      return scanSource(await openLinked(path, options), options);
    }

    const device = asWindowsDevice(path);
    if (device) {
      const volume = await FORMATS.ntfs.volume.read(device, Date.now(), signal);
      return withExclusions({ location: device, ...volume }, options.exclude);
    }

    try {
      return scanSource(
        reopenedOnDemand(await openRootHandle(path, { signal, stallTimeout })),
        options,
      );
    } catch (error) {
      if (codeOf(error) !== 'ENOTDIR') throw error;
      return withExclusions(await openFile(path, signal, allowsPipes), options.exclude);
    }
  });
}
