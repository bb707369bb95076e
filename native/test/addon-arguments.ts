import { addonSettings, HEADER_ARGUMENTS } from '../../scripts/addon-sources.mjs';
import { WARNINGS } from './toolchains';

/** The arguments that compile the addon for one system, as binding.gyp describes it. */
export function addonArguments(system: 'linux' | 'mac' | 'win'): string[] {
  const { sources, defines, libraries } = addonSettings(system);
  return [
    ...WARNINGS,
    ...defines.map((name) => `-D${name}`),
    ...HEADER_ARGUMENTS,
    ...sources,
    ...libraries,
  ];
}
