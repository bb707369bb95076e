/** A walk's options, checked and made ready for use. */
import { type GlobScope, type Matcher, matcherFor } from '../native/engine/patterns';
import { DEFAULT_READ_OPTIONS, type ReaderOptions } from '../native/engine/reader';
import type { Rules } from '../native/engine/rules';
import { entryMaker, type MakeEntry } from './entry';
import { checkChoice, checkRange, readerOptionsFor, type WalkOptions } from './options';

type CopiedOption = 'depth' | 'symlinks' | 'onePerLeaf';

export interface WalkRules extends Required<Pick<WalkOptions, CopiedOption>> {
  /** What is left out, and which folders are entered. */
  entries: Rules;
  /** Which of the remaining entries are given to the caller. */
  includeFiles: Matcher | undefined;
  includeFolders: Matcher | undefined;
  readerOptions: ReaderOptions;
  makeEntry: MakeEntry;
  scope: GlobScope | undefined;
}

export function rulesFor(options: WalkOptions, scope: GlobScope | undefined): WalkRules {
  const { hidden = true, symlinks = 'list', oneFileSystem = true, onePerLeaf = false } = options;
  const { depth = Number.POSITIVE_INFINITY, threads = DEFAULT_READ_OPTIONS.threads } = options;
  checkChoice('symlinks', symlinks, ['skip', 'list', 'follow']);

  const readerOptions = readerOptionsFor({ ...options, sorted: options.sorted ?? false });
  readerOptions.threads = checkRange('threads', threads, 1, 256);
  // Detecting loops needs inodes. On macOS, detecting mounts and hidden entries needs attributes.
  readerOptions.stats ||= symlinks === 'follow';
  readerOptions.stats ||= process.platform === 'darwin' && (oneFileSystem || !hidden);

  return {
    depth: checkRange('depth', depth, 0, Number.POSITIVE_INFINITY),
    symlinks,
    onePerLeaf,
    entries: {
      excludeFiles: matcherFor(options.excludeFiles),
      excludeFolders: matcherFor(options.excludeFolders),
      excludeHidden: !hidden,
      excludeLinks: symlinks === 'skip',
      crossMounts: !oneFileSystem,
      lacksStats: !readerOptions.stats,
    },
    includeFiles: matcherFor(options.includeFiles),
    includeFolders: matcherFor(options.includeFolders),
    readerOptions,
    makeEntry: entryMaker(options.attributes),
    scope,
  };
}
