import { create } from 'zustand';
import { codeOf, messageOf } from '../../shared/errors';

const INFO_DURATION_MS = 6000;
/** A notice with a button stays longer, so that there is time to decide. */
const ACTION_DURATION_MS = 15_000;
const MAX_SHOWN = 3;

export interface NoticeAction {
  label: string;
  run(): Promise<void>;
}

export interface Notice {
  message: string;
  /** A problem stays until it is dismissed. */
  kind: 'info' | 'problem';
  action?: NoticeAction;
}

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((one) => one !== notice) }));
}

/** Dismisses the notices with this button, which would by now do something other than they say. */
export function dismissActions(label: string): void {
  useNotices.setState(({ notices }) => ({
    notices: notices.filter((one) => one.action?.label !== label),
  }));
}

export function notify(
  message: string,
  kind: Notice['kind'] = 'info',
  action?: NoticeAction,
): void {
  const notice = { message, kind, action };
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((one) => one.message !== message), notice].slice(-MAX_SHOWN),
  }));
  if (kind === 'info')
    setTimeout(() => dismiss(notice), action ? ACTION_DURATION_MS : INFO_DURATION_MS);
}

/** Shows an error to the user, unless it only says that a request was cancelled. */
export function report(error: unknown): undefined {
  if (codeOf(error) !== 'ECANCELED') notify(messageOf(error), 'problem');
}
