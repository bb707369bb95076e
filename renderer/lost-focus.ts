/** Keeps the keyboard's place when the element that has the focus goes away. */
import { mainElement } from './tree/focus';

/** These hold the focus only for a moment, and it should go back from them. */
const TRANSIENT = 'dialog, [role="menu"], .notices';

/** The ancestors are noted with the element, since it has none once it is removed. */
let last: { element: HTMLElement; list: Element | null; region: HTMLElement | null } | undefined;

export function noteFocus({ target }: FocusEvent): void {
  if (!(target instanceof HTMLElement) || target.closest(TRANSIENT)) return;
  last = {
    element: target,
    list: target.closest('.entry-list'),
    region: target.closest('.free-up section, .panel'),
  };
}

/** The list of entries that the user is working in, if any: see parts/entry-list.tsx. */
export function focusedList(): Element | undefined {
  return last?.list?.isConnected ? last.list : undefined;
}

/** If nothing has the focus, gives it to the element that had it, its section or panel, or the view. */
export function recoverFocus(): void {
  const view = document.querySelector<HTMLElement>('.free-up') ?? mainElement();
  const { element, region } = last ?? {};

  for (const candidate of [element, region, view]) {
    if (document.activeElement !== document.body) return;
    if (candidate === region && region?.matches('.free-up section')) region.tabIndex = -1;
    candidate?.focus({ preventScroll: true });
  }
}

/** A ref for a container whose controls come and go. */
export function keepFocus(container: HTMLElement | null): (() => void) | undefined {
  if (!container) return undefined;

  let focused: Element | null = null;
  const noteFocused = (): void => {
    focused = document.activeElement;
  };
  const observer = new MutationObserver(() => {
    if (!focused || focused.isConnected) return;
    focused = null;
    recoverFocus();
  });

  container.addEventListener('focusin', noteFocused);
  observer.observe(container, { childList: true, subtree: true });
  return () => {
    container.removeEventListener('focusin', noteFocused);
    observer.disconnect();
  };
}
