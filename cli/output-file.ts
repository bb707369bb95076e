/** Where `-o` sends a result. */
import { resolve } from 'node:path';
import { type Chunks, checkWritable, writeAtomically } from '../service/export/write-file';
import { print } from './output';

export const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** The file that `-o` names, or nothing for standard output. It fails before the scan, not after. */
export async function checkedOutput(output: string | undefined): Promise<string | undefined> {
  if (output === undefined || output === '-') return undefined;
  await checkWritable(resolve(output));
  return resolve(output);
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
