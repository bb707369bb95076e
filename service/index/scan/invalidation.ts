/** The reasons for invalidating a folder, and the hooks through which live updates follow reads. */
import type { ReadResult } from '../../../native/engine/reader';
import type { Listing } from '../../../shared/batch';
import type { FolderId } from '../tree/ids';

/** Why a folder's listing may not be true. */
export type Reason =
  /** Someone waits to see it. Only a folder that is unread or being measured needs a read. */
  | 'opened'
  /** All below it is measured again, and shown as old until then. */
  | 'refresh'
  /** The app has changed it, and waits for the new listing. */
  | 'edited'
  /** A watch, or its parent's new listing, suggests that it has changed. */
  | 'changed'
  /** It has changed, but its read has to wait. It is shown as old until a new read of it. */
  | 'deferred'
  /** There is no sign of a change, but one might have gone unreported. */
  | 'recheck';

/** Whoever follows the disk after the first scan: see service/live. */
export interface ReadObserver {
  /** Whether the read that is about to begin should put a watch on the folder. */
  takeWatch(folder: FolderId): boolean;
  /** Called for every result, also one that is dropped. */
  noteRead(folder: FolderId, result: ReadResult): void;
  /** A folder has a new listing, or with an empty one is being removed. */
  noteListing(folder: FolderId, before: Listing, after: Listing): void;
  noteRemoved(folder: FolderId): void;
  /** These subfolders differ in their parent's new listing. The observer invalidates them at its own pace. */
  noteChanged(folders: FolderId[]): void;
}
