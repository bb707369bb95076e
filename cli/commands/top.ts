import { matchRule } from '../../service/advice/rebuildable/match';
import { ROOT } from '../../service/index/tree/ids';
import { largest } from '../../service/query/largest';
import { measureOf, type ScanFlags } from '../flags';
import type { Loaded } from '../load';
import { loadParts } from '../load-parts';
import { noteUncountedMounts, printParts } from '../result';
import { contentsAmong, type Rooted } from '../roots';

interface TopFlags extends ScanFlags {
  count: number;
  files?: boolean;
}

async function largestIn({ tree, filter }: Loaded, flags: TopFlags): Promise<Rooted[]> {
  const entries = await largest(tree, ROOT, {
    of: flags.files ? 'files' : 'folders',
    // Several roots, and the way to them, rank as folders too, and are dropped afterwards.
    count: flags.count + tree.chosen.size + tree.partial.size,
    measure: measureOf(flags),
    filter,
    goesWhole: (_, folder) => matchRule(tree, folder) && !tree.isChosen(folder),
    listsEachName: true,
  });
  return [...contentsAmong(tree, entries)];
}

export async function top(sources: string[], flags: TopFlags): Promise<void> {
  const parts = await loadParts(sources, flags, flags.files ? 'targets' : 'folders');
  const found = (await Promise.all(parts.map((part) => largestIn(part, flags)))).flat();

  const measure = measureOf(flags);
  if (parts.length > 1) found.sort((left, right) => right.entry[measure] - left.entry[measure]);
  await printParts(parts, found.slice(0, flags.count), flags);
  for (const { tree } of parts) noteUncountedMounts(tree);
}
