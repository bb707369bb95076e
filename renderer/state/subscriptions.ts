/** Subscriptions that update one store when another changes. */
import { Throttle } from '../../shared/pacing';
import { subscribeInTab, watchTab } from '../remote/front-tab';
import { forgetAccount } from './account';
import { dropMissingFromBasket, moveBasket } from './basket';
import { reopenWhenIdle } from './catching-up';
import { scrollToPath } from './expansion';
import { showFreeUp, useFreeUp } from './free-up';
import { showFullTreemap } from './full-treemap';
import { moveLostCursor } from './lost-cursor';
import { dismissFailures, report } from './notices';
import { loadRowsInView, refreshRows, useRows } from './rows';
import { updateScanPhase } from './scan-phase';
import { useSearch } from './search';
import { selectOnly, shownSelection, useSelection } from './selection';
import { useSettings } from './settings';
import { localRootPath, useSource } from './source';
import { scrollTo, useViewport } from './viewport';

/** The settings that are sent with the `open` request. */
const OPEN_SETTINGS = [
  'exclude',
  'crossMounts',
  'readFileTable',
  'rememberScans',
  'watchChanges',
] as const;

const BASKET_PACE = { share: 0.05, minWaitMs: 250 };

/** Reloads the rows after a new sort or filter, and scrolls the cursor's row back into view. */
async function reloadAndKeepCursor(): Promise<void> {
  const { cursor } = useSelection.getState();
  const hasLeftTab = watchTab();
  scrollTo(0);
  await refreshRows();
  if (hasLeftTab()) return;

  const hasRow = cursor === undefined || (await scrollToPath(cursor).catch(report));
  if (hasLeftTab()) return;

  await shownSelection().catch(report);
  if (hasRow === false && useSelection.getState().cursor === cursor) {
    const [first] = useSelection.getState().paths;
    useSelection.setState({ cursor: first, anchor: first });
  }
}

export function startSubscriptions(): void {
  const basketCheck = new Throttle(() => dropMissingFromBasket().catch(report), BASKET_PACE);

  subscribeInTab(useSource, ({ source, root }, before) => {
    if (source?.id !== before.source?.id || root !== before.root) showFreeUp(false);
    if (before.source && source?.id !== before.source.id) {
      forgetAccount();
      moveBasket(before.source.rootPath, localRootPath(source), source?.roots);
    }
  });

  subscribeInTab(useSource, ({ status }, before) => {
    updateScanPhase(status, before.status);
    const hasNewTree = status?.treeVersion !== before.status?.treeVersion;
    if (hasNewTree && status?.phase === 'done') basketCheck.request();
    const hasNewPhase = status?.phase !== before.status?.phase;
    if (hasNewPhase || hasNewTree) void refreshRows();
  });

  // The full-window treemap and Free Up each cover the tree, and each leads back to it.
  subscribeInTab(useFreeUp, ({ isOpen }) => isOpen && showFullTreemap(false));
  subscribeInTab(useSource, ({ source }) => source || showFullTreemap(false));

  subscribeInTab(useSearch, ({ query }, before) => {
    if (query === before.query) return;
    dismissFailures();
    showFreeUp(false);
    // A search clears the selection, so that no command acts on a row that it hides.
    selectOnly(query ? undefined : useSelection.getState().cursor);
    void reloadAndKeepCursor();
  });

  subscribeInTab(useRows, (now, before) => {
    if (now.viewKey !== before.viewKey) return;
    moveLostCursor(before.rows, [...now.ancestors, ...now.rows]).catch(report);
  });

  subscribeInTab(useViewport, ({ isPointerOverRows }) => {
    const maySortNow = !isPointerOverRows && useRows.getState().isOutOfOrder;
    void (maySortNow ? refreshRows() : loadRowsInView());
  });

  useSettings.subscribe((now, before) => {
    document.documentElement.dataset.theme = now.theme;

    if (OPEN_SETTINGS.some((name) => now[name] !== before[name])) reopenWhenIdle();
  });

  // A tab that comes to the front may bring its own automatic order, and its rows are in that already.
  subscribeInTab(useSettings, (now, before) => {
    if (now.sort !== before.sort || now.showHidden !== before.showHidden)
      void reloadAndKeepCursor();
    else if (now.measure !== before.measure) void refreshRows();
  });
}
