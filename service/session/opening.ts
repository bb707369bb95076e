/** Decides what a request to open something means, given what is open already. */

import type { ScanRules } from '../../shared/entry';
import { DirscopeError } from '../../shared/errors';
import { printable } from '../../shared/names';
import { absolutePath, pathBelow } from '../../shared/paths';
import type { Request } from '../../shared/requests';
import type { ScanOptions } from '../scan/scan';
import { openSource, type Source, type SourceOptions } from '../source';
import { NO_FOLDER } from '../tree/tree';
import { readingsOf } from '../typed-path';
import type { SessionHost } from './host';
import type { Workspace } from './workspace';

/** The folder of a workspace that a request names. Going there needs no new scan. */
export async function findWithin(
  workspace: Workspace,
  { location, root = '' }: Request<'open'>,
): Promise<string | undefined> {
  const { rootPath } = workspace.tree;
  if (location === workspace.info.location) return workspace.rootOr(root);

  for (const reading of readingsOf(location, rootPath)) {
    const path = pathBelow(rootPath, absolutePath(reading, root));
    if (path !== undefined && (await workspace.reach(path)) !== NO_FOLDER) return path;
  }
  return undefined;
}

export function scanOptionsFor(host: SessionHost, rules: ScanRules): ScanOptions {
  return {
    ...host.scanOptions,
    exclude: [...host.scanOptions.exclude, ...rules.exclude],
    crossMounts: host.scanOptions.crossMounts || rules.crossMounts,
    background: true,
  };
}

export function followsRules({ source }: Workspace, rules: ScanRules): boolean {
  if (!source.scan) return true;

  const { exclude, crossMounts } = source.scan.options;
  return crossMounts === rules.crossMounts && exclude.join('\0') === rules.exclude.join('\0');
}

export async function openNewSource(
  host: SessionHost,
  location: string,
  options: SourceOptions,
): Promise<Source> {
  if (!host.served) return openSource(location, options);
  if (location === host.served.location) return host.served.open(options);

  const served = printable(host.served.location);
  const message = `${printable(location)} is not a folder inside ${served}, which is all that this server shows.`;
  throw new DirscopeError('EOUTSIDE', message, location);
}
