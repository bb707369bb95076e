/** How many inotify watches this process may hold, so that half of the user's stay free. */
import {
  systemWatchLimit,
  watchesOfOtherProcesses,
} from '../../../native/backends/node/inotify-limits';

/** Why a folder wants a watch: it is open in a window, it has just been made, or neither. */
export type WatchClaim = 'open' | 'new' | 'other';

/** How many reserves beyond the limit each claim may draw on. */
const RESERVES: Record<WatchClaim, number> = { other: 0, new: 1, open: 2 };
/** The part of the system's limit that one reserve is. */
const RESERVED_SHARE = 1 / 64;

/** All windows of the process draw on one budget. */
export const watchBudget = {
  used: 0,
  /** The most watches for the whole tree. It is 0 until `update` has counted the watches of other programs. */
  limit: 0,
  reserve: Math.floor(systemWatchLimit() * RESERVED_SHARE),

  /** Other programs' watches come out of our half, so a second Dirscope does not take the rest. */
  async update(): Promise<void> {
    const half = Math.floor(systemWatchLimit() / 2);
    this.limit = Math.max(
      half - this.reserve * RESERVES.open - (await watchesOfOtherProcesses()),
      0,
    );
  },

  hasRoom(claim: WatchClaim): boolean {
    return this.used < this.limit + this.reserve * RESERVES[claim];
  },
};
