/**
 * Several folders as one tree. Its root is the folder that holds them all, so every path is a true one.
 * A folder that only leads to chosen ones is "partial": it lists nothing else, and has no size of its own.
 */
import { MountMap } from '../../../native/engine/mounts';
import type { ReadResult } from '../../../native/engine/reader';
import { EntryClassifier, type ListedFolder, type Rules } from '../../../native/engine/rules';
import {
  type EntryAt,
  Flag,
  isCountedAt,
  LEFT_OUT_FLAGS,
  type Listing,
} from '../../../shared/batch';
import { isDenied, NO_ERROR } from '../../../shared/errors';
import { copyListings } from '../../../shared/listings';
import { inTreeOrder, orderKey } from '../../../shared/order';
import { ancestorsOf, childPath, namesIn, pathBelow, pathFrom } from '../../../shared/paths';
import { ROOT } from '../tree/ids';
import { ABSENT, findKey } from '../tree/pairing';
import type { Tree } from '../tree/tree';
import { folderListing } from './folder-listing';
import { type ChosenRoot, findRepeats } from './repeated-roots';

/** Decides what the listings of such a tree show. All paths here are from the tree's root. */
export class ChosenFolders {
  private readonly roots = new Map<string, ChosenRoot>();
  /** For each folder above a chosen one: the names that lead there. */
  private readonly ways = new Map<string, Set<string>>();
  /** The folders that show, through a bind mount, what is counted elsewhere in the tree. */
  private readonly repeats: ReadonlySet<string>;
  /** For each chosen folder that no other one's scan reaches: its rules, as if it were open alone. */
  private readonly classifiers = new Map<string, EntryClassifier>();

  constructor(
    private readonly tree: Tree,
    roots: readonly ChosenRoot[],
    private readonly rules: Rules,
  ) {
    const pathOf = (absolute: string): string => pathBelow(tree.rootPath, absolute) ?? '';
    this.repeats = new Set(findRepeats(roots, rules.crossMounts).map(pathOf));

    for (const root of roots) {
      const path = pathOf(root.path);
      this.roots.set(path, root);
      tree.chosen.add(path);

      const names = namesIn(path);
      for (const [depth, above] of ancestorsOf(path).entries())
        this.ways.set(above, (this.ways.get(above) ?? new Set<string>()).add(names[depth]));
    }

    const self = tree.entryOf(ROOT);
    this.include('', self);
    tree.setOwnStats(ROOT, self);
  }

  /** Whether a chosen folder lies below this one. Reading ahead from there could stray. */
  leadsOn(path: string): boolean {
    return this.ways.has(path);
  }

  updateMounts(): void {
    for (const classifier of this.classifiers.values())
      classifier.mounts = classifier.mounts.updated();
  }

  /** What the tree is to have of a read. */
  narrow(path: string, result: ReadResult): ReadResult {
    const isPartial = this.tree.partial.has(path);
    const { self, error } = result;
    if (isPartial && self) self.batch.allocated[self.at] = 0;

    // A folder that may not be listed can still be passed through.
    if (isDenied(error) && this.ways.has(path))
      return { ...result, ...this.knownWay(path), error: isPartial ? NO_ERROR : error };
    if (!isPartial) return result;

    const kept = this.stepsIn(path, result).map(({ at }) => ({
      ...result,
      start: at,
      end: at + 1,
    }));
    return { ...result, batch: copyListings(kept), start: 0, end: kept.length };
  }

  /** As `EntryClassifier.classify`, for a listing that has been narrowed. */
  classify(listing: Listing, folder: ListedFolder): void {
    const path = folder.path();
    const isPartial = this.tree.partial.has(path);
    if (!isPartial) this.classifyWhole(listing, folder);

    for (const { name, ...entry } of this.stepsIn(path, listing)) {
      const step = childPath(path, name);
      const isReached = !isPartial && isCountedAt(entry.batch, entry.at);
      const isRepeat = entry.batch.flags[entry.at] & Flag.Repeat;
      this.tree.partial.delete(step);
      if (isReached && !this.repeats.has(step)) this.classifiers.delete(step);
      else if (!isRepeat) this.include(step, entry);
    }
    this.markRepeats(path, listing);
  }

  private classifyWhole(listing: Listing, folder: ListedFolder): void {
    const path = folder.path();
    const top = [...ancestorsOf(path), path].findLast((one) => this.classifiers.has(one)) ?? '';
    const below = pathFrom(top, path);
    this.classifiers.get(top)?.classify(listing, {
      flags: folder.flags,
      path: () => below,
      ancestry: () => folder.ancestry().slice(0, namesIn(below).length + 1),
    });
  }

  /** Makes an entry count that no scan from above reaches: a chosen folder whole, any other in part. */
  private include(path: string, { batch, at }: EntryAt): void {
    const root = this.repeats.has(path) ? undefined : this.roots.get(path);
    batch.flags[at] &= ~(LEFT_OUT_FLAGS | Flag.Pseudo);

    if (root) {
      const classifier = this.classifiers.get(path) ?? this.classifierFor(path, root);
      this.classifiers.set(path, classifier);
      classifier.classifyRoot({ batch, start: at, end: at + 1 });
    } else {
      this.tree.partial.add(path);
      batch.allocated[at] = 0;
    }
  }

  private classifierFor(top: string, root: ChosenRoot): EntryClassifier {
    const { excludeFolders: matches } = this.rules;
    const matcher =
      matches && ((name: string, path: string) => matches(name, childPath(top, path)));
    return new EntryClassifier(
      { ...this.rules, excludeFolders: matcher, excludeFiles: matcher },
      new MountMap(root.pathOnServer ?? root.path, root.mounts),
    );
  }

  /** A repeat stays open, in part, if something else is chosen that is mounted inside it. */
  private markRepeats(path: string, listing: Listing): void {
    for (const repeat of this.repeats) {
      if (ancestorsOf(repeat).at(-1) !== path || this.leadsToNew(repeat)) continue;

      const at = findKey(listing, orderKey(pathFrom(path, repeat), true));
      if (at !== ABSENT) listing.batch.flags[at] |= Flag.NotCounted | Flag.Repeat;
      this.tree.partial.delete(repeat);
    }
  }

  /** Whether a chosen folder that is no repeat lies below this one. */
  private leadsToNew(path: string): boolean {
    return [...(this.ways.get(path) ?? [])].some((name) => {
      const step = childPath(path, name);
      return (this.roots.has(step) && !this.repeats.has(step)) || this.leadsToNew(step);
    });
  }

  /** The entries of a listing that are chosen, or lead to what is, in tree order. */
  private stepsIn(path: string, listing: Listing): (EntryAt & { name: string })[] {
    return this.namesOnWay(path)
      .map((name) => ({ name, batch: listing.batch, at: findKey(listing, orderKey(name, true)) }))
      .filter(({ at }) => at !== ABSENT);
  }

  private namesOnWay(path: string): string[] {
    return inTreeOrder([...(this.ways.get(path) ?? [])], (name) => orderKey(name, true));
  }

  private knownWay(path: string): Listing {
    const selfOf = (name: string) => this.roots.get(childPath(path, name))?.self;
    return folderListing(this.namesOnWay(path).map((name) => ({ name, self: selfOf(name) })));
  }
}
