/** Decides what a request to open something means, given what is open already. */

import { Readable } from 'node:stream';
import { openRootHandle } from '../../native/backends/open-root';
import type { ScanRules } from '../../shared/entry';
import { codeOf, DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';
import { absolutePath, pathBelow } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import { serverOf } from '../../shared/servers';
import { splitLocation } from '../../shared/several';
import { openSource, type SourceOptions, takenAtOf, withExclusions } from '../formats/open-source';
import { FORMATS } from '../formats/table';
import { candidatePaths } from '../formats/typed-path';
import type { LiveIndex } from '../index/live-index';
import type { ScanOptions } from '../index/scan/scan';
import type { Source } from '../index/source';
import { NO_FOLDER, ROOT } from '../index/tree/ids';
import { enclosingMount, isUncountedMount } from '../index/tree/mounts';
import type { SessionHost } from './host';
import type { Workspace } from './workspace';

async function isOnDisk(path: string, signal: AbortSignal): Promise<boolean> {
  if (serverOf(path)) return true;

  try {
    (await openRootHandle(path, { signal })).handle.close();
    return true;
  } catch (error) {
    // The folders of an image have paths below its file.
    return codeOf(error) !== 'ENOENT' && codeOf(error) !== 'ENOTDIR';
  }
}

/** The folder of an open source that a request names. Going there needs no new scan. */
export async function findWithin(
  { index, shownPath }: Workspace,
  { location, root }: Request<'open'>,
  host: SessionHost,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { rootPath } = index.tree;
  const mayLeaveFile = index.source.stored !== undefined && !host.served;

  // A snapshot that is named without a root is loaded again, since it may have been replaced.
  if (location === index.source.location) {
    return mayLeaveFile && root === undefined ? undefined : index.nearestFolder(root);
  }

  if (splitLocation(location).length > 1) return undefined;

  const candidatesFromElsewhere = candidatePaths(location, absolutePath(shownPath, 'elsewhere'));
  for (const candidate of candidatePaths(location, shownPath)) {
    const path = pathBelow(rootPath, absolutePath(candidate, root ?? ''));
    const folder = path === undefined ? NO_FOLDER : await index.readPathTo(path);
    if (folder === NO_FOLDER) continue;

    // A typed path means the whole folder, and this tree has only a part of it.
    if (index.tree.isPartial(folder)) return undefined;

    // A volume that this scan leaves out gets a scan of its own. A server has only the one.
    const isOnOtherVolume = isUncountedMount(index.tree, enclosingMount(index.tree, folder));
    if (isOnOtherVolume && index.source.scan && !host.served) return undefined;

    // With a snapshot open, an absolute path means the real folder, if that still exists.
    const isAbsolute = candidatesFromElsewhere.includes(candidate);
    return mayLeaveFile && isAbsolute && (await isOnDisk(candidate, signal)) ? undefined : path;
  }
  return undefined;
}

export function scanOptionsFor(host: SessionHost, rules: ScanRules): ScanOptions {
  return {
    ...host.scanOptions,
    exclude: [...host.scanOptions.exclude, ...rules.exclude],
    crossMounts: host.scanOptions.crossMounts || rules.crossMounts,
    alwaysWalk: host.scanOptions.alwaysWalk || rules.alwaysWalk,
    background: true,
  };
}

/** Rights are kept for what lies within the open folder, and asked for only when the user says so. */
export function wantsAdministrator(
  { location, asAdministrator }: Request<'open'>,
  before?: Workspace,
): boolean {
  if (asAdministrator !== undefined || !before?.info.isAdministrator)
    return asAdministrator ?? false;

  const { rootPath, roots = [rootPath] } = before.info;
  const isWithinRoot = (path: string): boolean =>
    roots.some((root) => pathBelow(root, path) !== undefined);
  return splitLocation(location).every((one) =>
    candidatePaths(one, before.shownPath).some(isWithinRoot),
  );
}

export function followsRules({ source }: LiveIndex, rules: ScanRules): boolean {
  const isSameMounts = !source.scan || source.scan.options.crossMounts === rules.crossMounts;
  const usesForbiddenTable = rules.alwaysWalk && source.scan?.driveTable?.method === 'table';
  return isSameMounts && !usesForbiddenTable && hasExclusions(source, rules.exclude);
}

function hasExclusions({ exclusions }: Source, globs: readonly string[]): boolean {
  return (exclusions?.globs ?? []).join('\0') === globs.join('\0');
}

/** A served file's tree is shared by all tabs, so a tab with exclusions of its own gets a copy. */
async function openServed(
  served: NonNullable<SessionHost['served']>,
  options: SourceOptions,
): Promise<Source> {
  const source = served.open(options);
  if (source.scan || hasExclusions(source, options.exclude)) return source;

  const { readStored } = await import('../formats/open-stored');
  const chunks = Readable.from(await FORMATS.snapshot.write(source.tree, ROOT, takenAtOf(source)));
  const { tree } = await readStored(chunks, source.location, options.signal);
  return withExclusions({ ...source, tree }, options.exclude);
}

export async function openNewSource(
  host: SessionHost,
  location: string,
  options: SourceOptions,
): Promise<Source> {
  if (!host.served) return openSource(location, options);
  if (location === host.served.location) return openServed(host.served, options);

  const served = printable(host.served.location);
  const message = `${printable(location)} is not a folder inside ${served}, which is all that this server shows.`;
  throw new DirscopeError('EOUTSIDE', message, location);
}
