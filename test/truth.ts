/** What other programs say about a folder. Tests hold Dirscope to it. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { parse } from 'csv-parse/sync';

const run = (command: string, args: string[]) =>
  execFileSync(command, args, { encoding: 'utf8', maxBuffer: 2 ** 30 });

/** GNU's du and find. Elsewhere, the tests that need them are skipped. */
export const isLinux = process.platform === 'linux';
export const isRoot = process.getuid?.() === 0;

/** The tests that need cross-compilers, Wine, mounts or other programs: see docs/contributing.md. */
export const testsAll = Boolean(process.env.DIRSCOPE_TEST_ALL);

export function du(path: string, flags = '-sxB1'): number {
  return Number.parseInt(run('du', [flags, '--', path]), 10);
}

/** The total of `du -c`, which follows the links that it is given. Paths may be any bytes. */
export function duOfAll(paths: (string | Uint8Array)[], ...flags: string[]): number {
  const input = Buffer.concat(paths.flatMap((path) => [Buffer.from(path), Buffer.of(0)]));
  const output = execFileSync('du', ['-csDB1', ...flags, '--files0-from=-'], { input });
  return Number(/(\d+)\ttotal\n$/.exec(String(output))?.[1]);
}

export function find(path: string, ...tests: string[]): string[] {
  return run('find', [path, '-xdev', ...tests, '-print0'])
    .split('\0')
    .slice(0, -1);
}

export function readCsv(text: string | Buffer, delimiter = ','): Record<string, string>[] {
  return parse(text, { bom: true, columns: true, delimiter, record_delimiter: '\r\n' });
}

/** What df says of a volume once all is written out, in bytes. */
export function df(point: string): { capacity: number; used: number; free: number } {
  if (fs.statSync(point).dev === fs.statSync(dirname(point)).dev) throw new Error('Not a mount.');

  // XFS frees a deleted file's blocks in the background, and a freeze waits for that.
  run('fsfreeze', ['--freeze', point]);
  run('fsfreeze', ['--unfreeze', point]);
  run('sync', ['--file-system', point]);

  const figures = run('df', ['-B1', '--output=size,used,avail', point]).match(/\d+(?=\s)/g);
  const [capacity, used, free] = (figures ?? []).slice(-3).map(Number);
  return { capacity, used, free };
}

/** A folder's last change by find: its newest file's time, or its own. In whole milliseconds. */
export function lastChangeByFind(folder: string): number {
  const timesOf = (...tests: string[]): number[] =>
    run('find', [folder, '-xdev', ...tests, '-printf', '%T@\n'])
      .split('\n')
      .slice(0, -1)
      .map((line) => {
        const [seconds, fraction] = line.split('.');
        return Number(seconds) * 1000 + Math.round(Number(`0.${fraction}`) * 1000);
      });

  const ofFiles = timesOf('-not', '-type', 'd');
  return Math.max(...(ofFiles.length > 0 ? ofFiles : timesOf('-maxdepth', '0')));
}
