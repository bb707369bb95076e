/** Tells of each `--exclude` that matched nothing in any source of the command. */
import type { Exclusions } from '../service/index/scan/exclusions';
import { printable } from '../shared/names';
import { warn } from './output';

const applied: Exclusions[] = [];

export function recordExclusions(exclusions: Exclusions): void {
  if (exclusions.globs.length > 0) applied.push(exclusions);
}

export function reportUnusedExclusions(): void {
  for (const glob of applied[0]?.unused ?? []) {
    if (!applied.every(({ unused }) => unused.includes(glob))) continue;
    warn(`--exclude '${printable(glob)}' matched nothing`);
  }
}
