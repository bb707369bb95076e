/** How many inotify watches this process may hold, so that half of the user's stay free. */
import { systemWatchLimit, watchesOfOtherProcesses } from '../../native/inotify-limits';

/** The part of the system's limit that is kept for folders that are open in a window. */
const RESERVED_SHARE = 1 / 64;

/** All windows of the process draw on one budget. */
export const watchBudget = {
  used: 0,
  /** The most watches for the whole tree. It is 0 until `update` has counted the watches of other programs. */
  limit: 0,
  /** Extra watches beyond `limit`, which only open folders may use. */
  reserve: Math.floor(systemWatchLimit() * RESERVED_SHARE),

  /** Other programs' watches come out of our half, so a second Dirscope does not take the rest. */
  async update(): Promise<void> {
    const half = Math.floor(systemWatchLimit() / 2);
    this.limit = Math.max(half - this.reserve - (await watchesOfOtherProcesses()), 0);
  },

  hasRoom(isForOpenFolder: boolean): boolean {
    return this.used < this.limit + (isForOpenFolder ? this.reserve : 0);
  },
};
