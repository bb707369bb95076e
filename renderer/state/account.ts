/** The account of the whole volume. It can take minutes, so it is measured only on request, and kept. */
import { create } from 'zustand';
import { codeOf, messageOf } from '../../shared/errors';
import type { SpaceAccount } from '../../shared/space';
import { service } from '../remote/connection';
import { showFreeUp } from './free-up';
import { report } from './notices';
import { useRemoval } from './removal';

interface AccountState {
  /** `changeCount` is that of `useRemoval` when the measuring began. `at` is in Unix milliseconds. */
  measured?: { account: SpaceAccount; at: number; changeCount: number };
  /** Set while the volume is being measured. */
  request?: Promise<SpaceAccount>;
  problem?: string;
  /** The user has come for the account, so Free Up scrolls to it. */
  isSought?: boolean;
}

export const useAccount = create<AccountState>(() => ({}));

export async function measureVolume(): Promise<void> {
  const { changeCount } = useRemoval.getState();
  const request = service.space();
  useAccount.setState({ request, problem: undefined });

  const result: AccountState = await request.then(
    (account) => ({ measured: { account, at: Date.now(), changeCount } }),
    (error) => (codeOf(error) === 'ECANCELED' ? {} : { problem: messageOf(error) }),
  );
  if (useAccount.getState().request === request)
    useAccount.setState({ ...result, request: undefined });
}

export function stopMeasuringVolume(): void {
  if (useAccount.getState().request) service.cancelSpaceQuery({ asker: 'account' }).catch(report);
  useAccount.setState({ request: undefined });
}

/** Opens Free Up at the account, and measures it unless the last one still holds. */
export function showAccount(): void {
  const { measured, request } = useAccount.getState();
  showFreeUp(true);
  useAccount.setState({ isSought: true });
  if (!request && measured?.changeCount !== useRemoval.getState().changeCount) void measureVolume();
}

export function forgetAccount(): void {
  useAccount.setState({}, true);
}
