import { addAbortSignal } from 'node:stream';
import { setFlagsFromString } from 'node:v8';
import { engine } from '../native/engine';
import { problemsIn } from '../service/query/problems';
import type { EntryFilter } from '../service/query/traverse';
import { excludeFromStored } from '../service/scan/exclusions';
import type { Detail, Scan, ScanOptions } from '../service/scan/scan';
import { openSource, type Source, type SourceOptions } from '../service/source';
import { ROOT } from '../service/tree/ids';
import { updateTotals } from '../service/tree/totals';
import { tuneProcess } from '../service/tuning';
import type { Measure } from '../shared/entry';
import { DirscopeError, type Problem, readError } from '../shared/errors';
import { printable } from '../shared/names';
import { absolutePath } from '../shared/paths';
import { formats, warn } from './output';

export const STANDARD_INPUT = '-';

const PROGRESS_INTERVAL_MS = 100;
const PRECOMPUTE_INTERVAL_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

export interface RuleFlags {
  exclude?: string[];
  crossMounts?: boolean;
  threads?: number;
}

export interface ScanFlags extends RuleFlags {
  timeout?: number;
  match?: string;
  apparent?: boolean;
  json?: boolean;
}

export interface Loaded extends Source {
  /** The read errors, with absolute paths. */
  problems: Problem[];
  /** Accepts the entries that `--match` has found. */
  filter?: EntryFilter;
}

export function scanOptionsOf({
  exclude = [],
  crossMounts = false,
  threads,
}: RuleFlags): ScanOptions {
  return { exclude, crossMounts, threads };
}

export function measureOf(flags: ScanFlags): Measure {
  return flags.apparent ? 'size' : 'allocated';
}

function showProgress(scan: Scan): () => void {
  if (!process.stderr.isTTY) return () => {};

  const timer = setInterval(() => {
    const { entriesRead, scheduler } = scan.reconciler;
    const stuck = scheduler.stalled.size > 0 ? `, ${scheduler.stalled.size} not responding` : '';
    process.stderr.write(`${CLEAR_LINE}Measuring: ${formats.counted(entriesRead, 'item')}${stuck}`);
  }, PROGRESS_INTERVAL_MS);

  return () => {
    clearInterval(timer);
    process.stderr.write(CLEAR_LINE);
  };
}

/**
 * Adds up totals during the scan, so that less is left for the end, when only one core is in use.
 */
function startPrecomputing(scan: Scan): () => void {
  const timer = setInterval(() => {
    updateTotals(scan.tree);
    // Format a number now, since the first one is slow: it loads the locale.
    formats.count(0);
  }, PRECOMPUTE_INTERVAL_MS);
  return () => clearInterval(timer);
}

async function runScan(scan: Scan, deadline: AbortSignal | undefined): Promise<void> {
  const { slowPathNotice } = engine();
  if (slowPathNotice) warn(slowPathNotice);

  // A scan makes only short-lived objects. Growing V8's young generation would cost 14 MB for
  // little speed.
  setFlagsFromString('--semi-space-growth-factor=1');
  tuneProcess();

  const hideProgress = showProgress(scan);
  const stopPrecomputing = startPrecomputing(scan);
  deadline?.addEventListener('abort', () => scan.expire());
  scan.start();
  await scan.whenIdle();
  stopPrecomputing();
  hideProgress();
  scan.close();

  const error = scan.tree.table.error[ROOT];
  if (error) throw readError(error, scan.tree.rootPath);
}

async function openStandardInput(signal: AbortSignal | undefined): Promise<Source> {
  const { readStored } = await import('../service/stored/open-stored');
  const input = signal ? addAbortSignal(signal, process.stdin) : process.stdin;
  return { location: STANDARD_INPUT, ...(await readStored(input, 'standard input', signal)) };
}

/** Opens what the command line names, which may also be a pipe. */
export async function openArgument(location: string, options: SourceOptions): Promise<Source> {
  const source = await (location === STANDARD_INPUT
    ? openStandardInput(options.signal)
    : openSource(location, { ...options, allowsPipes: true }));
  if (source.stored) await excludeFromStored(source.tree, options.exclude);
  return source;
}

/** Opens a source and measures all of it, or as much as the timeout allows. */
export async function load(
  location: string,
  flags: ScanFlags,
  detail: Detail = 'targets',
): Promise<Loaded> {
  const find =
    flags.match === undefined ? undefined : (await import('./match')).compileMatch(flags.match);
  const deadline = flags.timeout ? AbortSignal.timeout(Math.ceil(flags.timeout * 1000)) : undefined;

  const source = await openArgument(location, {
    ...scanOptionsOf(flags),
    // `--match` needs every entry, not only folders' totals.
    detail: find && detail === 'folders' ? 'entries' : detail,
    signal: deadline,
  }).catch((error: unknown) => {
    if (!deadline?.aborted) throw error;
    throw new DirscopeError('ETIMEDOUT', `${printable(location)} was not read before the timeout.`);
  });
  if (source.scan) await runScan(source.scan, deadline);

  const { rootPath } = source.tree;
  const problems = problemsIn(source.tree).map((problem) => ({
    ...problem,
    path: absolutePath(rootPath, problem.path),
  }));
  return { ...source, problems, filter: await find?.(source.tree) };
}
