import { nameAlone } from '../../../shared/batch';
import { State } from '../../index/tree/folder-table';
import { type EntryRef, type FolderId, NO_FOLDER } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';

/** Finds each folder's counterpart, by its path, in an earlier tree of the same place. */
export class BaselineMap {
  private readonly anchorPath: string;
  private cachedAnchor = NO_FOLDER;
  private idGeneration = -1;
  private readonly counterparts = new Map<FolderId, FolderId>();

  /**
   * `anchor` and `earlierAnchor` are the same folder, in the current tree and in the earlier one.
   */
  constructor(
    readonly tree: Tree,
    readonly earlier: Tree,
    anchor: FolderId,
    private readonly earlierAnchor: FolderId,
  ) {
    this.anchorPath = tree.pathOf(anchor);
  }

  /** The folder that the comparison starts from, or NO_FOLDER while there is none at its path. */
  get anchor(): FolderId {
    const { tree, cachedAnchor } = this;
    const isThere = cachedAnchor !== NO_FOLDER && !tree.has(cachedAnchor, State.Removed);
    if (isThere && this.idGeneration === tree.idGeneration) return cachedAnchor;

    this.idGeneration = tree.idGeneration;
    this.cachedAnchor = tree.folderAt(this.anchorPath);

    this.counterparts.clear();
    this.counterparts.set(this.cachedAnchor, this.earlierAnchor);
    return this.cachedAnchor;
  }

  /** The same folder in the earlier tree. NO_FOLDER if it has none, or lies outside the anchor. */
  counterpartOfFolder(folder: FolderId): FolderId {
    const { anchor } = this;
    if (anchor === NO_FOLDER || this.tree.has(folder, State.Removed)) return NO_FOLDER;

    const { parent, depth } = this.tree.table;
    const uncached: FolderId[] = [];
    for (let ancestor = folder; !this.counterparts.has(ancestor); ancestor = parent[ancestor]) {
      if (depth[ancestor] <= depth[anchor]) return NO_FOLDER;
      uncached.push(ancestor);
    }

    for (const ancestor of uncached.reverse()) {
      const above = this.counterparts.get(parent[ancestor]) ?? NO_FOLDER;
      const { batch, at } = this.tree.entryOf(ancestor);
      this.counterparts.set(
        ancestor,
        above === NO_FOLDER ? above : this.earlier.subfolderNamed(above, nameAlone(batch, at)),
      );
    }
    return this.counterparts.get(folder) ?? NO_FOLDER;
  }

  /** Whether the entry is the anchor or lies below it, and so is part of the comparison. */
  covers({ parent, folder }: EntryRef): boolean {
    const { anchor } = this;
    const { parent: parents, depth } = this.tree.table;
    let ancestor = parent;
    while (depth[ancestor] > depth[anchor]) ancestor = parents[ancestor];
    return anchor !== NO_FOLDER && (ancestor === anchor || folder === anchor);
  }

  /** A folder's own entry, in both trees. */
  pairOf(folder: FolderId): { before?: EntryRef; after: EntryRef } {
    const counterpart = this.counterpartOfFolder(folder);
    const before = counterpart === NO_FOLDER ? undefined : this.earlier.entryOf(counterpart);
    return { before, after: this.tree.entryOf(folder) };
  }
}
