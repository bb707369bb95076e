/** The results of the service's queries, for the panels, the treemap and the dialogs. */
import type { EntryType } from './batch';
import type { Bytes, Entry } from './entry';
import type { Kind } from './kinds';
import type { Unaccounted } from './space';

/** Some entries, and their bytes with each hard-linked file counted once. */
export interface Sum extends Bytes {
  count: number;
}

export const BREAKDOWNS = ['kind', 'extension', 'age'] as const;
export type Breakdown = (typeof BREAKDOWNS)[number];

export interface BreakdownGroup extends Sum {
  label: string;
  /** The search that finds exactly these files. */
  query: string;
  kind?: Kind;
  /** For a group of one age: see shared/ages.ts. */
  band?: number;
  /** How many of its files are hard links whose bytes another group has. */
  countedElsewhere: number;
  /** Only for the group of all that is no regular file. Its `count` is of links and special files. */
  folders?: number;
}

/** In square pixels. Beyond this area, a treemap's tiles get larger, not more. */
export const MAX_TREEMAP_AREA = 2_000_000;

/** One rectangle of the treemap. */
export interface Tile {
  /**
   * Empty for a remainder tile, which stands for a folder's entries that are too small for a tile
   * each.
   */
  name: string;
  bytes: number;
  isFolder?: boolean;
  /** During a search: it is no match, holds none, and lies in none. */
  isDimmed?: boolean;
  /** Its bytes are still being measured, or part of it is unreadable. */
  isLowerBound?: boolean;
  /** For a folder or a remainder tile, the kind of its largest file. */
  kind: Kind;
  /**
   * A file's time, a folder's last change, or the latest of a remainder tile's entries. It is absent
   * if it is unknown, as while a folder is being measured.
   */
  lastChange?: number;
  /** For a remainder tile: how many entries it stands for. */
  count?: number;
  /** For a folder or a remainder tile: nearly all of it is one file. */
  isOneFile?: boolean;
  children?: Tile[];
  /** Set for the tile of a volume's used space that the scan could not see. It has no name. */
  unaccounted?: Unaccounted;
  /** For the top tile: the paths of folders that would have tiles if they counted, such as mounts. */
  leftOut?: string[];
}

/** Only a list of net changes has `moved`. The path and the bytes are then those of what arrived. */
export type ChangeKind =
  'grew' | 'shrank' | 'appeared' | 'vanished' | 'moved' | 'unchanged' | 'unknown';

export interface Change extends Bytes {
  path: string;
  name: string;
  type: EntryType;
  modified: number | null;
  files?: number;
  folders?: number;
  change: ChangeKind;
  /** Null when unknown. */
  sizeChange: number | null;
  allocatedChange: number | null;
  /** The same, without what has moved and without hard links to files that have another name. */
  netSizeChange: number | null;
  netAllocatedChange: number | null;
  /** Where most of its moved bytes were, or are now. */
  movedFrom?: string;
  movedTo?: string;
  /** Set when this is the sum of several small changes within a folder: how many there are. */
  parts?: number;
}

/** Whether all that has appeared is hard links to files that have another name too. */
export function isOnlyNewHardLinks({ change, size, netSizeChange, movedFrom }: Change): boolean {
  return change === 'appeared' && size > 0 && netSizeChange === 0 && movedFrom === undefined;
}

export interface Changes {
  /** The net change, leaving out what is unknown. */
  root: Change;
  /** Largest first, and the unknown last. */
  changes: Change[];
  /** How many lines there are, with those that the count has cut off. */
  total: number;
}

export interface Details {
  entry: Entry;
  created: number | null;
  mode?: number;
  windowsAttributes?: number;
  inode?: string;
  /** For an entry directly in a trash: the absolute path that it had. */
  origin?: string;
}

/** What is selected. An entry inside a selected folder is not counted again. */
export interface Selected extends Sum {
  /** The selected entries, and all below them. */
  items: number;
  isLowerBound: boolean;
}
