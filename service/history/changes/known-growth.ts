import type { Bytes } from '../../../shared/entry';
import { SubtreeFlags } from '../../index/tree/folder-table';
import type { FolderId } from '../../index/tree/ids';
import { itemsIn } from '../../index/tree/totals';
import type { Steps } from '../../jobs/steps';
import type { BaselineMap } from './baseline-map';
import { areFolders, growthOf, isUnknown, type Pair, pairsIn } from './pairs';

const UNKNOWN_PARTS = SubtreeFlags.Unreadable | SubtreeFlags.LeftOut;
/** A smaller folder is quick to walk again, so its growth is kept only if it has been asked for. */
const MIN_ITEMS_TO_KEEP = 1000;

/**
 * Folders' growth without the parts that are unscanned in either tree. Finding those takes a walk,
 * so a result is kept until something below the folder changes.
 */
export class KnownGrowth {
  private readonly kept = new Map<FolderId, { stamp: string; growth: Bytes }>();

  constructor(private readonly map: BaselineMap) {}

  /** Undefined if it takes a `walk`. */
  of(pair: Required<Pair>): Bytes | undefined {
    const { earlier, tree } = this.map;
    const { folder } = pair.after;
    const flags = earlier.table.subtreeFlags[pair.before.folder] | tree.table.subtreeFlags[folder];
    if ((flags & UNKNOWN_PARTS) === 0) return growthOf(this.map, pair);

    const kept = this.kept.get(folder);
    return kept && kept.stamp === this.stampOf(folder) ? kept.growth : undefined;
  }

  /** It enters only the folders whose growth is not known. */
  *walk(top: Required<Pair>): Steps {
    const { map } = this;
    if (this.of(top)) return;
    const stack = [yield* this.enter(top)];

    for (let open = stack.at(-1); open; open = stack.at(-1)) {
      const { folder, stamp, growth, whole, pending } = open;
      const pair = pending.pop();
      if (!pair) {
        stack.pop();
        const outer = stack.at(-1);
        if (outer) replacePart(outer.growth, whole, growth);
        if (!outer || itemsIn(map.tree, folder) >= MIN_ITEMS_TO_KEEP)
          this.kept.set(folder, { stamp, growth });
      } else if (isUnknown(map, pair)) {
        replacePart(growth, growthOf(map, pair), { size: 0, allocated: 0 });
      } else if (areFolders(pair)) {
        const known = this.of(pair);
        if (known) replacePart(growth, growthOf(map, pair), known);
        else stack.push(yield* this.enter(pair));
      }
      yield 1;
    }
  }

  /** The stamp is that from before any pause, so a change during the walk outdates its result. */
  private *enter(pair: Required<Pair>) {
    const { folder } = pair.after;
    const [stamp, whole] = [this.stampOf(folder), growthOf(this.map, pair)];
    return { folder, stamp, whole, growth: { ...whole }, pending: yield* pairsIn(this.map, pair) };
  }

  /** Differs once something below the folder has changed. */
  stampOf(folder: FolderId): string {
    const { idGeneration, table } = this.map.tree;
    return `${idGeneration} ${table.addedUpAt[folder]}`;
  }
}

function replacePart(sum: Bytes, part: Bytes, replacement: Bytes): void {
  sum.size += replacement.size - part.size;
  sum.allocated += replacement.allocated - part.allocated;
}
