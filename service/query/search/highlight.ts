import { type FolderId, NO_FOLDER, TOP } from '../../index/tree/ids';
import type { EntryFilter } from '../../index/tree/traverse';
import type { Tree } from '../../index/tree/tree';
import type { Matches } from './matches';

/** Passes the matches, what lies in a matching folder, and the folders that hold a match. */
export function highlightFilter(tree: Tree, matches: Matches): EntryFilter {
  const { parent } = tree.table;
  const isMatch = matches.toFilter();
  const matchedFolders = new Set<FolderId>();
  const holdingFolders = new Set<FolderId>([TOP]);

  for (let index = 0; index < matches.count; index++) {
    const ref = matches.refAt(index);
    if (ref.folder !== NO_FOLDER) matchedFolders.add(ref.folder);
    for (let step = ref.parent; !holdingFolders.has(step); step = parent[step])
      holdingFolders.add(step);
  }

  return (ref) => {
    if (isMatch(ref) || holdingFolders.has(ref.folder)) return true;
    for (let step = ref.parent; step !== TOP && matchedFolders.size > 0; step = parent[step]) {
      if (matchedFolders.has(step)) return true;
    }
    return false;
  };
}
