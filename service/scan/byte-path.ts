import { nameStart } from '../../shared/batch';
import { grown } from '../tree/folder-table';
import { ROOT, TOP, type Tree } from '../tree/tree';

const SLASH = 0x2f;

/** One folder's path below the root, as bytes. Moving to a neighbour rewrites only what differs. */
export class BytePath {
  bytes = new Uint8Array(1024);

  /** The folder at each depth of the path, and where its name ends. */
  private readonly folders = [TOP, ROOT];
  private readonly ends = [0, 0];
  private depth = 1;

  constructor(private readonly tree: Tree) {}

  /** Returns how many of `bytes` the path takes. The folder must not be gone. */
  moveTo(folder: number): number {
    const { folders, ends } = this;
    const { parent, depth } = this.tree.table;
    while (folders.length <= depth[folder]) {
      folders.push(TOP);
      ends.push(0);
    }

    let shared = folder;
    for (
      ;
      depth[shared] > this.depth || folders[depth[shared]] !== shared;
      shared = parent[shared]
    ) {
      folders[depth[shared]] = shared;
    }

    this.depth = depth[folder];
    for (let level = depth[shared] + 1; level <= this.depth; level++) {
      ends[level] = this.append(folders[level], ends[level - 1]);
    }
    return ends[this.depth];
  }

  /** Returns the new length. */
  private append(folder: number, length: number): number {
    const { batch, at } = this.tree.entryOf(folder);
    const first = nameStart(batch, at);
    const after = batch.nameEnds[at];
    const most = length + 1 + after - first;
    if (most > this.bytes.length) this.bytes = grown(this.bytes, most * 2);

    const { bytes } = this;
    let end = length;
    if (end > 0) bytes[end++] = SLASH;
    for (let position = first; position < after; position++) bytes[end++] = batch.names[position];
    return end;
  }
}
