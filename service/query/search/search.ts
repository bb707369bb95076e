import { createContext, Script } from 'node:vm';
import { Flag, isCountedAt, type Listing, type Position } from '../../../shared/batch';
import { codeOf, DirscopeError } from '../../../shared/errors';
import { type FolderId, NO_FOLDER, type Slot } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { TimeSlicer } from '../../jobs/time-slicer';
import { Candidates } from './candidates';
import { Matches } from './matches';
import type { Query } from './query';

/** A time slice takes milliseconds. One that takes this long is stuck in a regular expression. */
const REGEXP_TIMEOUT_MS = 1000;
const ENTRIES_AT_ONCE = 2000;

/** A script's timeout is the only thing that can interrupt a regular expression. */
function interruptible(work: () => void): () => void {
  const context = createContext({ work });
  const script = new Script('work()');

  return () => {
    try {
      script.runInContext(context, { timeout: REGEXP_TIMEOUT_MS });
    } catch (error) {
      if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      throw new DirscopeError('EQUERY', 'That pattern takes too long to match. Make it simpler.');
    }
  };
}

/** Everything below a folder that matches, folder by folder, without holding up other work. */
export async function search(
  tree: Tree,
  root: FolderId,
  { matches: isMatch, hasRegExp, prefilter }: Query,
  signal?: AbortSignal,
): Promise<Matches> {
  const found = new Matches();
  const slicer = new TimeSlicer(signal);
  const candidates = prefilter && new Candidates(prefilter);
  /** Folders that match, or lie in one that does. All their bytes count. */
  const matchedFolders = new Set<FolderId>();
  /** Pairs of numbers: a folder, and the slot at which its search resumes. */
  const stack = [root, 0];

  function test(
    folder: FolderId,
    { batch, start }: Listing,
    at: Position,
    mayMatch: boolean,
    isInMatchedFolder: boolean,
  ): void {
    const ref = { parent: folder, batch, at, folder: tree.subfolderAt(folder, at - start) };
    const matches = mayMatch && (batch.flags[at] & Flag.Excluded) === 0 && isMatch(ref, tree, root);
    if (matches) found.add(ref);
    if (!(matches || isInMatchedFolder) || !isCountedAt(batch, at)) return;

    if (ref.folder === NO_FOLDER) {
      found.tally.addBytes(batch, at);
    } else {
      found.tally.allocated += tree.table.ownAllocated[ref.folder];
      matchedFolders.add(ref.folder);
    }
  }

  /** Searches up to ENTRIES_AT_ONCE entries of a folder, and returns how many that was. */
  function searchChunk(firstSlot: Slot, folder: FolderId): number {
    const listing = tree.listingOf(folder);
    const { batch, start, end } = listing;
    const last = Math.min(end, start + firstSlot + ENTRIES_AT_ONCE);
    const isInMatchedFolder = matchedFolders.size > 0 && matchedFolders.has(folder);
    const marks = candidates?.marksOf(batch);

    for (let at = start + firstSlot; at < last; at++) {
      const mayMatch = marks === undefined || marks[at] === 1;
      if (mayMatch || isInMatchedFolder) test(folder, listing, at, mayMatch, isInMatchedFolder);
    }

    if (last < end) {
      stack.push(folder, last - start);
    } else {
      for (let slot = tree.table.subfolderCount[folder] - 1; slot >= 0; slot--) {
        const subfolder = tree.subfolderAt(folder, slot);
        const mustVisit =
          !candidates || candidates.mayContainMatch(subfolder) || matchedFolders.has(subfolder);
        if (mustVisit && isCountedAt(batch, start + slot)) stack.push(subfolder, 0);
      }
    }
    return Math.max(last - start - firstSlot, 0);
  }

  function searchSlice(): void {
    while (stack.length > 0) {
      if (slicer.shouldPause(searchChunk(stack.pop() as Slot, stack.pop() as FolderId))) return;
    }
  }

  await candidates?.markFolders(tree, slicer);
  const work = hasRegExp ? interruptible(searchSlice) : searchSlice;
  for (work(); stack.length > 0; work()) await slicer.pause();
  return found;
}
