import { create } from 'zustand';
import { selectOnly } from './selection';

/** Whether the Free Up view covers the tree. */
export const useFreeUp = create<{ isOpen: boolean }>(() => ({ isOpen: false }));

export function showFreeUp(isOpen: boolean): void {
  // Commands must not act on rows that the view hides, or on its own lists once it is closed.
  if (isOpen !== useFreeUp.getState().isOpen) selectOnly(undefined);
  useFreeUp.setState({ isOpen });
}
