/** Which equal files have their data in common already, and what removing the others would free. */
import { engine } from '../../../native/backends/chosen';
import {
  type Extent,
  ExtentKind,
  type FileBlocks,
  toKnownEntry,
} from '../../../native/engine/freeing';
import { mountHolding } from '../../../native/engine/mounts';
import { isFolderAt, Type } from '../../../shared/batch';
import type { FreesRange } from '../../../shared/freeing';
import { encodeName } from '../../../shared/names';
import { absolutePath } from '../../../shared/paths';
import { BlockCounter, type Sharing, sharingOf } from '../space/extents';
import { entriesOf, type FrozenEntry, folderOf, numberOf } from './frozen-tree';
import type { DistinctFile } from './hasher';

const NO_EXTENTS: Extent[] = [];

/** Where a file's blocks lie, if all of them are shared. Extents that touch are joined. */
function sharedLayoutOf({ extents }: FileBlocks): string | undefined {
  const isPlaced = ({ kind }: Extent): boolean =>
    kind === ExtentKind.Shared || kind === ExtentKind.SharedCompressed;
  if (extents.length === 0 || !extents.every(isPlaced)) return undefined;

  const gaps = extents.filter(({ start }, index) => {
    const previous = extents[index - 1];
    return !previous || start !== previous.start + previous.length;
  });
  return gaps.map(({ start }) => start).join();
}

export class Storage {
  /** By entry number, and 0 where unknown. The names of one file have the same. */
  private readonly fileIds: Uint32Array;
  /** By entry number. Files that share all their blocks have the same, and so do folders of such. */
  readonly ids: Uint32Array;
  /** By file id, on file systems where each file has to be asked. */
  private readonly blocks = new Map<number, FileBlocks>();
  private readonly sharingByDevice = new Map<number, Sharing>();
  /** The ids of files that the search has reached by more than one path. */
  private readonly aliased = new Set<number>();
  private lastId = 0;

  constructor(
    private readonly rootPath: string,
    entryCount: number,
  ) {
    this.fileIds = new Uint32Array(entryCount);
    this.ids = new Uint32Array(entryCount);
  }

  /** Takes sets of equal files. */
  async add(sets: readonly DistinctFile[][]): Promise<void> {
    const inspected = await this.inspect(sets.filter((files) => files.length > 1).flat());

    for (const files of sets) {
      let byLayout: Map<string, number> | undefined;
      for (const file of files) {
        const fileId = ++this.lastId;
        const blocks = inspected.get(file);
        const layout = blocks && sharedLayoutOf(blocks);
        const id = (layout && byLayout?.get(layout)) || fileId;
        if (file.names.length > 1) this.aliased.add(id);
        if (blocks) this.blocks.set(fileId, blocks);
        if (layout) byLayout = (byLayout ?? new Map()).set(layout, id);

        for (const name of file.names) {
          this.fileIds[numberOf(name)] = fileId;
          this.ids[numberOf(name)] = id;
        }
      }
    }
  }

  idOf(entry: FrozenEntry): number {
    return this.ids[numberOf(entry)];
  }

  /** Whether a file has a hard link beyond these entries, so that removing them frees nothing. */
  isLinkedElsewhere(entry: FrozenEntry, among: readonly FrozenEntry[]): boolean {
    const links = this.linksOf(entry);
    const fileId = this.fileIds[numberOf(entry)];
    return (
      links > 1 && among.filter((one) => this.fileIds[numberOf(one)] === fileId).length < links
    );
  }

  /** What deleting the copies would free, while the keeper stays. */
  freedBy(copies: readonly FrozenEntry[], keeper: FrozenEntry): FreesRange {
    if (copies.every((copy) => this.isPlainFile(copy))) {
      const bytes = copies.reduce((sum, { parent, at }) => sum + parent.batch.allocated[at], 0);
      return { atLeast: bytes, atMost: bytes };
    }

    const kept = new Set<number>();
    for (const entry of entriesOf(keeper)) if (!folderOf(entry)) kept.add(this.idOf(entry));

    const counter = new BlockCounter();
    const namesSeen = new Map<number, number>();
    for (const copy of copies) {
      if (this.idOf(copy) === this.idOf(keeper)) continue;

      for (const entry of entriesOf(copy)) {
        const { at, parent } = entry;
        const { batch } = parent;
        const fileId = this.fileIds[numberOf(entry)];
        if (fileId !== 0) {
          // A file's blocks come free with its last name.
          namesSeen.set(fileId, (namesSeen.get(fileId) ?? 0) + 1);
          if (kept.has(this.idOf(entry)) || namesSeen.get(fileId) !== this.linksOf(entry)) continue;
        }
        counter.add(batch.allocated[at], this.extentsOf(entry));
      }
    }
    return counter.bounds;
  }

  /** The usual case: it has one name, on a file system that shares no blocks. */
  private isPlainFile(entry: FrozenEntry): boolean {
    const hasOneName = this.linksOf(entry) === 1 && !this.aliased.has(this.idOf(entry));
    return hasOneName && !folderOf(entry) && this.sharingAt(entry) === 'never';
  }

  private linksOf(entry: FrozenEntry): number {
    const { at, parent } = entry;
    const { batch } = parent;
    if (isFolderAt(batch, at)) return 1;
    return batch.links[at] || this.blocks.get(this.fileIds[numberOf(entry)])?.links || 1;
  }

  /** Nothing where any of its blocks may be shared, or none. */
  private extentsOf(entry: FrozenEntry): Extent[] | undefined {
    const sharing = this.sharingAt(entry);
    if (sharing === 'unknown') return undefined;

    const isAsked = sharing === 'ask' && entry.parent.batch.types[entry.at] === Type.File;
    return isAsked ? this.blocks.get(this.fileIds[numberOf(entry)])?.extents : NO_EXTENTS;
  }

  private sharingAt({ parent, at }: FrozenEntry): Sharing {
    const device = parent.batch.devices[at];
    let sharing = this.sharingByDevice.get(device);
    if (sharing) return sharing;

    const path = absolutePath(this.rootPath, parent.path);
    sharing = sharingOf(
      process.platform === 'linux' ? mountHolding(path.slice(1))?.type : undefined,
    );
    this.sharingByDevice.set(device, sharing);
    return sharing;
  }

  private async inspect(all: DistinctFile[]): Promise<Map<DistinctFile, FileBlocks | undefined>> {
    const files = all.filter(({ names }) => this.sharingAt(names[0]) === 'ask');
    const folders = files.map(({ names: [{ parent, at }] }) => ({
      path: encodeName(parent.path),
      entries: [toKnownEntry({ batch: parent.batch, at })],
    }));

    const { inspectFiles } = engine().backend.freeing;
    const results = files.length > 0 ? await inspectFiles(encodeName(this.rootPath), folders) : [];
    return new Map(files.map((file, index) => [file, results[index]]));
  }
}

export function canShareBlocks(rootPath: string): boolean {
  const type = mountHolding(rootPath.slice(1))?.type;
  return engine().backend.contents.share !== undefined && (type === 'btrfs' || type === 'xfs');
}
