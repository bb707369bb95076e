import { ancestorsOf, isWithin, namesIn } from '../../shared/paths';
import { service } from '../remote/connection';
import { watchTab } from '../remote/front-tab';
import { bookmarks } from './bookmarks';
import { showFreeUp } from './free-up';
import { notify, report } from './notices';
import { changeExpansion, refreshRows } from './rows';
import { currentQuery, setSearch } from './search';
import { selectOnly, shownSelection, useSelection } from './selection';
import { currentView, useSource } from './source';
import { scrollToRow } from './viewport';

/** A copy of the service's expanded paths, for restoring them after it restarts. */
export const expandedPaths = new Set<string>();

/** Replaces the copy, when the service has been given other paths. */
export function resetExpandedPaths(paths: readonly string[] = []): void {
  expandedPaths.clear();
  for (const path of paths) expandedPaths.add(path);
  bookmarks.expanded.forgetLost();
  bookmarks.expanded.hold([]);
  bookmarks.expanded.hold(expandedPaths);
}

export async function setExpanded(paths: string[], expanded: boolean): Promise<void> {
  for (const path of paths) expandedPaths[expanded ? 'add' : 'delete'](path);
  bookmarks.expanded.hold(expandedPaths);

  // Collapsing selects the folder instead of its hidden entries, so no command acts on those.
  const [folder] = paths;
  const isHiddenNow = (path: string): boolean => path !== folder && isWithin(path, folder);
  if (!expanded && [...useSelection.getState().paths].some(isHiddenNow)) selectOnly(folder);

  await changeExpansion(paths, expanded);
}

export async function expandToLevel(level: number): Promise<void> {
  showFreeUp(false);
  setSearch('');
  const { paths, isComplete } = await service.expandToLevel({
    root: useSource.getState().root,
    level,
  });
  resetExpandedPaths(paths);

  if (!isComplete) notify('There are too many folders to expand that far.');
  await refreshRows();
  await shownSelection();
}

/** Scrolls to the entry's row. False if it has none. */
export async function scrollToPath(path: string): Promise<boolean> {
  const view = currentView();
  const index = await service.locate({ view, path });
  const level = view.search ? 0 : namesIn(path).length - namesIn(view.root).length;
  if (index >= 0) scrollToRow(index, { level, center: true });
  return index >= 0;
}

/** Expands an entry's ancestors, scrolls to it and selects it. */
export async function reveal(path: string, { keepsSelection = false } = {}): Promise<void> {
  const { root } = useSource.getState();
  showFreeUp(false);
  if (currentQuery()) setSearch('');
  const folders = ancestorsOf(path).filter((folder) => folder !== root && isWithin(folder, root));
  const hasLeftTab = watchTab();
  await setExpanded(folders, true);
  if (hasLeftTab()) return;

  if (!keepsSelection) selectOnly(path);
  if ((await scrollToPath(path).catch(report)) || keepsSelection || hasLeftTab()) return;
  selectOnly(undefined);
  notify(
    currentView().showHidden
      ? 'That entry is no longer there.'
      : 'That entry is hidden. Show hidden files to see it.',
  );
}
