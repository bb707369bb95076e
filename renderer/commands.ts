/** What each command of shared/commands.ts does. */
import { COMMANDS, type Command, type CommandInfo } from '../shared/commands';
import { parentPath } from '../shared/paths';
import { desktop } from './desktop';
import { service } from './remote/connection';
import { showDialog, useDialog } from './state/dialog';
import { closeSource, goTo, goUp, openAsRoot, travel } from './state/navigation';
import { report } from './state/notices';
import { changeSettings, useSettings } from './state/settings';
import { useSource } from './state/source';
import { cursorRow } from './tree/cursor';

async function choose(kind: 'folder' | 'file'): Promise<void> {
  const location = await desktop?.chooseLocation(kind);
  if (location) await goTo({ location });
}

/** The folder that the keyboard is on or in, or else the root. */
export async function currentFolder(): Promise<string> {
  const row = await cursorRow();
  if (!row) return useSource.getState().root;
  return row.type === 'directory' ? row.path : parentPath(row.path);
}

const settings = useSettings.getState;

const ACTIONS: Record<Command, () => unknown> = {
  openFolder: () => choose('folder'),
  typePath: () => useDialog.setState({ isTypingPath: true }),
  startScreen: closeSource,
  export: () => useSource.getState().source && showDialog('export'),
  settings: () => showDialog('settings'),
  shortcuts: () => showDialog('shortcuts'),
  back: () => travel('past'),
  forward: () => travel('future'),
  up: goUp,
  openAsRoot: async () => openAsRoot(await currentFolder()),
  refresh: async () => service.refresh({ path: await currentFolder() }),
  stop: () => service.stop(),
  toggleHidden: () => changeSettings({ showHidden: !settings().showHidden }),
  toggleMeasure: () =>
    changeSettings({ measure: settings().measure === 'size' ? 'allocated' : 'size' }),
  togglePanel: () => changeSettings({ showPanel: !settings().showPanel }),
};

export function isAvailable(command: Command): boolean {
  const info: CommandInfo = COMMANDS[command];
  return desktop !== undefined || !info.needsDesktop;
}

export function availableCommands(): Command[] {
  return (Object.keys(COMMANDS) as Command[]).filter(isAvailable);
}

export function runCommand(command: Command): void {
  // The application menu can still be used while a dialog is open.
  if (!useDialog.getState().dialog) Promise.resolve(ACTIONS[command]()).catch(report);
}
