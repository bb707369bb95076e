/** Moves a tab's state out of the stores when it goes to the background, and back when it is shown. */
import type { StoreApi } from 'zustand';
import { addressRequestsTo } from '../remote/connection';
import { useAccount } from './account';
import { useBasket, useBasketFrees, useListed } from './basket';
import { bookmarks, newBookmarks } from './bookmarks';
import { useDuplicates } from './duplicates';
import { expandedPaths } from './expansion';
import { useFreeUp } from './free-up';
import { useFullTreemap } from './full-treemap';
import { useHistory } from './navigation';
import { useNotices } from './notices';
import { useRemoval } from './removal';
import { useRows } from './rows';
import { updateScanPhase } from './scan-phase';
import { useSearch } from './search';
import { useSelection } from './selection';
import { useSource } from './source';
import { scrollTo, useViewport } from './viewport';

/** A tab's state is the function that puts it into the stores. */
export type TabState = () => void;

/** Takes one part of the front tab's state, or that of a tab with nothing in it. */
type Part = (isBlank: boolean) => TabState;

function partOf<State>(store: StoreApi<State>, keep = (state: State) => state): Part {
  return (isBlank) => {
    const state = isBlank ? store.getInitialState() : keep(store.getState());
    return () => store.setState(state, true);
  };
}

/** A store that holds anything about the open source belongs in this list. */
const PARTS: Part[] = [
  partOf(useSource, (state) => (state.opensAnother ? state : { ...state, opening: undefined })),
  partOf(useHistory),
  partOf(useRows),
  partOf(useSelection),
  partOf(useSearch),
  partOf(useFreeUp),
  partOf(useFullTreemap),
  partOf(useBasket),
  partOf(useBasketFrees),
  partOf(useListed),
  partOf(useDuplicates),
  partOf(useAccount),
  partOf(useRemoval),
  // A notice that would have gone by itself is kept only for its buttons. These come last, since a new source
  // dismisses failures.
  partOf(useNotices, ({ notices }) => ({
    notices: notices.filter(({ kind, actions }) => kind === 'problem' || actions?.length),
  })),
];

export function takeTabState({ isBlank = false } = {}): TabState {
  const parts = PARTS.map((take) => take(isBlank));
  const expanded = isBlank ? [] : [...expandedPaths];
  const held = isBlank ? newBookmarks() : { ...bookmarks };
  const top = isBlank ? 0 : useViewport.getState().top;

  return () => {
    const before = useSource.getState().status;
    for (const put of parts) put();
    expandedPaths.clear();
    for (const path of expanded) expandedPaths.add(path);
    Object.assign(bookmarks, held);
    useViewport.setState({ isPointerOverRows: false });
    scrollTo(top);

    const { source, status } = useSource.getState();
    addressRequestsTo(source?.id);
    updateScanPhase(status, before);
  };
}
