/** Decides whether a folder that matches a rule may be offered, and with which caution. */

import { trashHolding } from '../../../native/engine/trash-locations';
import { absolutePath } from '../../../shared/paths';
import { SubtreeFlags } from '../../index/tree/folder-table';
import { type FolderId, TOP } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { isBareRepository, isMarkedAsProgram, REPOSITORY_MARKERS } from '../protected';
import { cautionFor } from './caution';
import { RebuildCommands, type Rebuilding } from './command';
import { LocalFiles } from './local-files';
import { findMarker } from './markers';
import { matchRule, type RuleMatch } from './match';
import { TrackedFiles, workTreesAbove } from './tracked';

/** The user sees these in the review, for a folder that was offered earlier. */
export const OBJECTIONS = {
  enclosed: 'It now lies in an installed program, or in another rebuildable folder.',
  notSeenWhole: 'Part of it is unreadable, excluded, only in the cloud or on another drive.',
  noOutput: 'It no longer holds what its tool makes.',
  trashed: 'It lies in the trash.',
  tracked: 'Version control now tracks something in it, or its records cannot be read.',
  repository: 'It now holds a repository.',
} as const;

export type Verdict = { objection: string } | (Rebuilding & { evidence: string });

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

/** It remembers what it has read, so make a new one for each search. */
export class RebuildableCheck {
  private readonly files: LocalFiles;
  private readonly commands: RebuildCommands;
  private readonly surroundings = new Map<FolderId, Surroundings>();

  constructor(
    private readonly tree: Tree,
    private readonly signal?: AbortSignal,
    /** Checks of several small trees can share this, so that each repository is read once. */
    private readonly tracked = new TrackedFiles(new LocalFiles(tree)),
  ) {
    this.files = new LocalFiles(tree);
    this.commands = new RebuildCommands(tree, this.files);
  }

  async judge(folder: FolderId, match: RuleMatch): Promise<Verdict> {
    const { tree, files, signal } = this;
    const { rule } = match;
    const objection = await this.objectionTo(folder, match);
    if (objection) return { objection };

    const output = findMarker(tree, folder, rule.output);
    if (rule.output && !output) return { objection: OBJECTIONS.noOutput };
    const evidence = output ? `${match.evidence}, and ${output} inside it` : match.evidence;

    const { rebuild, caution } = await this.commands.of(folder, rule);
    const cautions = [await cautionFor(tree, folder, { rule, files, signal }), caution];
    return { evidence, rebuild, caution: cautions.filter(Boolean).join(' ') || undefined };
  }

  private async objectionTo(folder: FolderId, { rule }: RuleMatch): Promise<string | undefined> {
    const { tree } = this;
    const { isEnclosed, workTrees } = this.surroundingsWithin(tree.table.parent[folder]);
    if (isEnclosed) return OBJECTIONS.enclosed;
    if (tree.table.subtreeFlags[folder] & NOT_SEEN_WHOLE) return OBJECTIONS.notSeenWhole;

    const absolute = absolutePath(tree.rootPath, tree.pathOf(folder));
    if (/trash|recycle/i.test(absolute) && trashHolding(absolute)) return OBJECTIONS.trashed;
    for (const top of workTrees) {
      if (await this.tracked.areIn(top, absolute)) return OBJECTIONS.tracked;
    }

    // A cache's repositories are downloads, and not the user's work.
    if (rule.cacheIn) return undefined;
    return (await holdsRepository(tree, folder, this.signal)) ? OBJECTIONS.repository : undefined;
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
