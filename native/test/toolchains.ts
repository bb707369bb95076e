/** Compilers and runtimes for the C++ tests, and for the systems that this one is not. */
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { PROJECT } from '../../test/command';

export const WARNINGS = ['-std=c++17', '-Wall', '-Wextra', '-Werror'];

export function run(command: string, args: string[], options = {}) {
  return promisify(execFile)(command, args, { cwd: join(PROJECT, 'native'), ...options });
}

/** The arguments that compile the addon for one system, as binding.gyp describes it. */
export function addonArguments(system: 'linux' | 'mac' | 'win'): string[] {
  const [target] = JSON.parse(fs.readFileSync(join(PROJECT, 'native/binding.gyp'), 'utf8')).targets;
  const [, own] = target.conditions.find(([condition]) => condition === `OS=='${system}'`);
  return [
    ...WARNINGS,
    ...target.defines.map((name) => `-D${name}`),
    ...['-isystem', join(PROJECT, 'node_modules/node-addon-api')],
    ...['-isystem', join(PROJECT, 'node_modules/node-api-headers/include')],
    ...target.sources,
    ...own.sources,
  ];
}

/** Unpacks an npm package that is too large, or for another system, to be a dependency. */
export async function fetched(spec: string): Promise<string> {
  const folder = join(PROJECT, 'node_modules/.cache/toolchains', spec.replace(/\W/g, '-'));
  if (!fs.existsSync(join(folder, 'package'))) {
    fs.mkdirSync(folder, { recursive: true });
    const { stdout } = await run('npm', ['pack', '--silent', spec], { cwd: folder });
    await run('tar', ['xf', stdout.trim()], { cwd: folder });
  }
  return join(folder, 'package');
}
