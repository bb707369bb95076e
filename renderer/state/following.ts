/** Has the shown folder, the open rows, the selection and the cursor follow their entries on the disk. */
import type { Bookmark } from '../../shared/bookmarks';
import { Throttle } from '../../shared/pacing';
import { ancestorsOf, isWithin } from '../../shared/paths';
import { service } from '../remote/connection';
import { frontTab, subscribeInTab } from '../remote/front-tab';
import { type BookmarkSet, bookmarks, type Changes } from './bookmarks';
import { expandedPaths, scrollToPath } from './expansion';
import { moveRoot } from './navigation';
import { report } from './notices';
import { changeExpansion } from './rows';
import { currentQuery } from './search';
import { checkSelectionWith, useSelection, whichShow } from './selection';
import { useSource } from './source';

const PACE = { share: 0.03, minWaitMs: 100, maxWaitMs: 10_000 };

let isAdjusting = false;
let running: Promise<void> = Promise.resolve();
let next: Promise<void> | undefined;

/** Changes the selection on the disk's account. After a change by the user, nothing lost comes back. */
export function adjustSelection(changes: Partial<ReturnType<typeof useSelection.getState>>): void {
  isAdjusting = true;
  useSelection.setState(changes);
  isAdjusting = false;
}

async function answersFor(set: BookmarkSet): Promise<Map<Bookmark, Bookmark | null>> {
  await set.whenReady;
  set.expire(useSource.getState().status?.phase === 'measuring');
  const { all } = set;
  const found = all.length > 0 ? await service.follow({ bookmarks: all }) : [];
  return new Map(all.map((bookmark, index) => [bookmark, found[index]]));
}

/** Returns the paths that have been selected, or been given the cursor. */
function followSelection(selected: Changes, cursors: Changes): string[] {
  const { paths, cursor, anchor } = useSelection.getState();
  const staying = [...paths].filter((path) => bookmarks.selected.has(path));
  const [newCursor] = cursors.arrived;

  if (staying.length < paths.size || selected.arrived.size > 0)
    adjustSelection({ paths: new Set([...staying, ...selected.arrived]) });
  if (newCursor !== undefined) {
    const keepsAnchor = anchor !== cursor && anchor !== undefined && staying.includes(anchor);
    adjustSelection({ cursor: newCursor, anchor: keepsAnchor ? anchor : newCursor });
  }
  return [...selected.arrived, ...cursors.arrived];
}

/** Also opens the folders above `toShow`. A folder that has been made again under its name stays open. */
function followExpansion(
  { left, arrived }: Changes,
  moved: ReadonlySet<string>,
  toShow: readonly string[],
): void {
  const { root } = useSource.getState();
  const above = toShow
    .filter((path) => isWithin(path, root))
    .flatMap(ancestorsOf)
    .filter((folder) => folder !== root && isWithin(folder, root));
  const opening = [...new Set([...arrived, ...above])].filter((path) => !expandedPaths.has(path));
  const closing = [...left].filter((path) => moved.has(path) && !arrived.has(path));

  for (const path of closing) expandedPaths.delete(path);
  for (const path of opening) expandedPaths.add(path);
  bookmarks.expanded.hold(expandedPaths);

  if (closing.length > 0) void changeExpansion(closing, false);
  if (opening.length > 0) void changeExpansion(opening, true);
}

/** No command may act on an entry that has moved out of sight, so that is deselected. */
async function showArrivals(arrivals: readonly string[], hasNewCursor: boolean): Promise<void> {
  const { paths, cursor } = useSelection.getState();
  const shown = new Set(await whichShow([...paths]));
  const unseen = new Set(arrivals.filter((path) => paths.has(path) && !shown.has(path)));
  if (unseen.size > 0 && useSelection.getState().paths === paths)
    adjustSelection({ paths: new Set([...paths].filter((path) => !unseen.has(path))) });

  if (hasNewCursor && cursor !== undefined) await scrollToPath(cursor);
}

async function follow(): Promise<void> {
  const sourceId = useSource.getState().source?.id;
  if (sourceId === undefined) return;

  const tab = frontTab();
  const sets = [bookmarks.shown, bookmarks.expanded, bookmarks.selected, bookmarks.cursor];
  const [shown, expanded, selected, cursor] = await Promise.all(sets.map(answersFor));
  if (useSource.getState().source?.id !== sourceId) return;

  const shownChanges = bookmarks.shown.settle(shown);
  const expandedChanges = bookmarks.expanded.settle(expanded);
  const cursorChanges = bookmarks.cursor.settle(cursor);
  const arrivals = followSelection(bookmarks.selected.settle(selected), cursorChanges);

  const { root } = useSource.getState();
  const [newRoot = root] = shownChanges.arrived;
  if (newRoot !== root || (root !== '' && !bookmarks.shown.has(root))) await moveRoot(newRoot);
  if (frontTab() !== tab) return;

  const moved = new Set([...expanded].flatMap(([before, now]) => (now ? before.path : [])));
  const isInTree = !useSelection.getState().isFromList && !currentQuery();
  followExpansion(expandedChanges, moved, isInTree ? arrivals : []);
  if (isInTree && arrivals.length > 0) await showArrivals(arrivals, cursorChanges.arrived.size > 0);
}

/** Resolves when the place agrees with the index as it is now. */
export function followEntries(): Promise<void> {
  next ??= running.then(() => {
    next = undefined;
    running = follow().catch(report);
    return running;
  });
  return next;
}

export function startFollowing(): void {
  const paced = new Throttle(followEntries, PACE);
  checkSelectionWith(followEntries);

  subscribeInTab(useSelection, ({ paths, cursor }, before) => {
    if (paths !== before.paths) bookmarks.selected.hold(paths);
    if (cursor !== before.cursor || !isAdjusting)
      bookmarks.cursor.hold(cursor === undefined ? [] : [cursor]);
    if (isAdjusting) return;

    bookmarks.selected.forgetLost();
    bookmarks.cursor.forgetLost();
  });

  useSource.subscribe(({ source, status }, before) => {
    const hasNewTree = status?.treeVersion !== before.status?.treeVersion;
    if (hasNewTree || source?.id !== before.source?.id) paced.request();
  });
}
