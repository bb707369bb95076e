/** Compilers and runtimes for the C++ tests, and for the systems that this one is not. */
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PROJECT } from '../../test/command';

export const WARNINGS = ['-std=c++17', '-Wall', '-Wextra', '-Werror'];

export function run(command: string, args: string[], options = {}) {
  return promisify(execFile)(command, args, { cwd: join(PROJECT, 'native'), ...options });
}

/** The path of a target's prebuilt addon. It is compiled only if it is not up to date. */
export async function prebuilt(target: string): Promise<string> {
  await run(process.execPath, [join(PROJECT, 'scripts/prebuild.mjs'), target]);
  return join(PROJECT, 'native/prebuilds', target, 'dirscope.node');
}

/** Unpacks an npm package that is too large, or for another system, to be a dependency. */
export async function fetched(spec: string): Promise<string> {
  // Playwright compiles this file to CommonJS, where a static import of an ES module fails.
  return (await import('../../scripts/toolchains.mjs')).fetchPackage(spec);
}
