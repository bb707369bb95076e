/** What the window is told about the journal: the record of what was trashed, moved and deleted. */
import type { EntryType } from './batch';
import type { FileCount, RemovalKind } from './freeing';
import type { Request } from './requests';

/** Where an item is now. Only one that is `away` can be put back. */
export type Whereabouts =
  | 'away'
  /** In the system's trash, which has not told where. */
  | 'untraced'
  /** Its drive is not connected. */
  | 'unplugged'
  /** Something other than Dirscope has taken it from where it went. */
  | 'missing'
  /** What is where it was moved to cannot be told from a stranger any more. */
  | 'changed'
  | 'back'
  | 'deleted'
  /** Deleting stopped partway through it. */
  | 'partlyDeleted';

export interface PastItem extends FileCount {
  /** Absolute, as is `to`. */
  path: string;
  /** As in `ReviewItem`. */
  label?: string;
  type: EntryType;
  to?: string;
  whereabouts: Whereabouts;
  /** A move has stopped partway, so some of it is at `path` too. */
  isInBothPlaces?: boolean;
}

/** One confirmed review, with the items that it took. */
export interface PastJob {
  id: string;
  kind: RemovalKind;
  /** Unix milliseconds. */
  startedAt: number;
  /** The absolute path of the folder that was open. */
  root: string;
  total: FileCount;
  /** The largest of `count`. */
  items: PastItem[];
  count: number;
  /** Some item is away, or may be. */
  canPutBack: boolean;
}

export interface PastJobs {
  /** Newest first. */
  jobs: PastJob[];
  hasMore: boolean;
  /** Files of the journal that are damaged, or come from a later release. */
  unreadableCount: number;
}

/** A job that a crash or a kill has cut short. */
export interface InterruptedJob {
  id: string;
  kind: RemovalKind | 'putBack';
  startedAt: number;
  root: string;
  count: number;
  /** How many items are wholly done. */
  doneCount: number;
  planned: FileCount;
  /** What the other items still hold. */
  remaining: FileCount;
  /** The mount point of a drive of the job's that is not connected. Then it is unknown how far it got. */
  unplugged?: string;
  canReverse: boolean;
  /** The review that finishes it, once `root` is open. */
  remainder?: Request<'review'>;
  /** For a Put Back: the request that finishes it. */
  putBackRemainder?: Request<'putBack'>;
}
