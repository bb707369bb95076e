import { childPath } from '../../../shared/paths';
import type { FolderTable } from './folder-table';
import { type FolderId, ROOT, TOP } from './ids';

/**
 * Makes folders' paths. Storing them all would take too much memory, so it keeps only the last one
 * at each depth. Folders that are asked for in a row share most of those.
 */
export class PathCache {
  private folders = [TOP, ROOT];
  private paths = ['', ''];

  constructor(
    private readonly table: FolderTable,
    private readonly nameOf: (folder: FolderId) => string,
  ) {}

  pathOf(folder: FolderId): string {
    const { folders, paths } = this;
    const { parent, depth } = this.table;
    const missing: FolderId[] = [];
    for (let step = folder; folders[depth[step]] !== step; step = parent[step]) missing.push(step);

    for (const step of missing.reverse()) {
      folders[depth[step]] = step;
      paths[depth[step]] = childPath(paths[depth[step] - 1], this.nameOf(step));
    }
    return paths[depth[folder]];
  }

  /** Call it when ids are reused. */
  clear(): void {
    this.folders = [TOP, ROOT];
    this.paths = ['', ''];
  }
}
