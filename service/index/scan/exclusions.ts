/** The user's exclusion globs, for a scan and for a tree that was read from a file. */
import { requiredText } from '../../../native/engine/glob';
import { type Matcher, matcherFor } from '../../../native/engine/patterns';
import { Flag, nameAt } from '../../../shared/batch';
import type { Batch } from '../../../shared/columns';
import { ancestorsOf, childPath, pathBelow, pathFrom, segmentsOf } from '../../../shared/paths';
import { NO_FOLDER } from '../tree/ids';
import { updateTotals } from '../tree/totals';
import { visitFolders } from '../tree/traverse';
import type { Tree } from '../tree/tree';
import { globsFromRoot } from './typed-exclusion';

/** A shell completes a name as it is, so an exclusion also matches its own text, as in `Film [2020]`. */
function matcherForGlob(glob: string): Matcher {
  const matchesGlob = matcherFor(glob) as Matcher;
  const text = glob.replace(/(?<=.)\/+$/, '');
  const exact = text.replace(/^\.?\//, '');

  return text.includes('/')
    ? (name, path) => path === exact || matchesGlob(name, path)
    : (name, path) => name === exact || matchesGlob(name, path);
}

function matcherForOne(meanings: readonly string[]): Matcher {
  const [first, second] = meanings.map(matcherForGlob);
  return second ? (name, path) => first(name, path) || second(name, path) : first;
}

/** Matches below each of several folders as it would if that one were the root. */
function matcherBelow(matchers: ReadonlyMap<string, Matcher>): Matcher {
  return (name, path) =>
    ancestorsOf(path).some((top) => matchers.get(top)?.(name, pathFrom(top, path)));
}

/** Some globs, made ready for one root, or for the folders chosen below it. It remembers which of them have matched. */
export class Exclusions {
  /** Absent without globs. */
  readonly matches: Matcher | undefined;
  /** The name of each entry that matches has one of these texts. */
  readonly prefilter: readonly string[];

  private readonly unusedByGlob: Map<string, Matcher>;

  constructor(
    readonly globs: readonly string[],
    rootPath: string,
    chosen?: readonly string[],
  ) {
    const meanings = globs.map((glob) =>
      (chosen ?? [rootPath]).map((root) => globsFromRoot(glob, root)),
    );
    const tops = chosen?.map((root) => pathBelow(rootPath, root) ?? '');
    const matchers = meanings.map((byRoot) =>
      tops
        ? matcherBelow(new Map(tops.map((top, rank) => [top, matcherForOne(byRoot[rank])])))
        : matcherForOne(byRoot[0]),
    );
    this.prefilter = [...new Set(meanings.flat(2).map(requiredText))];
    this.unusedByGlob = new Map(globs.map((glob, index) => [glob, matchers[index]]));
    if (globs.length === 0) return;

    this.matches = (name, path) => {
      if (!matchers.some((matches) => matches(name, path))) return false;

      for (const [glob, matches] of this.unusedByGlob) {
        if (matches(name, path)) this.unusedByGlob.delete(glob);
      }
      return true;
    };
  }

  /** The globs that have matched nothing so far. */
  get unused(): string[] {
    return [...this.unusedByGlob.keys()];
  }
}

/** For several roots at once. `matches` takes an absolute path, which lies below one of them. */
export function exclusionsBelow(
  globs: readonly string[],
  rootPaths: readonly string[],
): { matches?: Matcher; all: Exclusions[] } {
  if (globs.length === 0) return { all: [] };

  const byRoot = new Map(rootPaths.map((root) => [root, new Exclusions(globs, root)]));
  const matches: Matcher = (name, absolute) => {
    const root = segmentsOf(absolute).find((step) => byRoot.has(step.path))?.path ?? '';
    return byRoot.get(root)?.matches?.(name, pathBelow(root, absolute) ?? '') ?? false;
  };
  return { matches, all: [...byRoot.values()] };
}

/** `below` is the path, in the tree, of the root that the exclusions were made for. */
export async function excludeFromStored(
  tree: Tree,
  { matches: isExcluded }: Exclusions,
  below = '',
): Promise<void> {
  const top = tree.folderAt(below);
  if (!isExcluded || top === NO_FOLDER) return;

  // The tree works out what has changed from a folder's old listing, so its flags must stay.
  const copies = new Map<Batch, Batch>();
  function withOwnFlags(batch: Batch): Batch {
    const copy = copies.get(batch) ?? { ...batch, flags: batch.flags.slice() };
    copies.set(batch, copy);
    return copy;
  }

  await visitFolders(tree, top, (folder, listing) => {
    let copy: Batch | undefined;
    for (let at = listing.start; at < listing.end; at++) {
      const name = nameAt(listing.batch, at);
      if (!isExcluded(name, childPath(pathFrom(below, tree.pathOf(folder)), name))) continue;
      copy ??= withOwnFlags(listing.batch);
      copy.flags[at] |= Flag.Excluded;
    }

    if (copy) tree.setListing(folder, { ...listing, batch: copy }, tree.table.error[folder]);
    return true;
  });
  updateTotals(tree);
}
