/** Compiles the addon and the programs for any target, without node-gyp and without that system's own tools. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { availableParallelism } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { addonSettings, HEADER_ARGUMENTS } from './addon-sources.mjs';
import { fileNameOf, programsOf } from './addon-targets.mjs';
import { findOnPath, ROOT } from './run.mjs';
import { findZig } from './toolchains.mjs';

/** @typedef {import('./addon-targets.mjs').Target} Target */

const WARNINGS = process.env.CI ? ['-Wall', '-Wextra', '-Werror'] : [];
const COMPILE_FLAGS = ['-std=c++17', '-O2', '-g0', '-fvisibility=hidden', ...WARNINGS];

const LINK_FLAGS = {
  // zig links in an unwinder of its own. Without this, Node's would replace some of its functions.
  linux: ['-Wl,-Bsymbolic'],
  // Node-API's functions are in the program that loads the addon, so no library supplies them.
  mac: ['-Wl,-undefined,dynamic_lookup'],
  win: [],
};

/**
 * Windows on x64 takes MinGW, since that is the compiler whose builds are tested under Wine.
 * @type {(target: Target) => { command: string[], linkFlags: string[] }}
 */
function chooseCompiler({ system, triple }) {
  if (triple !== 'x86_64-windows-gnu') {
    return { command: [findZig(), 'c++', '-target', triple], linkFlags: LINK_FLAGS[system] };
  }

  const mingw = findOnPath('x86_64-w64-mingw32-g++-posix', 'x86_64-w64-mingw32-g++');
  if (!mingw) throw new Error('It needs MinGW. On Debian, install g++-mingw-w64-x86-64-posix.');
  return { command: [mingw], linkFlags: ['-static'] };
}

/**
 * Writes the list that native/src/windows/windows_load_hook.cc includes.
 * @type {(work: string) => void}
 */
function listNodeApiFunctions(work) {
  const exports = join(ROOT, 'node_modules/node-api-headers/def/node_api.def');
  const names = new Set(fs.readFileSync(exports, 'utf8').match(/^(?:napi|node_api)_\w+/gm));
  const lines = [...names].map((name) => `NODE_API_FUNCTION(${name})\n`);
  fs.writeFileSync(join(work, 'node_api_functions.inc'), lines.join(''));
}

/**
 * Builds in the empty folder `work`, and leaves the results there. Throws what the compiler said.
 * @type {(target: Target, work: string) => Promise<void>}
 */
export async function crossCompile(target, work) {
  const { sources, defines, libraries } = addonSettings(target.system);
  const { command, linkFlags } = chooseCompiler(target);
  const flags = [...COMPILE_FLAGS, ...HEADER_ARGUMENTS, ...defines.map((name) => `-D${name}`)];

  if (target.system === 'win') {
    listNodeApiFunctions(work);
    sources.push('src/windows/windows_load_hook.cc');
    flags.push('-DBUILDING_NODE_EXTENSION', '-I', work);
  } else {
    flags.push('-fPIC');
  }

  /** @type {(args: string[]) => Promise<unknown>} */
  const compiler = (args) =>
    promisify(execFile)(command[0], [...command.slice(1), ...args], { cwd: join(ROOT, 'native') });
  /** @type {(source: string) => string} */
  const objectOf = (source) => join(work, `${basename(source)}.o`);

  // The loops share one iterator, so each source is compiled once.
  const programs = programsOf(target).map((name) => ({
    name,
    ...addonSettings(target.system, name),
  }));
  const pending = new Set([...sources, ...programs.flatMap((program) => program.sources)]).values();
  const loops = Array.from({ length: availableParallelism() }, async () => {
    for (const source of pending) await compiler([...flags, '-c', source, '-o', objectOf(source)]);
  });
  for (const result of await Promise.allSettled(loops)) {
    if (result.status === 'rejected') throw result.reason;
  }

  const addon = join(work, 'dirscope.node');
  const objects = sources.map(objectOf);
  await compiler(['-shared', '-O2', '-s', ...linkFlags, ...objects, ...libraries, '-o', addon]);

  // With musl a program is static unless it asks otherwise.
  const programFlags = ['-O2', '-s', ...(linkFlags.includes('-static') ? ['-static'] : [])];
  for (const { name, sources, libraries } of programs) {
    const program = join(work, fileNameOf(name, target));
    await compiler([...programFlags, ...sources.map(objectOf), ...libraries, '-o', program]);
  }
}
