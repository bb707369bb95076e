/** "This frees": the bytes that deleting some surveyed items would give back. */
import { engine } from '../../../native/backends/chosen';
import type { Extent, FileBlocks } from '../../../native/engine/freeing';
import { mountHolding } from '../../../native/engine/mounts';
import { isCountedAt, isFolderAt, mayBeLinkedAt, Type } from '../../../shared/batch';
import type { Frees } from '../../../shared/freeing';
import { absolutePath } from '../../../shared/paths';
import { BlockCounter, type Sharing, sharingOf } from '../../advice/space/extents';
import { filesHeldOpen } from '../../advice/space/open-files';
import type { ReadLimits } from '../../index/scan/read-trees';
import { InodeTable } from '../../index/tree/inode-table';
import { TimeSlicer } from '../../jobs/time-slicer';
import { entriesBottomUp, inChunks, type PlacedEntry, toRequest } from './chunks';
import type { SurveyedItem } from './survey';

const NO_EXTENTS: Extent[] = [];

interface FileSystem {
  sharing: Sharing;
  blocks: BlockCounter;
}

class FreesCounter {
  private allocated = 0;
  /** For each hard-linked file, how many of its names have been seen. */
  private readonly namesSeen = new InodeTable();
  private readonly byDevice = new Map<number, FileSystem>();
  /** The subvolumes of one btrfs have their own device numbers, but share its blocks. */
  private readonly byMount = new Map<string | undefined, FileSystem>();

  constructor(private readonly heldOpen: InodeTable) {}

  get frees(): Frees {
    const bounds = [...this.byMount.values()].map(({ blocks }) => blocks.bounds);
    const sum = (bound: 'atLeast' | 'atMost'): number =>
      Math.min(
        bounds.reduce((bytes, one) => bytes + one[bound], 0),
        this.allocated,
      );
    return { atLeast: sum('atLeast'), atMost: sum('atMost'), allocated: this.allocated };
  }

  needsInspection(entry: PlacedEntry): boolean {
    const { batch, at } = entry;
    const hasBlocks = batch.types[at] === Type.File && batch.allocated[at] > 0;
    return hasBlocks && this.fileSystemOf(entry).sharing === 'ask';
  }

  add(entry: PlacedEntry, inspected: FileBlocks | undefined): void {
    const { batch, at } = entry;
    const allocated = batch.allocated[at];
    const { sharing, blocks } = this.fileSystemOf(entry);

    let names = 1;
    if (mayBeLinkedAt(batch, at)) {
      names = this.namesSeen.get(batch, at) + 1;
      this.namesSeen.exchange(batch, at, names);
    }
    if (names === 1) this.allocated += allocated;

    // A file's blocks come free with its last name.
    if (!isFolderAt(batch, at) && names !== (batch.links[at] || inspected?.links || 1)) return;

    const isUnknown = sharing === 'unknown' || this.heldOpen.get(batch, at) !== 0;
    const extents = this.needsInspection(entry) ? inspected?.extents : NO_EXTENTS;
    blocks.add(allocated, isUnknown ? undefined : extents);
  }

  private fileSystemOf({ batch, at, item, folderPath, parent }: PlacedEntry): FileSystem {
    const known = this.byDevice.get(batch.devices[at]);
    if (known) return known;

    // An item may itself be a mount, so it goes by its own path. An entry in it goes by its folder's.
    const path = parent ? absolutePath(item.rootPath, folderPath) : item.absolute;
    const mount = process.platform === 'linux' ? mountHolding(path.slice(1)) : undefined;
    const fileSystem = this.byMount.get(mount?.device) ?? {
      sharing: sharingOf(mount?.type),
      blocks: new BlockCounter(),
    };
    this.byMount.set(mount?.device, fileSystem);
    this.byDevice.set(batch.devices[at], fileSystem);
    return fileSystem;
  }
}

/**
 * After the deadline no more files are asked about, which widens the range. `stays` names the entries
 * that deleting will not get at.
 */
export async function freesOf(
  items: readonly SurveyedItem[],
  { signal, deadline, stays }: ReadLimits & { stays?(entry: PlacedEntry): boolean } = {},
): Promise<Frees> {
  const { freeing } = engine().backend;
  const counter = new FreesCounter(await filesHeldOpen(items.map((item) => item.absolute)));
  const slicer = new TimeSlicer(signal);

  for (const chunk of inChunks(entriesBottomUp(items))) {
    const counted = chunk.filter(
      (one) => isCountedAt(one.batch, one.at) && !one.batch.errors[one.at] && !stays?.(one),
    );
    const files = deadline?.aborted ? [] : counted.filter((one) => counter.needsInspection(one));
    const results = files.length > 0 ? await freeing.inspectFiles(...toRequest(files)) : [];

    const inspected = new Map(files.map((file, index) => [file, results[index]]));
    for (const entry of counted) counter.add(entry, inspected.get(entry));

    signal?.throwIfAborted();
    if (slicer.shouldPause(chunk.length)) await slicer.pause();
  }
  return counter.frees;
}
