/**
 * Compiles the addon with this machine's compiler. With --optional a failure is only reported,
 * since Dirscope runs without it, and is not tried again until the sources change.
 */
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { isStale, ROOT, stop, tryRun } from './run.mjs';

const INPUTS = ['native/src', 'native/binding.gyp'];
const FAILURE_MARKER = 'native/build/failed';

/**
 * A checkout's own comes first: an older npm brings one that cannot find Visual Studio 2026.
 * @type {() => string | undefined}
 */
function findNodeGyp() {
  const inModules = 'node_modules/node-gyp/bin/node-gyp.js';
  const nodeFolder = dirname(process.execPath);
  return [
    join(ROOT, inModules),
    process.env.npm_config_node_gyp,
    join(nodeFolder, '../lib/node_modules/npm', inModules),
    join(nodeFolder, 'node_modules/npm', inModules),
  ].find((path) => path && existsSync(path));
}

/**
 * Most installations of Node bring their headers, which saves node-gyp a download. Its makefiles
 * do not quote their path, so one with a space is reached through a link in `scratch`.
 * @type {(scratch: string) => string[]}
 */
function headerArguments(scratch) {
  const prefix = join(dirname(process.execPath), '..');
  if (!existsSync(join(prefix, 'include/node/node_api.h'))) return [];
  if (!/\s/.test(prefix)) return [`--nodedir=${prefix}`];

  const link = join(scratch, 'node');
  symlinkSync(prefix, link, 'junction');
  return [`--nodedir=${link}`];
}

/** @type {() => boolean} */
function compile() {
  const nodeGyp = findNodeGyp();
  if (!nodeGyp) return false;

  console.error('Compiling the native addon…');
  const scratch = mkdtempSync(join(tmpdir(), 'dirscope-build-'));
  try {
    return tryRun(
      process.execPath,
      [nodeGyp, 'rebuild', '--jobs=max', '--loglevel=error', ...headerArguments(scratch)],
      { cwd: join(ROOT, 'native'), stdio: ['ignore', 'ignore', 'inherit'] },
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/**
 * Whether this is an installed package whose prebuilt addon works here. The command is asked in a
 * process of its own, so that an addon which crashes is replaced too.
 * @type {() => boolean}
 */
function isNativeAlready() {
  const isCheckout = existsSync(join(ROOT, 'scripts/setup.mjs'));
  if (isCheckout) return false;

  const { stdout } = spawnSync(process.execPath, [join(ROOT, 'bin/dirscope.js'), '--version'], {
    encoding: 'utf8',
    env: { ...process.env, DIRSCOPE_ADDON: undefined, DIRSCOPE_BACKEND: undefined },
    timeout: 30_000,
  });
  return stdout?.includes('backend: native') ?? false;
}

/** @type {() => void} */
function main() {
  if (!isStale('native/build/Release/dirscope.node', INPUTS)) return;

  const isOptional = process.argv.includes('--optional');
  const hasFailedBefore = !isStale(FAILURE_MARKER, INPUTS);
  if (isOptional && (hasFailedBefore || isNativeAlready())) return;
  if (compile()) return;

  mkdirSync(join(ROOT, dirname(FAILURE_MARKER)), { recursive: true });
  writeFileSync(join(ROOT, FAILURE_MARKER), '');

  const problem = 'The native addon could not be compiled. It needs a C++17 compiler and Python.';
  if (!isOptional) stop(problem);
  console.error(
    `${problem} Unless a prebuilt one fits, Dirscope will scan through node:fs, which is slower. ` +
      'To try again, run "npm run build:addon".',
  );
}

main();
