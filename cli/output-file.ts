/** Where `-o` sends a result. */
import { basename, resolve } from 'node:path';
import { refuseDestructive } from '../service/formats/output/refusals';
import { type Chunks, checkWritable, writeAtomically } from '../service/formats/output/write-file';
import { withVariables } from '../service/formats/typed-path';
import type { Source } from '../service/index/source';
import { DirscopeError } from '../shared/errors';
import { printable } from '../shared/names';
import { STANDARD_INPUT } from './load';
import { print } from './output';

export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Node would make an ordinary file of a device's name, which Explorer then cannot delete. */
function forWindows(output: string): string {
  if (!/^(?:nul|con|prn|aux|com\d|lpt\d)$/i.test(basename(output))) return withVariables(output);

  const message = `Cannot write ${printable(output)}: that is a device. Leave out -o, and redirect.`;
  throw new DirscopeError('EINVAL', message);
}

/** The file that `-o` names, or nothing for standard output. It fails before the scan, not after. */
export async function checkedOutput(output: string | undefined): Promise<string | undefined> {
  const isFile = output !== undefined && output !== '-';
  const path = isFile
    ? resolve(process.platform === 'win32' ? forWindows(output) : output)
    : undefined;
  await refuseOverwriting(path, []);
  return path;
}

/**
 * Fails if the result would go to a disk, or to one of the sources. It takes sources that have been
 * opened, since a path that has not may hang on a dead mount.
 */
export function refuseOverwriting(
  path: string | undefined,
  sources: readonly Source[],
): Promise<void> {
  const files = sources
    .filter(({ stored }) => stored)
    .map(({ location }) => (location === STANDARD_INPUT ? 0 : location));
  return path === undefined
    ? refuseDestructive(1, 'standard output', files)
    : checkWritable(path, files);
}

/** Replaces a file only when all is written. Ctrl-C leaves the old file, and no temporary one. */
export async function writeOutput(path: string | undefined, chunks: Chunks): Promise<void> {
  if (path === undefined) return print(chunks);

  const interrupted = new AbortController();
  const end = (signal: NodeJS.Signals): void => {
    interrupted.abort();
    process.kill(process.pid, signal);
  };

  for (const signal of ENDING_SIGNALS) process.once(signal, end);
  try {
    await writeAtomically(path, chunks, { signal: interrupted.signal });
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, end);
  }
}
