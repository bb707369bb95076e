import type { BaselineInfo } from '../../../shared/contract';
import type { Bytes, Row } from '../../../shared/entry';
import { type EntryRef, type FolderId, NO_FOLDER, TOP } from '../../index/tree/ids';
import { isFinished } from '../../index/tree/totals';
import type { BaselineMap } from './baseline-map';
import { growthOf, isUnknown, isUnscanned, knownGrowthOf } from './pairs';

/** The earlier scan that a tree is compared with. It gives the values of the Change column. */
export class Baseline {
  /** Computing a folder's growth walks its subtree, so it is cached until its totals change. */
  private readonly growthCache = new Map<FolderId, { totals: string; growth: Bytes }>();

  constructor(
    readonly map: BaselineMap,
    readonly info: BaselineInfo,
  ) {}

  /** An entry's growth since the baseline. Undefined while the entry is still being measured. */
  changeOf(after: EntryRef): Row['change'] {
    const { map } = this;
    const { tree } = map;
    const { folder } = after;
    if (!map.covers(after) || (folder !== NO_FOLDER && !isFinished(tree, folder))) return undefined;

    const pair = { before: map.counterpartOf(after), after };
    if (isUnscanned(tree, after) && isUnscanned(map.earlier, pair.before)) return undefined;
    if (isUnknown(map, pair) || (!pair.before && this.wasInUnscannedFolder(after)))
      return 'unknown';
    if (!pair.before) return { ...growthOf(map, pair), isNew: true };
    if (folder === NO_FOLDER) return growthOf(map, pair);

    const { size, allocated, files, subtreeFlags } = tree.table;
    const totals = [
      tree.idGeneration,
      size[folder],
      allocated[folder],
      files[folder],
      subtreeFlags[folder],
    ].join();
    if (this.growthCache.get(folder)?.totals !== totals) {
      this.growthCache.set(folder, { totals, growth: knownGrowthOf(map, pair) });
    }
    return this.growthCache.get(folder)?.growth;
  }

  /**
   * Whether the entry's nearest ancestor in the earlier tree was unscanned there. If so, the entry
   * may not be new.
   */
  private wasInUnscannedFolder({ parent }: EntryRef): boolean {
    const { map } = this;
    for (let folder = parent; folder !== TOP; folder = map.tree.table.parent[folder]) {
      const counterpart = map.counterpartOfFolder(folder);
      if (counterpart !== NO_FOLDER)
        return isUnscanned(map.earlier, map.earlier.entryOf(counterpart));
    }
    return false;
  }
}
