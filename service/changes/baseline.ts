import type { BaselineInfo } from '../../shared/contract';
import type { Bytes, Row } from '../../shared/entry';
import type { Past } from '../tree/past';
import { isFinished } from '../tree/totals';
import { type EntryRef, NO_FOLDER, TOP } from '../tree/tree';
import { growthOf, isBlind, isUnknown, knownGrowthOf } from './pairs';

/** The earlier scan that a tree is compared with, and the Change column's answers. */
export class Baseline {
  /** Working out a folder's growth takes a search, so it is kept until its totals move. */
  private readonly known = new Map<number, { totals: string; growth: Bytes }>();

  constructor(
    readonly past: Past,
    readonly info: BaselineInfo,
  ) {}

  /** Nothing while the entry is still being measured. */
  changeOf(after: EntryRef): Row['change'] {
    const { past } = this;
    const { tree } = past;
    const { folder } = after;
    if (!past.covers(after) || (folder !== NO_FOLDER && !isFinished(tree, folder)))
      return undefined;

    const pair = { before: past.twinOf(after), after };
    if (isBlind(tree, after) && isBlind(past.earlier, pair.before)) return undefined;
    if (isUnknown(past, pair) || (!pair.before && this.wasOutOfSight(after))) return 'unknown';
    if (!pair.before) return { ...growthOf(past, pair), isNew: true };
    if (folder === NO_FOLDER) return growthOf(past, pair);

    const { size, allocated, files, holds } = tree.table;
    const totals = [size[folder], allocated[folder], files[folder], holds[folder]].join();
    if (this.known.get(folder)?.totals !== totals) {
      this.known.set(folder, { totals, growth: knownGrowthOf(past, pair) });
    }
    return this.known.get(folder)?.growth;
  }

  /** Whether the nearest folder above that did exist then was not looked into. */
  private wasOutOfSight({ parent }: EntryRef): boolean {
    const { past } = this;
    for (let folder = parent; folder !== TOP; folder = past.tree.table.parent[folder]) {
      const twin = past.folderTwin(folder);
      if (twin !== NO_FOLDER) return isBlind(past.earlier, past.earlier.entryOf(twin));
    }
    return false;
  }
}
