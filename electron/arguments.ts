import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import type { ScanOptions } from '../service/index/scan/scan';
import { joinLocations } from '../shared/several';

export interface Arguments {
  location?: string;
  /** The location is a file that goes when the app ends. */
  isTemporary: boolean;
  scanOptions: ScanOptions;
}

/**
 * In an unpackaged app, the first positional is the app itself. Chromium's switches are ignored.
 */
export function parseArguments(argv: readonly string[], isUnpackaged: boolean): Arguments {
  const { values, positionals } = parseArgs({
    args: argv.slice(1),
    strict: false,
    options: {
      exclude: { type: 'string', multiple: true },
      'cross-mounts': { type: 'boolean' },
      walk: { type: 'boolean' },
      temporary: { type: 'boolean' },
      threads: { type: 'string' },
      require: { type: 'string', short: 'r' },
    },
  });

  const given = positionals
    .slice(isUnpackaged ? 1 : 0)
    .filter((one) => one !== '')
    .map((one) => (/^(?:(?:file|ssh):\/\/|several:\[)/i.test(one) ? one : resolve(one)));
  return {
    location: given.length > 0 ? joinLocations(given) : undefined,
    isTemporary: values.temporary === true,
    scanOptions: {
      exclude: (values.exclude ?? []).filter(
        (glob): glob is string => typeof glob === 'string' && glob !== '',
      ),
      crossMounts: values['cross-mounts'] === true,
      alwaysWalk: values.walk === true,
      threads: Math.max(Number.parseInt(String(values.threads), 10), 1) || undefined,
    },
  };
}
