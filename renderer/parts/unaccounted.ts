/** What the tree's row and the treemap's tile for "Not accounted for" both say and offer. */
import { COMMANDS } from '../../shared/commands';
import { printable } from '../../shared/names';
import { describeUnaccounted, type Unaccounted } from '../../shared/space';
import { canRun, runCommand } from '../commands';
import { desktop } from '../desktop';
import { showAccount } from '../state/account';
import { goTo } from '../state/navigation';
import { useFormats, useSettings } from '../state/settings';
import { useSource } from '../state/source';

export interface UnaccountedAction {
  label: string;
  run(): void;
}

export function useUnaccountedWords(unaccounted: Unaccounted): string {
  const isWatching = useSettings((settings) => settings.watchChanges);
  const canWatch = useSource(
    ({ source, status }) => !(source?.server || source?.isAdministrator || status?.cannotWatch),
  );
  return describeUnaccounted(unaccounted, isWatching && canWatch, useFormats());
}

/** An account is of the volume that the source lies on. */
function isSource(volume: string): boolean {
  const { source } = useSource.getState();
  return source?.rootPath === volume && !source.roots;
}

async function openAccountOf(volume: string): Promise<void> {
  await goTo({ location: volume });
  if (isSource(volume)) showAccount();
}

function accountAction(volume: string): UnaccountedAction | undefined {
  if (!canRun('freeUp')) return undefined;
  if (isSource(volume)) return { label: 'See Where It Has Gone', run: showAccount };
  // A served window opens nothing but its own folder.
  if (!desktop) return undefined;
  return { label: `Open and Measure ${printable(volume)}`, run: () => void openAccountOf(volume) };
}

export function actionsFor({ volumes: [largest] }: Unaccounted): UnaccountedAction[] {
  const asAdministrator = canRun('scanAsAdministrator') && {
    label: COMMANDS.scanAsAdministrator.label,
    run: () => runCommand('scanAsAdministrator'),
  };
  return [asAdministrator, accountAction(largest)].flatMap((action) => action || []);
}
