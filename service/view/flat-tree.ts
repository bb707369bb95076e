import { Flag, isCountedAt, LEFT_OUT_FLAGS } from '../../shared/batch';
import type { Row } from '../../shared/entry';
import { isWithin } from '../../shared/paths';
import type { View } from '../../shared/requests';
import { toEntry } from '../query/entries';
import { State } from '../tree/folder-table';
import { type EntryRef, NO_FOLDER } from '../tree/ids';
import { totalOf } from '../tree/totals';
import type { Tree } from '../tree/tree';
import type { Expansion, OpenFolder } from './expansion';
import { NO_ROW, type RowList } from './row-list';
import { SortedChildren } from './sorted-children';
import type { Compared } from './sorting';

/** Consecutive rows that are entries of one folder, from a position up to the next run. */
interface Run {
  firstRow: number;
  folder: number;
  firstPosition: number;
  /** The row of the folder itself. */
  folderRow: number;
}

interface Frame {
  folder: number;
  folderRow: number;
  nextPosition: number;
  /** Its expanded subfolders, last first. */
  expanded: (OpenFolder & { position: number })[];
}

/**
 * The tree as a flat list of rows. It costs memory and time for each expanded folder, and none for
 * each row. It describes one moment: make another when the tree or the expansion has changed.
 */
export class FlatTree implements RowList {
  count = 0;
  isOutOfOrder = false;
  /** One for each folder whose entries are shown. */
  readonly childrenByFolder = new Map<number, SortedChildren>();

  private readonly tree: Tree;
  private readonly root: number;
  private readonly runs: Run[] = [];

  /** `earlier` is a flat tree of the same view, whose sorting need not be done again. */
  constructor(
    private readonly compared: Compared,
    private readonly expansion: Expansion,
    private readonly view: View,
    private readonly holdOrder = false,
    earlier?: FlatTree,
  ) {
    this.tree = compared.tree;
    this.root = this.tree.folderAt(view.root);
    if (this.root !== NO_FOLDER) this.layOut(earlier);
  }

  refAt(index: number): EntryRef {
    if (index === 0) return this.tree.entryOf(this.root);

    const { folder, firstRow, firstPosition } = this.runAt(index);
    return this.childrenOf(folder).refAt(firstPosition + index - firstRow);
  }

  rowAt(index: number): Row {
    const { tree } = this;
    const ref = this.refAt(index);
    const row: Row = { ...toEntry(tree, ref), level: 0, position: 1, siblings: 1, share: 1 };

    if (index > 0) {
      const { folder, firstRow, firstPosition } = this.runAt(index);
      const whole = totalOf(tree, folder, this.view.measure);
      const counts = whole > 0 && isCountedAt(ref.batch, ref.at);
      row.level = tree.table.depth[folder] - tree.table.depth[this.root] + 1;
      row.position = firstPosition + index - firstRow + 1;
      row.siblings = this.childrenOf(folder).count;
      row.share = counts ? Math.min(row[this.view.measure] / whole, 1) : 0;
    }

    const cannotOpen = tree.isStored ? LEFT_OUT_FLAGS : Flag.Excluded;
    if (ref.folder !== NO_FOLDER && (ref.batch.flags[ref.at] & cannotOpen) === 0) {
      const isListed = tree.has(ref.folder, State.Listed);
      row.isExpanded = this.childrenByFolder.has(ref.folder);
      row.isLoading = row.isExpanded && !isListed;
      row.isEmpty = isListed && !row.error && tree.table.count[ref.folder] === 0;
    }
    return row;
  }

  ancestorsOf(index: number): number[] {
    const rows: number[] = [];
    for (let row = index; row > 0; rows.push(row)) row = this.runAt(row).folderRow;
    return rows.reverse();
  }

  indexOf(path: string): number {
    if (this.count === 0 || !isWithin(path, this.view.root)) return NO_ROW;
    if (path === this.view.root) return 0;

    const ref = this.tree.find(path);
    if (!ref) return NO_ROW;

    const slot = ref.at - this.tree.table.start[ref.parent];
    const position = this.childrenByFolder.get(ref.parent)?.positionOf(slot) ?? -1;
    const run = this.runs.findLast(
      ({ folder, firstPosition }) => folder === ref.parent && firstPosition <= position,
    );
    return run ? run.firstRow + position - run.firstPosition : NO_ROW;
  }

  private layOut(earlier: FlatTree | undefined): void {
    this.count = 1;
    const frames = [this.enter({ folder: this.root, path: this.view.root }, earlier)];

    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const { folder, folderRow, nextPosition } = frame;
      const next = frame.expanded.pop();
      const end = next ? next.position + 1 : this.childrenOf(folder).count;

      if (end > nextPosition) {
        this.runs.push({ firstRow: this.count, folder, folderRow, firstPosition: nextPosition });
      }
      this.count += end - nextPosition;
      frame.nextPosition = end;

      if (next) frames.push(this.enter(next, earlier));
      else frames.pop();
    }
  }

  private enter(open: OpenFolder, earlier: FlatTree | undefined): Frame {
    const { tree } = this;
    const children = this.sortChildren(open.folder, earlier?.childrenByFolder.get(open.folder));
    this.childrenByFolder.set(open.folder, children);

    const expanded = this.expansion
      .within(tree, open)
      .map((sub) => ({ ...sub, position: children.positionOf(tree.table.slot[sub.folder]) }))
      .filter(({ position }) => position >= 0)
      .sort((left, right) => right.position - left.position);
    return { folder: open.folder, folderRow: this.count - 1, nextPosition: 0, expanded };
  }

  private sortChildren(folder: number, earlier: SortedChildren | undefined): SortedChildren {
    if (earlier?.isCurrent) {
      if (!earlier.isOutOfOrder) return earlier;
      if (this.holdOrder || !earlier.maySortAgain) {
        this.isOutOfOrder = true;
        return earlier;
      }
    }

    const held = this.holdOrder ? earlier : undefined;
    const children = new SortedChildren(this.compared, folder, this.view, held);
    this.isOutOfOrder ||= held !== undefined && children.isOutOfOrder;
    return children;
  }

  private childrenOf(folder: number): SortedChildren {
    return this.childrenByFolder.get(folder) as SortedChildren;
  }

  private runAt(index: number): Run {
    let low = 0;
    for (let high = this.runs.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.runs[middle].firstRow <= index) low = middle;
      else high = middle - 1;
    }
    return this.runs[low];
  }
}
