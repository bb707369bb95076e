/** Running programs from the other scripts. It imports nothing that has to be installed. */
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = join(dirname(fileURLToPath(import.meta.url)), '..');

/** @typedef {import('node:child_process').SpawnSyncOptions} Options */

/** @type {(command: string, args: string[], options?: Options) => boolean} */
export function tryRun(command, args, options) {
  return spawnSync(command, args, { cwd: ROOT, stdio: 'inherit', ...options }).status === 0;
}

/**
 * Ends this process if the program fails.
 * @type {(command: string, args: string[], options?: Options) => void}
 */
export function run(command, args, options) {
  if (!tryRun(command, args, options)) stop(`Failed: ${[command, ...args].join(' ')}`);
}

/** @type {(reason: string) => never} */
export function stop(reason) {
  console.error(reason);
  process.exit(1);
}

/**
 * The script behind one of a package's commands. Node can run it on any system, without a shell.
 * @type {(name: string, command?: string) => string}
 */
export function binOf(name, command = name) {
  const folder = join(ROOT, 'node_modules', name);
  const { bin } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return join(folder, typeof bin === 'string' ? bin : bin[command]);
}

/** @type {(args: string[], options?: Options) => void} */
export function runNode(args, options) {
  run(process.execPath, args, options);
}

/** @type {(...names: string[]) => string | undefined} */
export function findOnPath(...names) {
  const folders = (process.env.PATH ?? '').split(delimiter);
  const suffix = process.platform === 'win32' ? '.exe' : '';
  return names
    .flatMap((name) => folders.map((folder) => join(folder, name + suffix)))
    .find(existsSync);
}

/** Tests and compiled addons lie among the sources, but nothing is built from them. */
const NOT_SOURCE = /^(?:build|prebuilds)$|\.test\./;

/** @type {(path: string) => number} */
function lastChange(path) {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats?.isDirectory()) return stats?.mtimeMs ?? 0;

  const inputs = readdirSync(path).filter((name) => !NOT_SOURCE.test(name));
  return Math.max(0, ...inputs.map((name) => lastChange(join(path, name))));
}

/**
 * Whether a product is missing, or older than what it is made from.
 * @type {(product: string, inputs: string[]) => boolean}
 */
export function isStale(product, inputs) {
  const made = lastChange(join(ROOT, product));
  return made === 0 || inputs.some((input) => lastChange(join(ROOT, input)) > made);
}
