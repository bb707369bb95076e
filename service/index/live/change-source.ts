import type { ReadResult } from '../../../native/engine/reader';
import type { FolderId } from '../tree/ids';
import type { WatchClaim } from './watch-budget';

export interface ReportedChanges {
  folders: FolderId[];
  /** Events were dropped, so any folder may have changed. */
  hasOverflowed: boolean;
}

/** A system's way of reporting changes: a watch for each folder, or one for the whole tree. */
export interface ChangeSource {
  /** Until this resolves, only a few folders may get a watch. */
  startWatchingAll(): Promise<void>;
  /** Whether reading the folder now would get its changes reported from then on. */
  canWatch(folder: FolderId): boolean;
  /** Whether the read that is about to begin should add a watch. */
  takeWatch(folder: FolderId, claim: WatchClaim): boolean;
  /** Whether every change after this read is sure to be reported. */
  noteRead(folder: FolderId, result: ReadResult): boolean;
  noteRemoved(folder: FolderId): void;
  /** What has changed since the last call. */
  take(): ReportedChanges;
  close(): void;
}
