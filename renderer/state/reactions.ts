/** How one slice of state follows from another. */
import { scrollToPath } from './expansion';
import { reopen } from './navigation';
import { report } from './notices';
import { loadRowsInView, refreshRows, useRows } from './rows';
import { useSelection } from './selection';
import { useSettings } from './settings';
import { useSource } from './source';
import { scrollTo, useViewport } from './viewport';

/** After the rows have been rearranged, the selected one is still in view. */
async function rearrange(): Promise<void> {
  const { cursor } = useSelection.getState();
  scrollTo(0);
  await refreshRows();
  if (cursor) await scrollToPath(cursor).catch(report);
}

export function startReactions(): void {
  useSource.subscribe(({ status }, before) => {
    if (status?.version !== before.status?.version) void refreshRows();
  });

  useViewport.subscribe(({ isPointerOverRows }) => {
    const maySortNow = !isPointerOverRows && useRows.getState().isOutOfOrder;
    void (maySortNow ? refreshRows() : loadRowsInView());
  });

  useSettings.subscribe((now, before) => {
    document.documentElement.dataset.theme = now.theme;

    if (now.exclude !== before.exclude || now.crossMounts !== before.crossMounts) void reopen();
    if (now.sort !== before.sort || now.showHidden !== before.showHidden) void rearrange();
    else if (now.measure !== before.measure) void refreshRows();
  });
}
