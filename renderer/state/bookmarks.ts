/** Bookmarks for the paths that make up the user's place. They say which entry each path stood for. */
import { type Bookmark, bookmarkOf, MAX_BOOKMARKS } from '../../shared/bookmarks';
import { service } from '../remote/connection';
import { useRows } from './rows';

/** The two ends of a move reach the index at different times, so a lost entry is sought this long. */
const SEEK_LOST_MS = 10_000;

/** What has become of the bookmarks of one set. */
export interface Changes {
  /** The paths that no longer stand for their entries. */
  left: Set<string>;
  /** The new paths of entries that have moved, or have turned up again. */
  arrived: Set<string>;
}

export class BookmarkSet {
  /** Undefined while the service is being asked for the bookmark. */
  private held = new Map<string, Bookmark | undefined>();
  /** Those whose entries were not found, and since when. */
  private readonly lost = new Map<Bookmark, number>();
  /** Resolves when every path that was given to `hold` has its bookmark, or is known to have none. */
  whenReady: Promise<unknown> = Promise.resolve();

  get all(): Bookmark[] {
    const held = [...this.held.values()].filter((one) => one !== undefined);
    return [...held, ...this.lost.keys()].slice(0, MAX_BOOKMARKS);
  }

  has(path: string): boolean {
    return this.held.has(path);
  }

  /** Holds just these paths. A loaded row gives its own bookmark, so that a click needs no request. */
  hold(paths: Iterable<string>): void {
    const before = this.held;
    this.held = new Map(Array.from(paths, (path) => [path, before.get(path)]));

    const { ancestors, rows, time } = useRows.getState();
    for (const row of [...ancestors, ...rows]) {
      if (row.inode && this.held.has(row.path) && !before.has(row.path))
        this.held.set(row.path, bookmarkOf(row, row.inode, time));
    }

    const unknown = [...this.held.keys()].filter(
      (path) => !this.held.get(path) && !before.has(path),
    );
    if (unknown.length > 0)
      this.whenReady = Promise.all([this.whenReady, this.ask(unknown)]).then();
  }

  /** Takes bookmarks from an earlier run. They count as lost until the service has found them. */
  seek(bookmarks: readonly Bookmark[]): void {
    for (const bookmark of bookmarks) this.lost.set(bookmark, performance.now());
  }

  forgetLost(): void {
    this.lost.clear();
  }

  /** Gives up on what has been lost for long. The time counts from the end of a scan. */
  expire(isMeasuring: boolean): void {
    const now = performance.now();
    for (const [bookmark, since] of this.lost) {
      if (isMeasuring) this.lost.set(bookmark, now);
      else if (now - since > SEEK_LOST_MS) this.lost.delete(bookmark);
    }
  }

  /** Takes the service's answers. Those about bookmarks that have been let go meanwhile are ignored. */
  settle(answers: ReadonlyMap<Bookmark, Bookmark | null>): Changes {
    const left = new Set<string>();
    const arrivals: Bookmark[] = [];

    for (const [before, now] of answers) {
      const isHeld = this.held.get(before.path) === before;
      if (isHeld && now?.path === before.path) {
        this.held.set(now.path, now);
      } else if (isHeld) {
        this.held.delete(before.path);
        left.add(before.path);
        if (now) arrivals.push(now);
        else this.lost.set(before, performance.now());
      } else if (now && this.lost.delete(before)) {
        arrivals.push(now);
      }
    }

    // Only now, since two entries may have swapped names.
    for (const bookmark of arrivals) this.held.set(bookmark.path, bookmark);
    return { left, arrived: new Set(arrivals.map(({ path }) => path)) };
  }

  private async ask(paths: string[]): Promise<void> {
    const asked = paths.slice(0, MAX_BOOKMARKS);
    const bookmarks = await service.bookmarks({ paths: asked }).catch(() => []);

    for (const [index, path] of paths.entries()) {
      if (!this.held.has(path) || this.held.get(path)) continue;
      const bookmark = bookmarks[index];
      if (bookmark) this.held.set(path, bookmark);
      else this.held.delete(path);
    }
  }
}

export const newBookmarks = () => ({
  /** The folder that the window shows, unless that is the source's own root. */
  shown: new BookmarkSet(),
  cursor: new BookmarkSet(),
  expanded: new BookmarkSet(),
  selected: new BookmarkSet(),
});

/** Those of the tab that is in front. */
export const bookmarks = newBookmarks();
