import { addAbortSignal } from 'node:stream';
import { openSource, type SourceOptions, withExclusions } from '../service/formats/open-source';
import { candidatePaths } from '../service/formats/typed-path';
import type { Detail } from '../service/index/scan/scan';
import type { Source } from '../service/index/source';
import type { EntryFilter } from '../service/index/tree/traverse';
import type { Tree } from '../service/index/tree/tree';
import { problemsIn } from '../service/query/problems';
import { DirscopeError, type Problem } from '../shared/errors';
import { printable } from '../shared/names';
import { absolutePath } from '../shared/paths';
import { serverOf } from '../shared/servers';
import { splitLocation } from '../shared/several';
import { deadlineOf, type ScanFlags, scanOptionsOf } from './flags';
import { runScan, tuneForScanning } from './run-scan';
import { recordExclusions } from './unused-exclusions';

export const STANDARD_INPUT = '-';

export interface Loaded extends Source {
  /** The read errors, with absolute paths. */
  problems: Problem[];
  /** Accepts the entries that `--match` or `--search` has found. */
  filter?: EntryFilter;
}

async function openStandardInput(signal: AbortSignal | undefined): Promise<Source> {
  const { readStored } = await import('../service/formats/open-stored');
  const input = signal ? addAbortSignal(signal, process.stdin) : process.stdin;
  return { location: STANDARD_INPUT, ...(await readStored(input, 'standard input', signal)) };
}

/** Opens what the command line names, which may also be a pipe. */
export async function openArgument(location: string, options: SourceOptions): Promise<Source> {
  if (location !== STANDARD_INPUT) return openSource(location, { ...options, allowsPipes: true });
  return withExclusions(await openStandardInput(options.signal), options.exclude);
}

/** A tree's read errors, with absolute paths. */
export function problemsOf(tree: Tree): Problem[] {
  return problemsIn(tree).map((problem) => ({
    ...problem,
    path: absolutePath(tree.rootPath, problem.path),
  }));
}

/** Opens a source and measures all of it, or as much as the timeout allows. */
export async function load(
  location: string,
  flags: ScanFlags,
  detail: Detail = 'targets',
): Promise<Loaded> {
  const hasQuery = flags.match !== undefined || flags.search !== undefined;
  const find = hasQuery ? (await import('./match')).compileQuery(flags) : undefined;
  const deadline = deadlineOf(flags);
  tuneForScanning();

  const source = await openArgument(location, {
    ...scanOptionsOf(flags),
    // A query needs every entry, not only folders' totals.
    detail: find && detail === 'folders' ? 'entries' : detail,
    signal: deadline,
  }).catch((error: unknown) => {
    if (!deadline?.aborted) throw error;
    throw new DirscopeError(
      'ETIMEDOUT',
      `${splitLocation(location).map(printable).join(' or ')} was not read before the timeout.`,
    );
  });
  if (source.scan) await runScan(source.scan, deadline);
  if (source.exclusions && !deadline?.aborted) recordExclusions(source.exclusions);

  // Several names for one folder open as that folder, but the result still has its list of roots.
  const roots = splitLocation(location).length > 1 ? splitLocation(source.location) : undefined;
  return { ...source, roots, problems: problemsOf(source.tree), filter: await find?.(source.tree) };
}

/** As `load`, for a command that has to read the disk itself. */
export async function loadFolder(
  location: string,
  flags: ScanFlags,
  detail: Detail,
): Promise<Loaded> {
  const onServer = splitLocation(location).find((typed) => candidatePaths(typed).some(serverOf));
  if (onServer)
    throw new DirscopeError(
      'ENOTSUP',
      `${printable(onServer)} is on a server, and this command needs a folder on this machine.`,
    );
  return loadLive(location, flags, detail);
}

/** As `load`, for a folder as it is now, here or on a server. */
export async function loadLive(
  location: string,
  flags: ScanFlags,
  detail: Detail,
): Promise<Loaded> {
  const loaded = await load(location, flags, detail);
  if (!loaded.stored) return loaded;

  const what = loaded.stored.format === 'ntfs' ? 'an NTFS volume' : 'a stored scan';
  throw new DirscopeError('ENOTDIR', `${printable(location)} is ${what}, not a folder.`);
}
