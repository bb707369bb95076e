/** Runs the built `dirscope` command. */
import { type ChildProcess, type SpawnSyncOptions, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { makeTree } from './trees';
import { isRoot } from './truth';

export const PROJECT = join(__dirname, '..');
export const CLI = join(PROJECT, 'out/node/cli.js');

/** Put before a command, it takes away root's power to ignore permissions. */
export const asPlainUser = isRoot
  ? ['setpriv', '--bounding-set=-dac_override,-dac_read_search']
  : [];

/** `through` is a command that runs the one after it. */
type Options = SpawnSyncOptions & { through?: string[] };

export function dirscope(args: string[], { through = [], ...options }: Options = {}) {
  const [command, ...rest] = [...through, process.execPath, CLI, ...args];
  const { status, stdout, stderr } = spawnSync(command, rest, {
    timeout: 50_000,
    killSignal: 'SIGKILL',
    maxBuffer: 2 ** 30,
    ...options,
    env: { ...process.env, LC_ALL: 'en_US.UTF-8', ...options.env },
  });
  return { status, stdout: String(stdout), stderr: String(stderr) };
}

export function dirscopeJson(args: string[], options: Options = {}) {
  const { status, stdout, stderr } = dirscope([...args, '--json'], options);
  if (status === 2) throw new Error(stderr);

  const result = JSON.parse(stdout);
  const { entries = [] } = result;
  const byName = Object.fromEntries(entries.map((entry) => [entry.name, entry]));
  return { ...result, status, byName, names: entries.map((entry) => entry.name) };
}

export async function end(child: ChildProcess, signal: NodeJS.Signals = 'SIGTERM') {
  if (child.exitCode !== null || child.signalCode !== null) return;
  child.kill(signal);
  await once(child, 'exit');
}

/** Starts the command, and waits for the URL that it prints. It gets a data folder of its own. */
export async function startServing(
  args: string[],
  env: NodeJS.ProcessEnv = {},
  through: string[] = [],
) {
  const [command, ...rest] = [...through, process.execPath, CLI, ...args];
  const child = spawn(command, rest, {
    env: { ...process.env, DIRSCOPE_DATA: makeTree(), ...env },
  });
  let errors = '';
  child.stderr.on('data', (chunk) => {
    errors += chunk;
  });

  for await (const url of createInterface(child.stdout)) {
    return { url, child, errors: () => errors, stop: () => end(child) };
  }
  throw new Error(`The server did not start: ${errors}`);
}
