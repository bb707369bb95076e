import { ancestorsOf, isWithin, namesIn } from '../../shared/paths';
import { service } from '../remote/connection';
import { notify, report } from './notices';
import { refreshRows } from './rows';
import { currentQuery, setSearch } from './search';
import { selectOnly, useSelection } from './selection';
import { currentView, useSource } from './source';
import { scrollToRow } from './viewport';

/** The service has its own copy. This one is for telling a new service what was open. */
export const expandedPaths = new Set<string>();

export async function setExpanded(paths: string[], expanded: boolean): Promise<void> {
  for (const path of paths) expandedPaths[expanded ? 'add' : 'delete'](path);

  // A selection that can no longer be seen must not be there to act on.
  const [folder] = paths;
  const isHiddenNow = (path: string): boolean => path !== folder && isWithin(path, folder);
  if (!expanded && [...useSelection.getState().paths].some(isHiddenNow)) selectOnly(folder);

  // A folder that has been read is open at once, so its rows are asked for without waiting.
  const opening = service.setExpanded({ paths, expanded }).catch(report);
  await Promise.all([opening, paths.length === 1 && refreshRows()]);
  await refreshRows();
}

/** Scrolls to the entry's row. False if it has none. */
export async function scrollToPath(path: string): Promise<boolean> {
  const view = currentView();
  const index = await service.locate({ view, path });
  const level = view.search ? 0 : namesIn(path).length - namesIn(view.root).length;
  if (index >= 0) scrollToRow(index, { level, center: true });
  return index >= 0;
}

/** Opens the way to an entry, scrolls to it and selects it. */
export async function reveal(path: string): Promise<void> {
  const { root } = useSource.getState();
  if (currentQuery()) setSearch('');
  const folders = ancestorsOf(path).filter((folder) => folder !== root && isWithin(folder, root));
  await setExpanded(folders, true);

  selectOnly(path);
  if (await scrollToPath(path).catch(report)) return;
  selectOnly(undefined);
  notify(
    currentView().showHidden
      ? 'That entry is no longer there.'
      : 'That entry is hidden. Show hidden files to see it.',
  );
}
