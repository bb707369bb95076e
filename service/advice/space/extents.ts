/** Works out which blocks of some files would come free, from where those blocks lie. */
import { type Extent, ExtentKind } from '../../../native/engine/freeing';
import type { FreesRange } from '../../../shared/freeing';

/** Linux file systems that can share blocks between files, and tell when they do. */
const TELLS_OF_SHARING = /^(?:btrfs|xfs|bcachefs|ocfs2)$/;
/** These may keep a deleted file's blocks in a snapshot, a lower layer or a server's own trash. */
const MAY_KEEP_BLOCKS = /^(?:zfs|overlay|nilfs2|nfs4?|cifs|smb3|9p|virtiofs|ceph|fuse|fuse\..*)$/;

/** `never`: no file shares blocks. `ask`: each file must be asked. `unknown`: it does not tell. */
export type Sharing = 'never' | 'ask' | 'unknown';

/** Without a type, as on Windows and macOS, each file is asked. */
export function sharingOf(type: string | undefined): Sharing {
  if (type === undefined || TELLS_OF_SHARING.test(type)) return 'ask';
  return MAY_KEEP_BLOCKS.test(type) ? 'unknown' : 'never';
}

/** The least that a compressed extent takes on disk. */
const SECTOR_BYTES = 4096;

interface Run {
  length: number;
  /** How many extents lie in it. */
  references: number;
}

/** Joins extents that overlap. */
function mergeOverlapping(extents: Extent[]): Run[] {
  const runs: Run[] = [];
  let end = Number.NEGATIVE_INFINITY;

  for (const { start, length } of extents.sort((left, right) => left.start - right.start)) {
    if (start >= end) runs.push({ length: 0, references: 0 });
    const run = runs[runs.length - 1];
    run.length += Math.max(start + length - Math.max(start, end), 0);
    run.references++;
    end = Math.max(end, start + length);
  }
  return runs;
}

const sumOf = (pieces: readonly { length: number }[]): number =>
  pieces.reduce((sum, { length }) => sum + length, 0);

/** Adds up the files of one file system, all of whose names would be deleted. */
export class BlockCounter {
  private certain = 0;
  private uncertain = 0;
  private readonly shared: Extent[] = [];
  private readonly sharedWithoutOffset: Extent[] = [];
  /** By their start: their lengths are not those on the disk, so they cannot be merged. */
  private readonly sharedCompressed = new Map<number, Run>();

  /** Without extents, nothing is known: any of the file's blocks may be shared, or none. */
  add(allocated: number, extents: readonly Extent[] | undefined): void {
    if (!extents) {
      this.uncertain += allocated;
      return;
    }
    if (extents.length === 0) {
      this.certain += allocated;
      return;
    }

    const ofKind = (kind: number): Extent[] => extents.filter((extent) => extent.kind === kind);
    const compressed = ofKind(ExtentKind.Compressed);
    const inline = ofKind(ExtentKind.Uncertain);
    for (const extent of ofKind(ExtentKind.Shared)) this.shared.push(extent);
    this.sharedWithoutOffset.push(...ofKind(ExtentKind.SharedSomewhere));
    for (const { start, length } of ofKind(ExtentKind.SharedCompressed)) {
      const references = (this.sharedCompressed.get(start)?.references ?? 0) + 1;
      this.sharedCompressed.set(start, { length, references });
    }

    // btrfs calls blocks exclusive that one file has twice, so those are merged too.
    const exclusive = sumOf(mergeOverlapping(ofKind(ExtentKind.Exclusive)));
    const unlisted = Math.max(allocated - sumOf(extents), 0);
    const compressedAtLeast = compressed.length * SECTOR_BYTES;

    this.certain += exclusive + compressedAtLeast + (inline.length > 0 ? 0 : unlisted);
    this.uncertain += Math.max(sumOf(compressed) - compressedAtLeast, 0);
    if (inline.length > 0) this.uncertain += sumOf(inline) + unlisted;
  }

  /**
   * Shared blocks that only one of the files has must also belong to something else, and stay.
   * Those that several have come free unless something else has them too, which no call tells.
   */
  get bounds(): FreesRange {
    const runs = [...mergeOverlapping(this.shared), ...this.sharedCompressed.values()];
    const sharedWithin = runs.filter((run) => run.references > 1);
    const maybeSharedWithin = this.sharedWithoutOffset.length > 1 ? this.sharedWithoutOffset : [];
    const perhaps = this.uncertain + sumOf(sharedWithin) + sumOf(maybeSharedWithin);
    return { atLeast: this.certain, atMost: this.certain + perhaps };
  }
}
