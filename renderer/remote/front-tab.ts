/**
 * Which of the window's tabs is in front. The stores in state/ hold that tab's state alone, so code that
 * has waited for something must not go on while another tab is there.
 */
import type { StoreApi } from 'zustand';
import { DirscopeError } from '../../shared/errors';

export const FIRST_TAB = 'tab 0';

let front = FIRST_TAB;
let switches = 0;
let isSwapping = false;
const waiting = new Map<string, (() => void)[]>();

/** The name by which the service knows it. */
export function frontTab(): string {
  return front;
}

/** `swap` puts that tab's state into the stores. */
export function bringToFront(tab: string, swap: () => void): void {
  front = tab;
  switches++;
  isSwapping = true;
  swap();
  isSwapping = false;

  for (const resume of waiting.get(tab) ?? []) resume();
  waiting.delete(tab);
}

/** Never resolves for a tab that has been closed. */
export async function whenInFront(tab: string): Promise<void> {
  while (tab !== front)
    await new Promise<void>((resume) => waiting.set(tab, [...(waiting.get(tab) ?? []), resume]));
}

export function forgetTab(tab: string): void {
  waiting.delete(tab);
}

/** Returns a test of whether the user has left the tab since this call. */
export function watchTab(): () => boolean {
  const before = switches;
  return () => switches !== before;
}

export function tabLeftError(): Error {
  return new DirscopeError('ECANCELED', 'Another tab is shown.');
}

/** Hears of the changes within a tab, and not of one tab's state taking the place of another's. */
export function subscribeInTab<State>(
  store: Pick<StoreApi<State>, 'subscribe'>,
  listener: (now: State, before: State) => void,
): void {
  store.subscribe((now, before) => isSwapping || listener(now, before));
}
