/** Compiles the addon. With --optional a failure is only reported: Dirscope runs without it. */
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { isStale, ROOT, stop, tryRun } from './run.mjs';

/** @type {() => string | undefined} */
function findNodeGyp() {
  const inNpm = 'node_modules/npm/node_modules/node-gyp/bin/node-gyp.js';
  const nodeFolder = dirname(process.execPath);
  return [
    process.env.npm_config_node_gyp,
    join(nodeFolder, '../lib', inNpm),
    join(nodeFolder, inNpm),
  ].find((path) => path && existsSync(path));
}

/** @type {() => boolean} */
function compile() {
  const nodeGyp = findNodeGyp();
  if (!nodeGyp) return false;

  // Most installations of Node bring their headers, which saves node-gyp a download.
  const prefix = join(dirname(process.execPath), '..');
  const headers = existsSync(join(prefix, 'include/node/node_api.h'))
    ? [`--nodedir=${prefix}`]
    : [];

  console.error('Compiling the native addon…');
  return tryRun(
    process.execPath,
    [nodeGyp, 'rebuild', '--jobs=max', '--loglevel=error', ...headers],
    {
      cwd: join(ROOT, 'native'),
      stdio: ['ignore', 'ignore', 'inherit'],
    },
  );
}

if (
  isStale('native/build/Release/dirscope.node', ['native/src', 'native/binding.gyp']) &&
  !compile()
) {
  const problem = 'The native addon could not be compiled. It needs a C++17 compiler and Python.';
  if (!process.argv.includes('--optional')) stop(problem);
  console.error(`${problem} Dirscope will scan through node:fs, which is slower.`);
}
