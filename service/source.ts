/** A source is where a tree comes from. */
import { type HeldRoot, holdRoot } from '../native/held-root';
import { codeOf, DirscopeError } from '../shared/errors';
import { Scan, type ScanOptions } from './scan/scan';
import type { Tree } from './tree/tree';
import { readingsOf } from './typed-path';

export interface Source {
  /** The folder or file that it was opened from. */
  location: string;
  tree: Tree;
  /** For a folder on disk. It has not been started. */
  scan?: Scan;
}

export interface SourceOptions extends ScanOptions {
  signal?: AbortSignal;
  /** What a relative path starts from. */
  base?: string;
}

export function scanSource(root: HeldRoot, options: ScanOptions): Source {
  const scan = new Scan(root, options);
  return { location: root.path, tree: scan.tree, scan };
}

async function openExactly(path: string, options: SourceOptions): Promise<Source> {
  const { signal, stallTimeout } = options;
  return scanSource(await holdRoot(path, { signal, stallTimeout }), options);
}

/** Opens the first thing that a typed path may mean and that exists. */
export async function openSource(typed: string, options: SourceOptions): Promise<Source> {
  if (typed === '') throw new DirscopeError('EINVAL', 'The path is empty.');

  const failures: unknown[] = [];
  for (const path of readingsOf(typed, options.base)) {
    try {
      return await openExactly(path, options);
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') throw error;
      failures.push(error);
    }
  }
  // The second reading is the one without quotes and with `~` spelled out.
  throw failures[1] ?? failures[0];
}
