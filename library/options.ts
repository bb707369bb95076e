/** The library's options, and the checks that give a wrong one a clear error. */

import type { Pattern } from '../native/engine/patterns';
import {
  DEFAULT_READ_OPTIONS,
  DEFAULT_STALL_TIMEOUT_MS,
  type ReaderOptions,
} from '../native/engine/reader';
import { DirscopeError } from '../shared/errors';
import { ATTRIBUTES, type Attribute, type ReadError } from './entry';

export interface ScanDirOptions<Wanted extends Attribute = Attribute> {
  /** Tree order, or the file system's. The default is true for `scanDir` and false for `walk`. */
  sorted?: boolean;
  /** What to fetch besides names and types, which alone cost no stat. The default is all. */
  attributes?: readonly Wanted[];
  /** Bytes asked of the system at a time, from 1 KiB to 16 MiB. The default is 64 KiB. */
  bufferSize?: number;
  /** Milliseconds without an answer after which a read fails with ETIMEDOUT. */
  stallTimeout?: number;
  signal?: AbortSignal;
}

export interface WalkOptions<Wanted extends Attribute = Attribute> extends ScanDirOptions<Wanted> {
  /** 1 gives the folder's own entries. The default is no limit. */
  depth?: number;
  /** False skips hidden entries, and all within them. */
  hidden?: boolean;
  /** The default is 'list'. */
  symlinks?: 'skip' | 'list' | 'follow';
  /** A mount is listed but not entered, unless this is false. */
  oneFileSystem?: boolean;
  /** "Files" are all entries but folders. */
  includeFiles?: Pattern | readonly Pattern[];
  excludeFiles?: Pattern | readonly Pattern[];
  /** Yields only these folders and what is within them. Others are searched, but not yielded. */
  includeFolders?: Pattern | readonly Pattern[];
  /** These are never read. */
  excludeFolders?: Pattern | readonly Pattern[];
  /** Yields only the first regular file of each folder that has no subfolders. */
  onePerLeaf?: boolean;
  threads?: number;
  /** Called for each error as it happens. */
  onError?: (error: ReadError) => void;
}

/** @internal */
export function checkRange(name: string, value: number, min: number, max: number): number {
  const isWhole = Number.isInteger(value) || value === Number.POSITIVE_INFINITY;
  if (isWhole && value >= min && value <= max) return value;

  const range = Number.isFinite(max) ? `from ${min} to ${max}` : `of ${min} or more`;
  throw new DirscopeError('EINVAL', `"${name}" must be a whole number ${range}, not ${value}.`);
}

/** @internal */
export function checkChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new DirscopeError('EINVAL', `"${name}" takes ${choices.join(', ')}; not "${value}".`);
}

/** @internal */
export function readerOptionsFor({
  sorted = true,
  attributes = ATTRIBUTES,
  bufferSize = DEFAULT_READ_OPTIONS.bufferSize,
  stallTimeout = DEFAULT_STALL_TIMEOUT_MS,
}: ScanDirOptions): ReaderOptions {
  for (const attribute of attributes) checkChoice('attributes', attribute, ATTRIBUTES);

  return {
    sorted,
    stats: attributes.some((attribute) => attribute !== 'target'),
    targets: attributes.includes('target'),
    created: attributes.includes('created'),
    bufferSize: checkRange('bufferSize', bufferSize, 2 ** 10, 2 ** 24),
    stallTimeout: checkRange('stallTimeout', stallTimeout, 1, Number.POSITIVE_INFINITY),
  };
}
