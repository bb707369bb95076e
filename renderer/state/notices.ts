import { create, type StoreApi } from 'zustand';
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
  actions?: NoticeAction[];
  /** It tells of a request that failed, which is past once the user has gone on to another place. */
  isFailure?: boolean;
}

/** Watches what a notice is about, and calls `onEnd` when that is over. Returns how to stop watching. */
export type Cause = (onEnd: () => void) => () => void;

export function whileState<State>(store: StoreApi<State>, holds: (state: State) => boolean): Cause {
  return (onEnd) => store.subscribe((state) => holds(state) || onEnd());
}

export const useNotices = create<{ notices: Notice[] }>(() => ({ notices: [] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((one) => one !== notice) }));
}

/** Dismisses the notices with this button, which would by now do something other than they say. */
export function dismissActions(label: string): void {
  useNotices.setState(({ notices }) => ({
    notices: notices.filter((one) => !one.actions?.some((action) => action.label === label)),
  }));
}

export function dismissFailures(): void {
  useNotices
    .getState()
    .notices.filter(({ isFailure }) => isFailure)
    .forEach(dismiss);
}

function show(notice: Notice): void {
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((one) => one.message !== notice.message), notice].slice(-MAX_SHOWN),
  }));
}

function dismissAfter(cause: Cause, notice: Notice): void {
  const stopWatching = cause(() => dismiss(notice));
  const unsubscribe = useNotices.subscribe(({ notices }) => {
    if (notices.includes(notice)) return;
    stopWatching();
    unsubscribe();
  });
}

export function notify(
  message: string,
  kind: Notice['kind'] = 'info',
  action: NoticeAction | NoticeAction[] = [],
  cause?: Cause,
): void {
  const actions = [action].flat();
  const notice = { message, kind, actions };
  show(notice);
  if (cause) dismissAfter(cause, notice);
  if (kind === 'info')
    setTimeout(() => dismiss(notice), actions.length > 0 ? ACTION_DURATION_MS : INFO_DURATION_MS);
}

/** Shows an error to the user, unless it only says that a request was cancelled. */
export function report(error: unknown): undefined {
  if (codeOf(error) !== 'ECANCELED')
    show({ message: messageOf(error), kind: 'problem', isFailure: true });
}
