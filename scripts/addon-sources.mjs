/** What the addon is made of on each system. native/binding.gyp is the one place that lists it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './run.mjs';

/** @typedef {'linux' | 'mac' | 'win'} System The names that gyp uses. */
/** @typedef {{ sources?: string[], defines?: string[], libraries?: string[] }} Settings */

/**
 * Sources are relative to native/. Libraries are arguments for GCC or Clang.
 * @type {(system: System) => Required<Settings>}
 */
export function addonSettings(system) {
  /** @type {{ targets: (Settings & { conditions: [string, Settings][] })[] }} */
  const { targets } = JSON.parse(readFileSync(join(ROOT, 'native/binding.gyp'), 'utf8'));
  const [common] = targets;
  const own = common.conditions.filter(([condition]) => holds(condition, system));
  const parts = [common, ...own.map(([, settings]) => settings)];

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
