/** Reaching further than one folder of the user's own: several at once, a server, or as an administrator. */
import { useDialog } from './dialog';
import { goTo } from './navigation';
import { useSource } from './source';

export function connectToServer(): void {
  useDialog.setState({ isTypingPath: true });
}

/** If the user declines, the scan stays as it was. */
export async function scanAsAdministrator(): Promise<void> {
  const { source, root } = useSource.getState();
  if (source) await goTo({ location: source.location, root, asAdministrator: true });
}
