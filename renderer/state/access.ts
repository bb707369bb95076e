/** Reaching further than one folder of the user's own: several at once, a server, or as an administrator. */
import type { Problem } from '../../shared/errors';
import { isMac } from '../desktop';
import { showDialog } from './dialog';
import { closeSource, goTo, reopen } from './navigation';
import { useSource } from './source';

export function connectToServer(): void {
  showDialog('connect');
}

/** Gives up what is being opened, which ends its ssh. What is open stays. */
export function cancelOpening(): void {
  const { source, opening } = useSource.getState();
  if (opening === undefined) return;

  // The service drops an opening when it is asked for another.
  if (source) void reopen();
  else closeSource();
}

/** Whether an administrator could read it. On macOS, EPERM is the privacy protection, which holds for root too. */
export function isLackOfRights({ code }: Problem): boolean {
  return code === 'EACCES' || (code === 'EPERM' && !isMac);
}

async function scanAgain(asAdministrator: boolean): Promise<void> {
  const { source, root } = useSource.getState();
  if (source) await goTo({ location: source.location, root, asAdministrator });
}

/** If the user declines, the scan stays as it was. */
export function scanAsAdministrator(): Promise<void> {
  return scanAgain(true);
}

export function scanAsUser(): Promise<void> {
  return scanAgain(false);
}
