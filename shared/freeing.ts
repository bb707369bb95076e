/** What the window, the command and the service say to each other about freeing space. */
import type { EntryType } from './batch';
import type { Bytes } from './entry';
import type { Problem } from './errors';
import type { Formats } from './format';

/** The bytes that deleting some entries for good would free. */
export interface FreesRange {
  atLeast: number;
  atMost: number;
}

export interface Frees extends FreesRange {
  /** What they take on disk, with each hard-linked file counted once. */
  allocated: number;
}

/** "5.0 MB", "up to 5.0 MB" or "1.2 MB to 5.0 MB". */
export function describeFrees({ atLeast, atMost }: FreesRange, formats: Formats): string {
  const [least, most] = [formats.bytes(atLeast), formats.bytes(atMost)];
  if (least === most) return most;
  return atLeast === 0 ? `up to ${most}` : `${least} to ${most}`;
}

/** What Free Up lists as a large old file. */
export const OLD_FILES = { minBytes: 50_000_000, minAgeMs: 365 * 86_400_000 };

export const REMOVAL_KINDS = ['trash', 'delete', 'emptyTrash', 'move'] as const;
export type RemovalKind = (typeof REMOVAL_KINDS)[number];

export function isForGood(kind: RemovalKind | 'putBack'): boolean {
  return kind === 'delete' || kind === 'emptyTrash';
}

/** Why an item cannot be removed in the way that was asked for. */
export interface Obstacle {
  message: string;
  /** It cannot go to the trash, but could be deleted for good. */
  canDelete?: boolean;
  /** It does not fit at a move's destination, where it would take so many bytes. */
  needs?: number;
}

/** Some entries within an item: how many, and the names of the first few. */
export interface Sample {
  count: number;
  names: string[];
}

export interface FileCount extends Bytes {
  files: number;
}

export interface ReviewItem extends Bytes {
  /** Absolute. */
  path: string;
  /** For a cache or a build folder, whose name says little: what it is, such as "Firefox’s cache". */
  label?: string;
  type: EntryType;
  files: number;
  folders: number;
  /** The names of the largest few entries directly in it. */
  largest: string[];
  /** When a file in it was last written to, in Unix milliseconds. Without files, its own time. */
  lastChange: number | null;
  /** For a folder that a search has found: its files that the search does not match. */
  unmatched?: Sample;
  /** Its entries that the scan excludes. They go too. */
  excluded?: Sample;
  /** Its entries that permissions will keep from being deleted. */
  denied?: Sample;
  /** Part of it is unreadable. */
  isLowerBound: boolean;
  /** It is not as the window showed it, or as it was when the user was last asked. */
  hasChanged: boolean;
  /** The absolute paths of its files that have been written to between two confirmations. */
  beingWritten: string[];
  /** For an entry of the trash: the path that it was trashed from, where that is recorded. */
  origin?: string;
  /** For a duplicate: the absolute path of the copy that stays. */
  keeper?: string;
  /** Why removing it is likely to be a mistake, in one sentence or several. */
  warning?: string;
  /** For a move: what will not be as it was, with a sentence for each. No content is lost to these. */
  losses?: string[];
  obstacle?: Obstacle;
}

/** Where a move takes its items. */
export interface ReviewDestination {
  /** Absolute. */
  path: string;
  /** Absent if the folder cannot be used. */
  free?: number;
  /** How many of the items are copied there. The others are only renamed. */
  copiedCount: number;
  /** The bytes that those copies take. */
  needs: number;
  leavesLink: boolean;
}

/** What the user is asked to confirm, as it has just been measured. */
export interface Review {
  id: number;
  kind: RemovalKind;
  /** As many as can be selected. Those with a warning, an obstacle or a change come first. */
  items: ReviewItem[];
  count: number;
  /** How many have no obstacle. `frees` is of these. */
  removableCount: number;
  /** How many cannot go to the trash, but could be deleted for good. */
  deletableCount: number;
  frees: Frees;
  destination?: ReviewDestination;
  /** A warning about the items as a whole. */
  warning?: string;
  /** The user has confirmed already, and is asked again because something has changed. */
  isRepeated?: boolean;
}

export interface RemovalOutcome {
  kind: RemovalKind;
  /** Its id in the journal. */
  job: string;
  /** How many of the items are gone whole. */
  removedCount: number;
  /** How many entries had their turn. */
  entryCount: number;
  /** The files that went, also from items that are only partly gone. */
  removed: FileCount;
  /** The files that the confirmed items still hold. */
  remaining: FileCount;
  /**
   * How much the free space of the items' volumes has grown, which can be less than `removed`. Absent
   * after trashing, after a move that stayed on its volume, and where a volume does not tell.
   */
  freed?: number;
  /** For a move: the absolute path of the folder that the items went to. */
  destination?: string;
  /** With absolute paths. The first thousand of `failureCount`. */
  failures: Problem[];
  failureCount: number;
  wasCancelled: boolean;
  canUndo: boolean;
  /** How many could not go to the trash, but could be deleted for good. */
  deletableCount: number;
  /** Why the journal could not be written. The job is then remembered only until the app closes. */
  journalProblem?: string;
}

/** A volume's own records grow and shrink too, so this much of a shortfall is not worth a word. */
const FREED_TOLERANCE = { share: 0.1, bytes: 2 ** 20 };

/** What a removal has done for the free space, in a sentence or two. Empty if it took nothing. */
export function describeFreed(outcome: RemovalOutcome, { bytes }: Formats): string {
  const { kind, removed, freed } = outcome;
  if (removed.allocated === 0) return '';
  if (kind === 'trash') return 'The trash still holds that space.';
  if (freed === undefined) return kind === 'move' ? '' : 'Its drive does not tell what that freed.';

  const shortfall = removed.allocated - freed;
  if (shortfall <= Math.max(removed.allocated * FREED_TOLERANCE.share, FREED_TOLERANCE.bytes))
    return freed > 0 ? `That freed ${bytes(freed)}.` : '';

  const [soFar, rest] = freed > 0 ? [bytes(freed), 'The rest'] : ['Nothing', 'The space'];
  return `${soFar} has come free so far. ${rest} is shared, still in use, or freed later.`;
}

export interface RemovalProgress {
  phase: 'measuring' | 'comparing' | 'copying' | 'removing';
  /** Entries. For comparing and copying, bytes, and for trashing, renaming and putting back, whole items. */
  done: number;
  /** For copying: how many of the bytes have also been compared with their originals. */
  checked?: number;
  total?: number;
}

export interface Restored {
  /** Absolute paths. */
  restored: string[];
  failures: Problem[];
  wasCancelled?: boolean;
}

export interface TrashSummary {
  count: number;
  frees: Frees;
  /** With absolute paths. */
  problems: Problem[];
}
