/**
 * Fills native/prebuilds with addons for people who have no compiler.
 *
 *   [target…]  Cross-compiles these targets, or all, unless they are up to date.
 *   --host     Builds this machine's target with its own compiler, as a release does.
 *   --prune    Builds nothing. Removes the addons that are out of date, names the missing, and makes
 *              the programs executable.
 */
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  hashOfSources,
  hostTarget,
  isUpToDate,
  makeProgramsExecutable,
  removeOutdated,
  store,
  TARGETS,
} from './addon-targets.mjs';
import { crossCompile } from './cross-compile.mjs';
import { ROOT, runNode, stop } from './run.mjs';
import { installDependencies } from './setup.mjs';

const ALL = Object.keys(TARGETS);

/** @type {(names: string[]) => void} */
function checkNames(names) {
  const unknown = names.find((name) => !ALL.includes(name));
  if (unknown) stop(`There is no target "${unknown}". The targets are ${ALL.join(', ')}.`);
}

/**
 * A target that fails does not keep the others from being built.
 * @type {(name: string) => Promise<void>}
 */
async function build(name) {
  if (isUpToDate(name)) return console.error(`${name} is up to date.`);

  installDependencies();
  console.error(`Compiling ${name}…`);
  const hash = hashOfSources(name);
  const work = mkdtempSync(join(tmpdir(), 'dirscope-prebuild-'));
  try {
    await crossCompile(TARGETS[name], work);
    store(name, work, hash);
  } catch (error) {
    console.error(`${name} could not be built. ${error instanceof Error ? error.message : error}`);
    process.exitCode = 1;
  } finally {
    rmSync(work, { recursive: true, force: true });
  }
}

/** @type {() => void} */
function buildForHost() {
  const name = hostTarget();
  checkNames([name]);
  installDependencies();
  runNode(['scripts/build-addon.mjs']);
  store(name, join(ROOT, 'native/build/Release'), hashOfSources(name));
}

/** @type {() => void} */
function prune() {
  removeOutdated();
  makeProgramsExecutable();
  const missing = ALL.filter((name) => !isUpToDate(name));
  if (missing.length === 0) return;
  console.error(`No prebuilt addon for ${missing.join(', ')}. "npm run prebuild" makes them.`);
}

/**
 * npm also runs a script named "prebuild" before every "npm run build", with the same variables. Only
 * the title of npm's own process, a level or two up, tells which was asked for.
 * @type {() => boolean}
 */
function isHookOfBuild() {
  if (process.env.npm_lifecycle_event !== 'prebuild') return false;

  let pid = String(process.ppid);
  for (let level = 0; level < 2; level++) {
    const { stdout } = spawnSync('ps', ['-o', 'ppid=,args=', '-p', pid], { encoding: 'utf8' });
    const [, parent = '', title = ''] = /(\d+) (.*)/.exec(stdout ?? '') ?? [];
    if (/^npm .*\bprebuild\b/.test(title)) return false;
    pid = parent;
  }
  return true;
}

const args = process.argv.slice(2);
if (args[0] === '--prune') {
  prune();
} else if (args[0] === '--host') {
  buildForHost();
} else if (args.length > 0 || !isHookOfBuild()) {
  checkNames(args);
  for (const name of args.length > 0 ? args : ALL) await build(name);
}
