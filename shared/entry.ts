/** Entries as the window and the command see them. One is made only when someone looks at it. */
import type { EntryType } from './batch';
import type { Branded } from './brand';
import { type Cause, errorNumber, isDenied } from './errors';
import type { Unaccounted } from './space';

export const MEASURES = ['allocated', 'size'] as const;
export type Measure = (typeof MEASURES)[number];

export const MEASURE_LABELS: Record<Measure, string> = {
  allocated: 'Size on disk',
  size: 'Apparent size',
};

export type Bytes = Record<Measure, number>;

export const SORT_COLUMNS = ['name', 'size', 'change', 'items', 'modified'] as const;
export type SortColumn = (typeof SORT_COLUMNS)[number];

export interface Sort {
  column: SortColumn;
  descending: boolean;
}

export interface ScanRules {
  exclude: string[];
  crossMounts: boolean;
  /** Lists each folder even where a drive's file table could be read. */
  alwaysWalk?: boolean;
}

export const TYPE_WORDS: Record<EntryType, string> = {
  directory: 'folder',
  file: 'file',
  symlink: 'link',
  other: 'special file',
};

/** Why an entry is left out of its parent's total. */
export type LeftOut = 'excluded' | 'pseudo' | 'cloud' | 'mount' | 'repeat';

export const LEFT_OUT_WORDS: Record<LeftOut, string> = {
  excluded: 'excluded',
  pseudo: 'pseudo file system, not measured',
  cloud: 'in the cloud, not counted',
  mount: 'mount, not counted',
  repeat: 'counted under another path',
};

export const METADATA_WORDS = 'NTFS metadata';

/**
 * How far a total can be trusted. `growing` is a lower bound, `old` comes from an earlier read
 * that is being replaced, and `unmeasured` means that there is no number at all.
 */
export type Progress = 'final' | 'growing' | 'old' | 'unmeasured';

export interface Entry {
  /** From the root of the source: see shared/paths.ts. */
  path: string;
  name: string;
  type: EntryType;
  size: number;
  allocated: number;
  /** Unix milliseconds. */
  modified: number | null;
  progress: Progress;
  /** For a measured folder. */
  files?: number;
  folders?: number;
  /**
   * For a folder, once all of it has been read: the newest time of any file within it, or its own
   * if it has none. Like the totals, it misses what is unreadable or left out. Null if unknown.
   */
  lastChange?: number | null;
  /** For a link. */
  target?: string;
  /** For a file with more than one name. */
  links?: number;
  isMount?: boolean;
  isHidden?: boolean;
  /** For the folder that the system keeps its trash in. */
  isTrash?: boolean;
  /** For one of NTFS's own files, such as $MFT. */
  isMetadata?: boolean;
  leftOut?: LeftOut;
  /** Why this entry itself could not be read. */
  error?: Cause;
  /** Something that counts could not be read, so the total is a lower bound. */
  hasUnreadable?: boolean;
  isStalled?: boolean;
}

/** A row's index among all rows of a view, from 0. */
export type RowIndex = Branded<'row'>;

export interface Row extends Entry {
  /** 0 for the root of the view. */
  level: number;
  /** The row's place among its siblings, from 1. `siblings` is how many there are. */
  position: number;
  siblings: number;
  /**
   * The entry's fraction of its parent's total, from 0 to 1. For a root with `unaccounted`, and for
   * its own entries, a fraction of size on disk is of that total and those bytes together.
   */
  share: number;
  /** Set for a folder that can be expanded. */
  isExpanded?: boolean;
  isLoading?: boolean;
  isEmpty?: boolean;
  /** In the window's rows: the device and the inode, as `device:inode`. */
  inode?: string;
  /** A match of a search, shown outside its folder. */
  isResult?: boolean;
  /** In the window's rows, for a root that is a whole volume: what its total lacks. */
  unaccounted?: Unaccounted;
  /** For a folder that can be rebuilt: what it is. */
  rebuildable?: string;
  /** For an entry directly in a trash: the absolute path that it had. */
  origin?: string;
  /** The growth since the baseline, the earlier scan that this one is compared with. */
  change?: (Bytes & { isNew?: boolean }) | 'unknown' | 'pending';
}

export function isLowerBound(entry: Entry): boolean {
  return entry.progress === 'growing' || entry.hasUnreadable === true;
}

/** Whether the user lacks the permission to read it. */
export function isRefused({ error }: Pick<Entry, 'error'>): boolean {
  return error !== undefined && isDenied(errorNumber(error.code));
}

export function itemsOf(entry: Entry): number | undefined {
  return entry.files === undefined ? undefined : entry.files + (entry.folders ?? 0);
}

/** The date to show for an entry: a folder's last change once that is measured, or else its own. */
export function shownDateOf({ lastChange, modified }: Entry): number | null {
  return lastChange === undefined ? modified : lastChange;
}
