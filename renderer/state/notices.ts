import { create } from 'zustand';
import { codeOf, messageOf } from '../../shared/errors';

const INFO_DURATION_MS = 6000;
const MAX_SHOWN = 3;

export interface Notice {
  message: string;
  /** A problem stays until it is dismissed. */
  kind: 'info' | 'problem';
}

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((one) => one !== notice) }));
}

export function notify(message: string, kind: Notice['kind'] = 'info'): void {
  const notice = { message, kind };
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((one) => one.message !== message), notice].slice(-MAX_SHOWN),
  }));
  if (kind === 'info') setTimeout(() => dismiss(notice), INFO_DURATION_MS);
}

/** Shows an error to the user, unless it only says that a request was cancelled. */
export function report(error: unknown): undefined {
  if (codeOf(error) !== 'ECANCELED') notify(messageOf(error), 'problem');
}
