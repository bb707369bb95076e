/** How one slice of state follows from another. */
import { scrollToPath } from './expansion';
import { reopen } from './navigation';
import { report } from './notices';
import { loadRowsInView, refreshRows, useRows } from './rows';
import { updateScanPhase } from './scan-phase';
import { useSearch } from './search';
import { selectOnly, useSelection } from './selection';
import { useSettings } from './settings';
import { useSource } from './source';
import { scrollTo, useViewport } from './viewport';

/** The settings that are sent with the `open` request. */
const OPEN_SETTINGS = ['exclude', 'crossMounts', 'rememberScans', 'watchChanges'] as const;

/** After the rows have been rearranged, the selected one is still in view. */
async function reloadAndKeepCursor(): Promise<void> {
  const { cursor } = useSelection.getState();
  scrollTo(0);
  await refreshRows();
  const hasRow = cursor === undefined || (await scrollToPath(cursor).catch(report));
  if (hasRow === false && useSelection.getState().cursor === cursor) selectOnly(undefined);
}

export function startSubscriptions(): void {
  useSource.subscribe(({ status }, before) => {
    updateScanPhase(status, before.status);
    if (status?.version !== before.status?.version) void refreshRows();
  });

  useSearch.subscribe(({ text }, before) => {
    if (text.trim() === before.text.trim()) return;
    // What was selected may not be among the new rows, and must not be there to act on.
    selectOnly(text.trim() ? undefined : useSelection.getState().cursor);
    void reloadAndKeepCursor();
  });

  useViewport.subscribe(({ isPointerOverRows }) => {
    const maySortNow = !isPointerOverRows && useRows.getState().isOutOfOrder;
    void (maySortNow ? refreshRows() : loadRowsInView());
  });

  useSettings.subscribe((now, before) => {
    document.documentElement.dataset.theme = now.theme;

    if (OPEN_SETTINGS.some((name) => now[name] !== before[name])) void reopen();
    if (now.sort !== before.sort || now.showHidden !== before.showHidden)
      void reloadAndKeepCursor();
    else if (now.measure !== before.measure) void refreshRows();
  });
}
