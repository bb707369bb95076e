import { matchRule } from '../../service/advice/rebuildable/match';
import { ROOT } from '../../service/index/tree/ids';
import { largest } from '../../service/query/largest';
import { measureOf, type ScanFlags } from '../flags';
import { load } from '../load';
import { noteUncountedMounts, printResult } from '../result';

interface TopFlags extends ScanFlags {
  count: number;
  files?: boolean;
}

export async function top(location: string, flags: TopFlags): Promise<void> {
  const loaded = await load(location, flags, flags.files ? 'targets' : 'folders');
  const entries = await largest(loaded.tree, ROOT, {
    of: flags.files ? 'files' : 'folders',
    count: flags.count,
    measure: measureOf(flags),
    filter: loaded.filter,
    goesWhole: matchRule,
    listsEachName: true,
  });
  await printResult(loaded, entries, flags);
  noteUncountedMounts(loaded.tree);
}
