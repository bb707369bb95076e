/** What the addon and the programs are made of on each system. native/binding.gyp is the one place that lists it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run.mjs';

/** @typedef {'linux' | 'mac' | 'win'} System The names that gyp uses. */
/** @typedef {{ sources?: string[], defines?: string[], libraries?: string[] }} Settings */

/** @typedef {Settings & { target_name?: string, dependencies?: string[], conditions?: [string, Settings][] }} Part */

/** The programs that are built beside the addon. native/backends/addon/files.ts looks them up. */
export const PROGRAMS = ['dirscope-agent', 'dirscope-askpass'];

/**
 * For the addon, or one of `PROGRAMS`. Sources are relative to native/. Libraries are arguments for GCC or Clang.
 * @type {(system: System, name?: string) => Required<Settings>}
 */
export function addonSettings(system, name = 'dirscope') {
  /** @type {{ target_defaults: Part, targets: Part[] }} */
  const gyp = JSON.parse(readFileSync(join(ROOT, 'native/binding.gyp'), 'utf8'));
  const { dependencies = [] } = gyp.targets.find(({ target_name }) => target_name === name) ?? {};
  const targets = gyp.targets.filter(({ target_name = '' }) =>
    [name, ...dependencies].includes(target_name),
  );

  const parts = [gyp.target_defaults, ...targets].flatMap((part) => [
    part,
    ...(part.conditions ?? []).flatMap(([condition, own]) => (holds(condition, system) ? own : [])),
  ]);

  return {
    sources: parts.flatMap(({ sources = [] }) => sources),
    defines: parts.flatMap(({ defines = [] }) => defines),
    libraries: parts
      .flatMap(({ libraries = [] }) => libraries)
      .map((library) => library.replace(/^(?:-l)?(.+)\.lib$/, '-l$1')),
  };
}

/** @type {(condition: string, system: System) => boolean} */
function holds(condition, system) {
  const match = /^OS\s*(==|!=)\s*'(\w+)'$/.exec(condition);
  if (!match) throw new Error(`Only gyp can read this condition in binding.gyp: ${condition}`);
  return (match[2] === system) === (match[1] === '==');
}

/** The headers of the libraries, and those that stand in for an installed Node's. */
export const HEADER_ARGUMENTS = [
  ...['-isystem', join(ROOT, 'node_modules/node-addon-api')],
  ...['-isystem', join(ROOT, 'node_modules/node-api-headers/include')],
  ...['-isystem', join(ROOT, 'node_modules/xxhash-addon/xxHash')],
];
