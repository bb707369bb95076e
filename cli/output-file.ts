/** Where `-o` sends a result. */
import { basename, resolve } from 'node:path';
import { forFs, fs } from '../native/engine/fs';
import { type FileRef, refuseDestructive } from '../service/formats/output/refusals';
import { type Chunks, checkWritable, writeAtomically } from '../service/formats/output/write-file';
import { candidatePaths, withVariables } from '../service/formats/typed-path';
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

/** The file behind a source on the command line, found as opening it would. */
function fileOf(source: string): FileRef[] {
  if (source === STANDARD_INPUT) return [0];
  const path = candidatePaths(source).find((one) => fs.existsSync(forFs(one)));
  return path === undefined ? [] : [path];
}

/** Fails if the shell has sent standard output to a disk, or to one of the sources. */
export function checkStandardOutput(sources: readonly string[]): Promise<void> {
  return refuseDestructive(1, 'standard output', sources.flatMap(fileOf));
}

/** The file that `-o` names, or nothing for standard output. It fails before the scan, not after. */
export async function checkedOutput(
  output: string | undefined,
  sources: readonly string[],
): Promise<string | undefined> {
  if (output === undefined || output === '-') {
    await checkStandardOutput(sources);
    return undefined;
  }

  const path = resolve(process.platform === 'win32' ? forWindows(output) : output);
  await checkWritable(path, sources.flatMap(fileOf));
  return path;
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
