import { createContext, Script } from 'node:vm';
import { Flag, NOT_COUNTED } from '../../shared/batch';
import { codeOf, DirscopeError } from '../../shared/errors';
import { Pacer } from '../query/traverse';
import { type EntryRef, NO_FOLDER, type Tree } from '../tree/tree';
import { Matches } from './matches';
import type { Query } from './query';

/** A slice of work takes milliseconds, unless a pattern has run away. */
const RUNAWAY_MS = 1000;
const ENTRIES_AT_ONCE = 2000;

/** A script's timeout is the only thing that can interrupt a regular expression. */
function interruptible(work: () => void): () => void {
  const context = createContext({ work });
  const script = new Script('work()');

  return () => {
    try {
      script.runInContext(context, { timeout: RUNAWAY_MS });
    } catch (error) {
      if (codeOf(error) !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
      throw new DirscopeError('EQUERY', 'That pattern takes too long to match. Make it simpler.');
    }
  };
}

/** A stretch of one folder's entries that is still to be searched. */
interface Stretch {
  folder: number;
  firstSlot: number;
  isInMatch: boolean;
}

/** Everything below a folder that matches, folder by folder, without holding up other work. */
export async function search(
  tree: Tree,
  root: number,
  { matches: isMatch, mayRunAway }: Query,
  signal?: AbortSignal,
): Promise<Matches> {
  const found = new Matches();
  const pacer = new Pacer(signal);
  const due: Stretch[] = [{ folder: root, firstSlot: 0, isInMatch: false }];

  /** Returns how many entries it has looked at. */
  function searchStretch({ folder, firstSlot, isInMatch }: Stretch): number {
    const { batch, start, end } = tree.listingOf(folder);
    const subfolderCount = tree.table.subfolderCount[folder];
    const last = Math.min(end, start + firstSlot + ENTRIES_AT_ONCE);
    const next: Stretch[] = [];
    // One object serves all entries: tests only read it.
    const ref: EntryRef = { parent: folder, batch, at: 0, folder: NO_FOLDER };

    for (let at = start + firstSlot; at < last; at++) {
      const flags = batch.flags[at];
      if (flags & Flag.Excluded) continue;
      ref.at = at;
      ref.folder = at - start < subfolderCount ? tree.subfolderAt(folder, at - start) : NO_FOLDER;

      const matches = isMatch(ref, tree);
      if (matches) found.add(ref);
      if (flags & NOT_COUNTED) continue;

      const counts = matches || isInMatch;
      if (ref.folder === NO_FOLDER) {
        if (counts) found.tally.addBytes(batch, at);
      } else {
        if (counts) found.tally.allocated += tree.table.ownAllocated[ref.folder];
        next.push({ folder: ref.folder, firstSlot: 0, isInMatch: counts });
      }
    }

    if (last < end) due.push({ folder, firstSlot: last - start, isInMatch });
    for (let subfolder = next.pop(); subfolder; subfolder = next.pop()) due.push(subfolder);
    return Math.max(last - start - firstSlot, 0);
  }

  function searchSlice(): void {
    for (let stretch = due.pop(); stretch; stretch = due.pop()) {
      if (pacer.isDue(searchStretch(stretch))) return;
    }
  }

  const work = mayRunAway ? interruptible(searchSlice) : searchSlice;
  for (work(); due.length > 0; work()) await pacer.pause();
  return found;
}
