/** Standard output, standard error, and the exit status. */
import { once } from 'node:events';
import { resolve } from 'node:path';
import { type Chunks, checkWritable, writeWhole } from '../service/export/write-file';
import type { Problem } from '../shared/errors';
import { createFormats } from '../shared/format';
import { escapeUnprintable, printable } from '../shared/names';

export const Exit = { Whole: 0, Partial: 1, Failed: 2 } as const;

const MOST_PROBLEMS_PRINTED = 20;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

export const formats = createFormats('decimal');

export function warn(message: string): void {
  process.stderr.write(`dirscope: ${escapeUnprintable(message)}\n`);
}

export async function print(chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  }
}

/** What text has to go through on its way to standard output. */
export function escapeForOutput(): ((text: string) => string) | undefined {
  return process.stdout.isTTY ? escapeUnprintable : undefined;
}

/** The file that `-o` names, or nothing for standard output. It fails before the scan, not after. */
export async function checkedOutput(output: string | undefined): Promise<string | undefined> {
  if (output === undefined || output === '-') return undefined;
  await checkWritable(resolve(output));
  return resolve(output);
}

/** Replaces a file only when all is written. Ctrl-C leaves the old file, and no draft. */
export async function writeOutput(path: string | undefined, chunks: Chunks): Promise<void> {
  if (path === undefined) return print(chunks);

  const interrupted = new AbortController();
  const end = (signal: NodeJS.Signals): void => {
    interrupted.abort();
    process.kill(process.pid, signal);
  };

  for (const signal of ENDING_SIGNALS) process.once(signal, end);
  try {
    await writeWhole(path, chunks, { signal: interrupted.signal });
  } finally {
    for (const signal of ENDING_SIGNALS) process.off(signal, end);
  }
}

/** Takes problems with absolute paths. Any at all make the exit status 1. */
export function reportProblems(problems: readonly Problem[]): void {
  for (const { path, message } of problems.slice(0, MOST_PROBLEMS_PRINTED)) {
    warn(`${printable(path)}: ${message}`);
  }

  const more = problems.length - MOST_PROBLEMS_PRINTED;
  if (more > 0) warn(`and ${formats.count(more)} more; --json lists them all`);
  if (problems.length > 0) process.exitCode = Exit.Partial;
}
