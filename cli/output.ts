/** Standard output, standard error, and the exit status. */
import { once } from 'node:events';
import type { Chunks } from '../service/formats/output/write-file';
import { FULL_DISK_ACCESS_ADVICE, needsFullDiskAccess, type Problem } from '../shared/errors';
import { createFormats } from '../shared/format';
import { escapeUnprintable, printable } from '../shared/names';

export const Exit = { Complete: 0, Partial: 1, Failed: 2 } as const;

const MAX_PROBLEMS_PRINTED = 20;
const PROGRESS_INTERVAL_MS = 100;
const CLEAR_LINE = '\r\x1b[K';

export const formats = createFormats('decimal');

export function warn(message: string): void {
  process.stderr.write(`dirscope: ${escapeUnprintable(message)}\n`);
}

/** Keeps a line up to date on a terminal. Returns the function that takes it away. */
export function showProgress(describe: () => string): () => void {
  if (!process.stderr.isTTY) return () => {};

  const timer = setInterval(
    () => process.stderr.write(CLEAR_LINE + describe()),
    PROGRESS_INTERVAL_MS,
  );
  return () => {
    clearInterval(timer);
    process.stderr.write(CLEAR_LINE);
  };
}

export async function print(chunks: Chunks): Promise<void> {
  for await (const chunk of chunks) {
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain');
  }
}

/** The escaping that text needs on standard output: none, unless that is a terminal. */
export function escapeForOutput(): ((text: string) => string) | undefined {
  return process.stdout.isTTY ? escapeUnprintable : undefined;
}

/** Takes problems with absolute paths. Any at all make the exit status 1. */
export function reportProblems(problems: readonly Problem[]): void {
  for (const { path, message } of problems.slice(0, MAX_PROBLEMS_PRINTED)) {
    warn(`${printable(path)}: ${message}`);
  }

  const more = problems.length - MAX_PROBLEMS_PRINTED;
  if (more > 0) warn(`and ${formats.count(more)} more; --json lists them all`);
  if (needsFullDiskAccess(problems, process.platform === 'darwin')) {
    warn(FULL_DISK_ACCESS_ADVICE.replace('this app', 'your terminal'));
  }
  if (problems.length > 0) process.exitCode = Exit.Partial;
}
