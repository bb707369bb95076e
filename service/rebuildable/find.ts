/** The rebuildable folders of a scan: those that match a rule, and that nothing speaks against. */
import { isFolderAt, modifiedAt } from '../../shared/batch';
import type { Measure } from '../../shared/entry';
import { knownTime } from '../../shared/format';
import { absolutePath } from '../../shared/paths';
import type { Rebuildable } from '../../shared/rebuildable';
import {
  isBareRepository,
  isInstallPrefix,
  isMarkedAsProgram,
  REPOSITORY_MARKERS,
} from '../freeing/protected';
import { toEntry } from '../query/entries';
import { TimeSlicer } from '../query/time-slicer';
import { visitFolders } from '../query/traverse';
import { trashHolding } from '../trash/locations';
import { State, SubtreeFlags } from '../tree/folder-table';
import { type FolderId, TOP } from '../tree/ids';
import type { Tree } from '../tree/tree';
import { matchRule, type RuleMatch } from './match';
import { TrackedFiles, workTreesAbove } from './tracked';

/** With any of these, part of the folder has not been seen. */
const NOT_SEEN_WHOLE = SubtreeFlags.Unread | SubtreeFlags.Unreadable | SubtreeFlags.LeftOut;

async function holdsRepository(tree: Tree, top: FolderId, signal?: AbortSignal): Promise<boolean> {
  let isFound = false;
  await visitFolders(
    tree,
    top,
    (folder, listing) => {
      isFound ||= REPOSITORY_MARKERS.isIn(listing) || isBareRepository(tree, folder);
      return !isFound;
    },
    signal,
  );
  return isFound;
}

/** What lies around the entries of a folder. */
interface Surroundings {
  /** An installed program, or a folder that matches a rule. */
  isEnclosed: boolean;
  /** The absolute paths of their tops. */
  workTrees: string[];
}

/** Decides whether folders that match a rule may be offered. It remembers what it has read. */
export class RebuildableCheck {
  private readonly tracked = new TrackedFiles();
  private readonly surroundings = new Map<FolderId, Surroundings>();

  constructor(
    private readonly tree: Tree,
    private readonly signal?: AbortSignal,
  ) {}

  async mayOffer(folder: FolderId, { rule }: RuleMatch): Promise<boolean> {
    const { tree } = this;
    const { isEnclosed, workTrees } = this.surroundingsWithin(tree.table.parent[folder]);
    if (isEnclosed || tree.table.subtreeFlags[folder] & NOT_SEEN_WHOLE) return false;

    const absolute = absolutePath(tree.rootPath, tree.pathOf(folder));
    if (/trash|recycle/i.test(absolute) && trashHolding(absolute)) return false;
    for (const top of workTrees) if (await this.tracked.areIn(top, absolute)) return false;

    // A cache's repositories are downloads, and not the user's work.
    return rule.cacheIn !== undefined || !(await holdsRepository(tree, folder, this.signal));
  }

  private surroundingsWithin(folder: FolderId): Surroundings {
    const { tree, surroundings } = this;
    const unknown: FolderId[] = [];
    let step = folder;
    for (; step !== TOP && !surroundings.has(step); step = tree.table.parent[step])
      unknown.push(step);

    let around = surroundings.get(step) ?? {
      isEnclosed: false,
      workTrees: workTreesAbove(tree.rootPath),
    };
    for (const next of unknown.reverse()) {
      const isWorkTree = REPOSITORY_MARKERS.isIn(tree.listingOf(next));
      around = {
        isEnclosed:
          around.isEnclosed || isMarkedAsProgram(tree, next) || matchRule(tree, next) !== undefined,
        workTrees: isWorkTree
          ? [...around.workTrees, absolutePath(tree.rootPath, tree.pathOf(next))]
          : around.workTrees,
      };
      surroundings.set(next, around);
    }
    return around;
  }
}

/** When a file in a folder or below it last changed. Repositories' records do not count. */
class LastChanges {
  private readonly known = new Map<FolderId, number>();

  constructor(
    private readonly tree: Tree,
    private readonly skipped: ReadonlyMap<FolderId, unknown>,
    private readonly signal?: AbortSignal,
  ) {}

  async of(top: FolderId): Promise<number | null> {
    const { tree, known, skipped } = this;
    let newest = Number.NEGATIVE_INFINITY;

    await visitFolders(
      tree,
      top,
      (folder, { batch, start, end }) => {
        if (tree.has(folder, State.Removed)) return false;
        const self = tree.entryOf(folder);
        const isSkipped = skipped.has(folder) || REPOSITORY_MARKERS.at(self.batch, self.at);
        if (isSkipped && folder !== top) return false;

        newest = Math.max(newest, known.get(folder) ?? newest);
        if (known.has(folder)) return false;
        for (let at = start; at < end; at++) {
          if (!isFolderAt(batch, at) && modifiedAt(batch, at) > newest)
            newest = modifiedAt(batch, at);
        }
        return true;
      },
      this.signal,
    );
    known.set(top, newest);
    return knownTime(newest);
  }
}

/** Largest first. It reads the indexes of git repositories, and nothing else on the disk. */
export async function findRebuildable(
  tree: Tree,
  root: FolderId,
  { measure, signal }: { measure: Measure; signal?: AbortSignal },
): Promise<Rebuildable[]> {
  const matches = new Map<FolderId, RuleMatch>();
  function visit(folder: FolderId): boolean {
    const match =
      folder === root || tree.has(folder, State.Removed) ? undefined : matchRule(tree, folder);
    if (match) matches.set(folder, match);
    return !match && !isInstallPrefix(tree, folder);
  }
  await visitFolders(tree, root, visit, signal);

  const check = new RebuildableCheck(tree, signal);
  const lastChanges = new LastChanges(tree, matches, signal);
  const slicer = new TimeSlicer(signal);
  const found: Rebuildable[] = [];

  // Deepest first, so that a project's time is known by the time that one around it asks.
  const { depth } = tree.table;
  for (const [folder, match] of [...matches].sort(
    ([left], [right]) => depth[right] - depth[left],
  )) {
    if (slicer.shouldPause(tree.table.files[folder] + 100)) await slicer.pause();
    if (!(await check.mayOffer(folder, match))) continue;

    const { rule, evidence, rebuild } = match;
    const lastWorkedOn = await lastChanges.of(rule.cacheIn ? folder : tree.table.parent[folder]);
    if (tree.has(folder, State.Removed)) continue;

    const details = { rule: rule.id, label: rule.label, evidence, rebuild, lastWorkedOn };
    found.push(Object.assign(toEntry(tree, tree.entryOf(folder)), details));
  }
  return found.sort(
    (left, right) => right[measure] - left[measure] || (left.path < right.path ? -1 : 1),
  );
}
