/** The rebuildable folders of a scan: those that match a rule, and that nothing speaks against. */
import { isFolderAt, modifiedAt } from '../../../shared/batch';
import type { Entry, Measure } from '../../../shared/entry';
import { knownTime } from '../../../shared/format';
import type { Rebuildable } from '../../../shared/rebuildable';
import { toEntry } from '../../index/tree/entries';
import { State } from '../../index/tree/folder-table';
import type { FolderId } from '../../index/tree/ids';
import { visitFolders } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import { TimeSlicer } from '../../jobs/time-slicer';
import { isInstallPrefix, REPOSITORY_MARKERS } from '../protected';
import { RebuildableCheck } from './check';
import { matchRule, type RuleMatch } from './match';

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

export type Matches = Map<FolderId, RuleMatch>;

/** One step of a search below `root`. It notes a match, and says whether to look inside the folder. */
export function noteMatch(tree: Tree, folder: FolderId, root: FolderId, matches: Matches): boolean {
  const match =
    folder === root || tree.has(folder, State.Removed) ? undefined : matchRule(tree, folder);
  if (match) matches.set(folder, match);
  return !match && !isInstallPrefix(tree, folder);
}

/** Those that may be offered. It reads only git's indexes and a few of the tools' own records. */
export async function offeredAmong(
  tree: Tree,
  matches: Matches,
  signal?: AbortSignal,
): Promise<Map<FolderId, Rebuildable>> {
  const check = new RebuildableCheck(tree, signal);
  const lastChanges = new LastChanges(tree, matches, signal);
  const slicer = new TimeSlicer(signal);
  const found = new Map<FolderId, Rebuildable>();

  // Deepest first, so that a project's time is known by the time that one around it asks.
  const { depth } = tree.table;
  for (const [folder, match] of [...matches].sort(
    ([left], [right]) => depth[right] - depth[left],
  )) {
    if (slicer.shouldPause(tree.table.files[folder] + 100)) await slicer.pause();
    const verdict = await check.judge(folder, match);
    if ('objection' in verdict) continue;

    const { rule, label } = match;
    const lastWorkedOn = await lastChanges.of(rule.cacheIn ? folder : tree.table.parent[folder]);
    if (tree.has(folder, State.Removed)) continue;

    const details = { rule: rule.id, label, ...verdict, lastWorkedOn };
    found.set(folder, Object.assign(toEntry(tree, tree.entryOf(folder)), details));
  }
  return found;
}

export function largestFirst(measure: Measure): (left: Entry, right: Entry) => number {
  return (left, right) => right[measure] - left[measure] || (left.path < right.path ? -1 : 1);
}

/** Largest first. */
export async function findRebuildable(
  tree: Tree,
  root: FolderId,
  { measure, signal }: { measure: Measure; signal?: AbortSignal },
): Promise<Rebuildable[]> {
  const matches: Matches = new Map();
  await visitFolders(tree, root, (folder) => noteMatch(tree, folder, root, matches), signal);
  return [...(await offeredAmong(tree, matches, signal)).values()].sort(largestFirst(measure));
}
