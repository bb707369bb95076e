/** The one place that answers "is this entry left out, and may it be entered?". */
import {
  type EntryAt,
  Flag,
  hasInodeAt,
  isCountedAt,
  isFolderAt,
  isHiddenAt,
  type Listing,
  nameAt,
  type Position,
  Type,
} from '../../shared/batch';
import type { Batch } from '../../shared/columns';
import { childPath } from '../../shared/paths';
import { hasSameInode } from './identity';
import type { MountMap } from './mounts';
import type { Matcher } from './patterns';

export interface Rules {
  excludeFolders?: Matcher;
  /** For all entries but folders. */
  excludeFiles?: Matcher;
  excludeHidden?: boolean;
  excludeLinks?: boolean;
  crossMounts: boolean;
  /**
   * Sizes will be added up. So pseudo file systems and second views of a folder are left out, and
   * a Windows cloud folder that is partly on this disk is entered. The addon lists only that part.
   */
  isMeasuring?: boolean;
  /** The listings have only names and types, so only the mount table tells a mount. */
  lacksStats?: boolean;
  /** The backend has flagged all that the patterns may match: see `ReadOptions.prefilter`. */
  isPrefiltered?: boolean;
}

/** The folder that a listing belongs to. Its paths are made only when a rule needs them. */
export interface ListedFolder {
  flags: number;
  /** The path that patterns see. */
  path(): string;
  /** The path from the root, where that is another. */
  realPath?(): string;
  /** The folder's own entry, and then those of the folders above it. */
  ancestry(): EntryAt[];
}

/** Whether a classified entry is a folder that a walk goes into. */
export function mayEnter(batch: Batch, at: Position): boolean {
  return isFolderAt(batch, at) && isCountedAt(batch, at);
}

/** Applies the rules to listings, and records the outcome in the entries' flags. */
export class EntryClassifier {
  private readonly matchesAllNames: boolean;

  /** Whoever keeps a classifier for long replaces `mounts` when they change. */
  constructor(
    private readonly rules: Rules,
    public mounts: MountMap,
  ) {
    this.matchesAllNames =
      !rules.isPrefiltered && Boolean(rules.excludeFiles ?? rules.excludeFolders);
  }

  classifyRoot({ batch, start }: Listing): void {
    if (this.rules.isMeasuring && this.mounts.isPseudo('')) batch.flags[start] |= Flag.Pseudo;
  }

  classify(listing: Listing, folder: ListedFolder): void {
    const { batch, start, end } = listing;
    const { excludeHidden, excludeLinks, lacksStats } = this.rules;
    const isPseudo = (folder.flags & Flag.Pseudo) !== 0;
    const checksAll =
      this.matchesAllNames || isPseudo || excludeHidden || excludeLinks || lacksStats;
    let ancestors: EntryAt[] | undefined;

    for (let at = start; at < end; at++) {
      const isFolder = isFolderAt(batch, at);
      if (checksAll || isFolder || batch.flags[at] & (Flag.Mount | Flag.Excluded))
        this.classifyOne(batch, at, folder);
      if (!isFolder || lacksStats || batch.flags[at] & Flag.Mount) continue;

      ancestors ??= this.mounts.mayHaveCycles(batch.devices[at])
        ? ancestorsOnSameMount(folder)
        : [];
      if (isAmong(ancestors, { batch, at })) batch.flags[at] |= Flag.NotCounted | Flag.Repeat;
    }
  }

  /** For the target of a followed link, pass the link's `name`, so that patterns match on that. */
  classifyOne(batch: Batch, at: Position, folder: ListedFolder, name?: string): void {
    const { flags } = batch;
    const isFolder = isFolderAt(batch, at);
    if (isFolder && flags[at] & Flag.Cloud && !(this.rules.isMeasuring && isPartlyLocal(batch, at)))
      flags[at] |= Flag.NotCounted;

    const isExcluded = this.isExcluded(batch, at, folder, name);
    flags[at] &= ~Flag.Excluded;
    if (isExcluded) flags[at] |= Flag.Excluded;
    else if (!this.classifyFirmlinked(batch, at, folder))
      flags[at] |= this.mountFlags(batch, at, folder);

    if ((flags[at] & Flag.Mount) === 0) flags[at] |= folder.flags & Flag.Pseudo;
    if (flags[at] & Flag.Pseudo) {
      flags[at] |= Flag.NotCounted;
      batch.sizes[at] = 0;
      batch.allocated[at] = 0;
    }
  }

  /** True for macOS's data volume and for the targets of firmlinks, whose flags it then sets. */
  private classifyFirmlinked(batch: Batch, at: Position, folder: ListedFolder): boolean {
    const { firmlinks } = this.mounts;
    if (!firmlinks || !this.rules.isMeasuring || !isFolderAt(batch, at)) return false;

    const path = childPath(folder.path(), nameAt(batch, at));
    if (path === firmlinks.dataVolume) batch.flags[at] &= ~Flag.Mount;
    if (firmlinks.repeats.has(path)) batch.flags[at] |= Flag.NotCounted | Flag.Repeat;
    return path === firmlinks.dataVolume || firmlinks.repeats.has(path);
  }

  private isExcluded(batch: Batch, at: Position, folder: ListedFolder, linkName?: string): boolean {
    const { excludeHidden, excludeLinks, excludeFolders, excludeFiles } = this.rules;
    const isLink = batch.types[at] === Type.Symlink;
    if (excludeLinks && isLink) return true;
    if (excludeHidden && linkName === undefined && isHiddenAt(batch, at)) return true;

    const matches = isFolderAt(batch, at) ? excludeFolders : excludeFiles;
    if (!matches || !(this.matchesAllNames || batch.flags[at] & Flag.Excluded)) return false;
    const name = linkName ?? nameAt(batch, at);
    return matches(name, childPath(folder.path(), name));
  }

  private mountFlags(batch: Batch, at: Position, folder: ListedFolder): number {
    const { crossMounts, isMeasuring, lacksStats } = this.rules;
    const isMount = (batch.flags[at] & Flag.Mount) !== 0;
    const needsTable = isFolderAt(batch, at) && (lacksStats || (crossMounts && isMeasuring));
    if (!isMount && !needsTable) return 0;

    const path = childPath(folder.realPath?.() ?? folder.path(), nameAt(batch, at));
    if (isMeasuring && isMount && this.mounts.isPseudo(path)) return Flag.Pseudo;
    if (!crossMounts) return isMount || this.mounts.isPoint(path) ? Flag.NotCounted : 0;
    return isMeasuring && this.mounts.isRepeat(path) ? Flag.NotCounted | Flag.Repeat : 0;
  }
}

const RECALL_ON_OPEN = 0x4_0000;
const RECALL_ON_DATA_ACCESS = 0x40_0000;

/** By its Windows attributes. With RECALL_ON_OPEN, even opening it would start a download. */
export function isPartlyLocal(batch: Batch, at: Position): boolean {
  const attributes = batch.flags[at] & Flag.WindowsAttributes ? batch.modes[at] : 0;
  return (attributes & (RECALL_ON_OPEN | RECALL_ON_DATA_ACCESS)) === RECALL_ON_DATA_ACCESS;
}

/** A bind mount may show a folder below itself, but only once. The mount table deals with that. */
function ancestorsOnSameMount(folder: ListedFolder): EntryAt[] {
  const ancestors = folder.ancestry();
  const mountTop = ancestors.findIndex(({ batch, at }) => batch.flags[at] & Flag.Mount);
  return mountTop < 0 ? ancestors : ancestors.slice(0, mountTop + 1);
}

/** A FUSE or network file system that resolves links can show a folder inside itself, endlessly. */
function isAmong(ancestors: readonly EntryAt[], entry: EntryAt): boolean {
  return hasInodeAt(entry.batch, entry.at) && ancestors.some((one) => hasSameInode(one, entry));
}
