/** Which programs are running. It asks the system for their names, and starts none of them. */
import { join } from 'node:path';
import { promisify } from 'node:util';
import { fs } from '../../native/engine/fs';
import type { Program } from './rebuildable/programs';

/** Linux cuts a process's name at this length. */
const NAME_LENGTH = 15;
const TIMEOUT_MS = 3000;

async function linesFrom(command: string, args: string[]): Promise<string[]> {
  // Loaded only now, so that a scan starts without waiting for it.
  const { execFile } = await import('node:child_process');
  const options = { windowsHide: true, timeout: TIMEOUT_MS };
  return (await promisify(execFile)(command, args, options)).stdout.split('\n');
}

async function processNames(): Promise<string[]> {
  if (process.platform === 'darwin') return linesFrom('/bin/ps', ['-axco', 'comm=']);
  if (process.platform === 'win32') {
    const tasklist = join(process.env.SystemRoot ?? 'C:\\Windows', 'System32/tasklist.exe');
    const lines = await linesFrom(tasklist, ['/fo', 'csv', '/nh']);
    return lines.map((line) => /^"(.*?)(?:\.exe)?"/i.exec(line)?.[1] ?? '');
  }

  const ids = (await fs.promises.readdir('/proc')).filter((name) => /^\d+$/.test(name));
  return Promise.all(
    ids.map((id) => fs.promises.readFile(`/proc/${id}/comm`, 'utf8').catch(() => '')),
  );
}

const comparable = (name: string): string => name.trim().toLowerCase().slice(0, NAME_LENGTH);

/** Lists the processes once, when it is first asked, so make a new one for each search. */
export class RunningPrograms {
  private names: Promise<Set<string>> | undefined;

  /** False too if the system does not tell. */
  async has({ processes }: Program): Promise<boolean> {
    this.names ??= processNames().then(
      (names) => new Set(names.map(comparable)),
      () => new Set(),
    );
    const names = await this.names;
    return processes.some((name) => names.has(comparable(name)));
  }
}
