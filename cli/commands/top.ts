import { matchRule } from '../../service/advice/rebuildable/match';
import { ROOT } from '../../service/index/tree/ids';
import { largest } from '../../service/query/largest';
import { measureOf, type ScanFlags } from '../flags';
import { load, locationOf } from '../load';
import { noteUncountedMounts, printResult } from '../result';
import { contentsFilter } from '../roots';

interface TopFlags extends ScanFlags {
  count: number;
  files?: boolean;
}

export async function top(sources: string[], flags: TopFlags): Promise<void> {
  const loaded = await load(locationOf(sources), flags, flags.files ? 'targets' : 'folders');
  const { tree } = loaded;
  const found = await largest(tree, ROOT, {
    of: flags.files ? 'files' : 'folders',
    // Several roots, and the way to them, rank as folders too.
    count: flags.count + tree.chosen.size + tree.partial.size,
    measure: measureOf(flags),
    filter: loaded.filter,
    goesWhole: (_, folder) => !tree.isChosen(folder) && matchRule(tree, folder),
    listsEachName: true,
  });
  await printResult(loaded, found.filter(contentsFilter(tree)).slice(0, flags.count), flags);
  noteUncountedMounts(tree);
}
