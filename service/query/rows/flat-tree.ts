import { Flag, isCountedAt, LEFT_OUT_FLAGS } from '../../../shared/batch';
import type { Row, RowIndex } from '../../../shared/entry';
import { isWithin } from '../../../shared/paths';
import type { View } from '../../../shared/requests';
import { toEntry } from '../../index/tree/entries';
import { State } from '../../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import { totalOf } from '../../index/tree/totals';
import type { Tree } from '../../index/tree/tree';
import type { Expansion, OpenFolder } from './expansion';
import { NO_ROW, type RowList } from './row-list';
import { SortedChildren } from './sorted-children';
import type { TreeWithBaseline } from './sorting';

/** Consecutive rows that are children of one folder. A range ends where the next one starts. */
interface RowRange {
  firstRow: RowIndex;
  folder: FolderId;
  firstSibling: number;
  /** The row of the folder itself. */
  folderRow: RowIndex;
}

interface LayoutFrame {
  folder: FolderId;
  folderRow: RowIndex;
  nextSibling: number;
  /** Its expanded subfolders, last first. */
  expanded: (OpenFolder & { siblingIndex: number })[];
}

/**
 * The tree as a flat list of rows. It costs memory and time for each expanded folder, and none for
 * each row. It describes one moment: make another when the tree or the expansion has changed.
 */
export class FlatTree implements RowList {
  count = 0;
  isOutOfOrder = false;
  /** The sorted children of each folder whose entries are shown. */
  readonly childrenByFolder = new Map<FolderId, SortedChildren>();

  private readonly tree: Tree;
  private readonly root: FolderId;
  private readonly ranges: RowRange[] = [];

  /** `earlier` is a flat tree of the same view, whose sorting need not be done again. */
  constructor(
    private readonly compared: TreeWithBaseline,
    private readonly expansion: Expansion,
    private readonly view: View,
    private readonly holdOrder = false,
    earlier?: FlatTree,
  ) {
    this.tree = compared.tree;
    this.root = this.tree.folderAt(view.root);
    if (this.root !== NO_FOLDER) this.layOut(earlier);
  }

  refAt(index: RowIndex): EntryRef {
    if (index === 0) return this.tree.entryOf(this.root);

    const { folder, firstRow, firstSibling } = this.rangeAt(index);
    return this.childrenOf(folder).refAt(firstSibling + index - firstRow);
  }

  rowAt(index: RowIndex): Row {
    const { tree } = this;
    const ref = this.refAt(index);
    const row: Row = { ...toEntry(tree, ref), level: 0, position: 1, siblings: 1, share: 1 };

    // A mount is left out of its parent's total, and the view has no parent for its root.
    if (index === 0 && row.leftOut === 'mount') row.leftOut = undefined;

    if (index > 0) {
      const { folder, firstRow, firstSibling } = this.rangeAt(index);
      const whole = totalOf(tree, folder, this.view.measure);
      const counts = whole > 0 && isCountedAt(ref.batch, ref.at);
      row.level = tree.table.depth[folder] - tree.table.depth[this.root] + 1;
      row.position = firstSibling + index - firstRow + 1;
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

  ancestorsOf(index: RowIndex): RowIndex[] {
    const rows: RowIndex[] = [];
    for (let row = index; row > 0; rows.push(row)) row = this.rangeAt(row).folderRow;
    return rows.reverse();
  }

  indexOf(path: string): RowIndex {
    if (this.count === 0 || !isWithin(path, this.view.root)) return NO_ROW;
    if (path === this.view.root) return 0;

    const ref = this.tree.find(path);
    if (!ref) return NO_ROW;

    const slot = ref.at - this.tree.table.start[ref.parent];
    const siblingIndex = this.childrenByFolder.get(ref.parent)?.siblingIndexOf(slot) ?? -1;
    const range = this.ranges.findLast(
      ({ folder, firstSibling }) => folder === ref.parent && firstSibling <= siblingIndex,
    );
    return range ? range.firstRow + siblingIndex - range.firstSibling : NO_ROW;
  }

  private layOut(earlier: FlatTree | undefined): void {
    this.count = 1;
    const frames = [this.enter({ folder: this.root, path: this.view.root }, earlier)];

    for (let frame = frames.at(-1); frame; frame = frames.at(-1)) {
      const { folder, folderRow, nextSibling } = frame;
      const next = frame.expanded.pop();
      const end = next ? next.siblingIndex + 1 : this.childrenOf(folder).count;

      if (end > nextSibling) {
        this.ranges.push({ firstRow: this.count, folder, folderRow, firstSibling: nextSibling });
      }
      this.count += end - nextSibling;
      frame.nextSibling = end;

      if (next) frames.push(this.enter(next, earlier));
      else frames.pop();
    }
  }

  private enter(open: OpenFolder, earlier: FlatTree | undefined): LayoutFrame {
    const { tree } = this;
    const children = this.sortChildren(open.folder, earlier?.childrenByFolder.get(open.folder));
    this.childrenByFolder.set(open.folder, children);

    const expanded = this.expansion
      .within(tree, open)
      .map((sub) => ({
        ...sub,
        siblingIndex: children.siblingIndexOf(tree.table.slot[sub.folder]),
      }))
      .filter(({ siblingIndex }) => siblingIndex >= 0)
      .sort((left, right) => right.siblingIndex - left.siblingIndex);
    return { folder: open.folder, folderRow: this.count - 1, nextSibling: 0, expanded };
  }

  private sortChildren(folder: FolderId, earlier: SortedChildren | undefined): SortedChildren {
    if (earlier?.isCurrent) {
      if (!earlier.isOutOfOrder) return earlier;
      if (this.holdOrder || !earlier.maySortAgain) {
        this.isOutOfOrder = true;
        return earlier;
      }
    }

    const orderToKeep = this.holdOrder ? earlier : undefined;
    const children = new SortedChildren(
      this.compared,
      folder,
      this.view,
      'lastChange',
      orderToKeep,
    );
    this.isOutOfOrder ||= orderToKeep !== undefined && children.isOutOfOrder;
    return children;
  }

  private childrenOf(folder: FolderId): SortedChildren {
    return this.childrenByFolder.get(folder) as SortedChildren;
  }

  private rangeAt(index: RowIndex): RowRange {
    let low = 0;
    for (let high = this.ranges.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (this.ranges[middle].firstRow <= index) low = middle;
      else high = middle - 1;
    }
    return this.ranges[low];
  }
}
