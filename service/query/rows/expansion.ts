import { baseName, childPath, parentPath } from '../../../shared/paths';
import { type FolderId, NO_FOLDER } from '../../index/tree/ids';
import type { Tree } from '../../index/tree/tree';

export interface OpenFolder {
  folder: FolderId;
  path: string;
}

/** Which folders are expanded. They are stored by path, so the state survives a rescan. */
export class Expansion {
  /** Goes up with every change. */
  version = 0;

  private readonly namesByParent = new Map<string, Set<string>>();

  set(path: string, expanded: boolean): void {
    if (path === '') return;

    const names = this.namesByParent.get(parentPath(path)) ?? new Set<string>();
    if (expanded) names.add(baseName(path));
    else names.delete(baseName(path));
    this.namesByParent.set(parentPath(path), names);
    this.version++;
  }

  collapseAll(): void {
    this.namesByParent.clear();
    this.version++;
  }

  /** The expanded subfolders of a folder, as far as the tree has them. */
  within(tree: Tree, { folder, path }: OpenFolder): OpenFolder[] {
    return [...(this.namesByParent.get(path) ?? [])]
      .map((name) => ({ folder: tree.subfolderNamed(folder, name), path: childPath(path, name) }))
      .filter((subfolder) => subfolder.folder !== NO_FOLDER);
  }
}
