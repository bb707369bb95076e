/** All that could go from a folder, in three groups. */
import type { Measure } from '../../../shared/entry';
import { ON_NEXT_USE } from '../../../shared/rebuildable';
import { SUGGESTION_GROUPS, type Suggestion, type Suggestions } from '../../../shared/suggestions';
import type { FolderId } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';
import { findOldFiles } from '../old-files';
import { findRebuildable } from '../rebuildable/find';

interface Options {
  measure: Measure;
  signal?: AbortSignal;
  maxPerGroup?: number;
}

export async function findSuggestions(
  tree: Tree,
  root: FolderId,
  options: Options,
): Promise<Suggestions> {
  const found: Suggestion[] = [];
  for (const { evidence, lastWorkedOn, rebuild, ...entry } of await findRebuildable(
    tree,
    root,
    options,
  )) {
    const isCache = rebuild === ON_NEXT_USE;
    found.push({
      ...entry,
      group: entry.caution ? 'check' : 'safe',
      why: isCache
        ? 'It is made again when it is next needed.'
        : 'It comes back when you next build the project.',
      rebuild: isCache ? undefined : rebuild,
      reason: { kind: 'rebuildable' },
    });
  }
  for (const entry of await findOldFiles(tree, root, options)) {
    const why = 'It has not changed for over a year, and could live on another drive.';
    found.push({
      ...entry,
      group: 'move',
      rule: 'old-file',
      label: 'Large old file',
      why,
      reason: { kind: 'personal' },
    });
  }

  const none = { count: 0, size: 0, allocated: 0 };
  const totals = { safe: { ...none }, check: { ...none }, move: { ...none } };
  for (const { group, size, allocated } of found) {
    totals[group].count++;
    totals[group].size += size;
    totals[group].allocated += allocated;
  }
  const entries = SUGGESTION_GROUPS.flatMap((group) =>
    found.filter((entry) => entry.group === group).slice(0, options.maxPerGroup),
  );
  return { entries, totals, tools: [] };
}
