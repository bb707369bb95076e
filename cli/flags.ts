/** The flags that the commands share, and what they mean for a scan. */
import type { SourceOptions } from '../service/formats/open-source';
import type { Measure } from '../shared/entry';
import { warn } from './output';

export interface RuleFlags {
  exclude?: string[];
  crossMounts?: boolean;
  walk?: boolean;
  threads?: number;
  sudo?: boolean;
}

export interface ScanFlags extends RuleFlags {
  timeout?: number;
  match?: string;
  search?: string;
  apparent?: boolean;
  json?: boolean;
}

export function scanOptionsOf({
  exclude = [],
  crossMounts = false,
  walk,
  threads,
  sudo,
}: RuleFlags): SourceOptions {
  return {
    exclude,
    crossMounts,
    alwaysWalk: walk,
    threads,
    administrator: sudo ? 'terminal' : undefined,
    notify: warn,
  };
}

/** Aborts when `--timeout` has passed, counted from this call. */
export function deadlineOf({ timeout }: ScanFlags): AbortSignal | undefined {
  return timeout ? AbortSignal.timeout(Math.ceil(timeout * 1000)) : undefined;
}

export function measureOf(flags: ScanFlags): Measure {
  return flags.apparent ? 'size' : 'allocated';
}
