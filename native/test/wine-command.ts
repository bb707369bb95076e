/** Runs the built `dirscope` command under Wine, where its standard streams have to be files. */
import { spawn, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { CLI, end } from '../../test/command';
import { makeTree } from '../../test/trees';
import { toWindowsPath, type Wine } from './wine';

/** Calls `start` with what spawning takes, and returns its result with ways to read the output. */
function withOutputFiles<Result>(
  wine: Wine,
  args: string[],
  env: NodeJS.ProcessEnv,
  start: (command: string, args: string[], options: object) => Result,
) {
  const folder = makeTree();
  const files = [join(folder, 'stdout'), join(folder, 'stderr')];
  const descriptors = files.map((file) => fs.openSync(file, 'w'));
  const [command, ...rest] = [...wine.command, toWindowsPath(CLI), ...args];

  const options = { stdio: ['ignore', ...descriptors], env: { ...wine.env, ...env } };
  const result = start(command, rest, options);
  for (const descriptor of descriptors) fs.closeSync(descriptor);

  const [stdout, stderr] = files.map((file) => () => fs.readFileSync(file, 'utf8'));
  return { result, stdout, stderr };
}

export function dirscopeUnderWine(wine: Wine, args: string[], env: NodeJS.ProcessEnv = {}) {
  const { result, stdout, stderr } = withOutputFiles(wine, args, env, (command, rest, options) =>
    spawnSync(command, rest, { ...options, timeout: 50_000, killSignal: 'SIGKILL' }),
  );
  return { status: result.status, stdout: stdout(), stderr: stderr() };
}

/** Starts the command, and waits for the URL that it prints. */
export async function startServingUnderWine(wine: Wine, args: string[], env: NodeJS.ProcessEnv) {
  const ownEnv = { DIRSCOPE_DATA: toWindowsPath(makeTree()), ...env };
  const { result: child, stdout, stderr } = withOutputFiles(wine, args, ownEnv, spawn);
  const stop = () => end(child, 'SIGKILL');

  for (const deadline = Date.now() + 60_000; !stdout().includes('\n'); await setTimeout(50)) {
    if (child.exitCode === null && Date.now() < deadline) continue;
    await stop();
    throw new Error(`The server did not start: ${stderr()}`);
  }
  return { url: stdout().trim(), stop };
}
