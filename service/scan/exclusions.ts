/** The user's exclusion globs, for a scan and for a tree that was read from a file. */
import { type Matcher, matcherFor } from '../../native/patterns';
import { Flag, nameAt } from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import { childPath, isWithin, pathBelow, pathFrom, segmentsOf } from '../../shared/paths';
import { visitFolders } from '../query/traverse';
import { ROOT } from '../tree/ids';
import { updateTotals } from '../tree/totals';
import type { Tree } from '../tree/tree';

/** Lets an exclusion be written as an absolute path, as a shell would complete it. */
function relativeGlob(glob: string, rootPath: string): string {
  const slashed = (path: string): string =>
    process.platform === 'win32' ? path.replaceAll('\\', '/') : path;
  const root = slashed(rootPath).replace(/\/$/, '');
  const isAbsolute = root !== '' && slashed(glob) !== root && isWithin(slashed(glob), root);
  return isAbsolute ? `/${pathFrom(root, slashed(glob))}` : slashed(glob);
}

export function exclusionsFor(globs: readonly string[], rootPath: string): Matcher | undefined {
  return matcherFor(globs.map((glob) => relativeGlob(glob, rootPath)));
}

/** For several roots at once. The matcher takes an absolute path, which lies below one of them. */
export function exclusionsBelow(
  globs: readonly string[],
  rootPaths: readonly string[],
): Matcher | undefined {
  if (globs.length === 0) return undefined;

  const matchers = new Map(rootPaths.map((root) => [root, exclusionsFor(globs, root)]));
  return (name, absolute) => {
    const root = segmentsOf(absolute).find((step) => matchers.has(step.path))?.path ?? '';
    return matchers.get(root)?.(name, pathBelow(root, absolute) ?? '') ?? false;
  };
}

export async function excludeFromStored(tree: Tree, globs: readonly string[]): Promise<void> {
  const isExcluded = exclusionsFor(globs, tree.rootPath);
  if (!isExcluded) return;

  // The tree works out what has changed from a folder's old listing, so its flags must stay.
  const copies = new Map<Batch, Batch>();
  function withOwnFlags(batch: Batch): Batch {
    const copy = copies.get(batch) ?? { ...batch, flags: batch.flags.slice() };
    copies.set(batch, copy);
    return copy;
  }

  await visitFolders(tree, ROOT, (folder, listing) => {
    let copy: Batch | undefined;
    for (let at = listing.start; at < listing.end; at++) {
      const name = nameAt(listing.batch, at);
      if (!isExcluded(name, childPath(tree.pathOf(folder), name))) continue;
      copy ??= withOwnFlags(listing.batch);
      copy.flags[at] |= Flag.Excluded;
    }

    if (copy) tree.setListing(folder, { ...listing, batch: copy }, tree.table.error[folder]);
    return true;
  });
  updateTotals(tree);
}
