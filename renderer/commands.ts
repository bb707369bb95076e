/** What each command of shared/commands.ts does. */
import { COMMANDS, type Command, type CommandInfo, EXPAND_COMMANDS } from '../shared/commands';
import type { LocationKind } from '../shared/desktop';
import { parentPath } from '../shared/paths';
import { desktop } from './desktop';
import { service } from './remote/connection';
import { watchTab } from './remote/front-tab';
import { connectToServer, scanAsAdministrator } from './state/access';
import { toggleInBasket } from './state/basket';
import { compareSelectedFolders } from './state/compared-folders';
import { showDialog, useDialog } from './state/dialog';
import { excludeFolders } from './state/exclude';
import { expandToLevel, reveal } from './state/expansion';
import { runExport } from './state/export';
import { copyPaths, launch } from './state/file-actions';
import { showFreeUp, useFreeUp } from './state/free-up';
import { isTreemapFull, leaveFullTreemap, showFullTreemap } from './state/full-treemap';
import { closeSource, goTo, goUp, navigateHistory, openAsRoot } from './state/navigation';
import { notify, report } from './state/notices';
import { reviewRemoval, undoLast } from './state/removal';
import { shownCursor, shownSelection, useSelection } from './state/selection';
import { changeSettings, useSettings } from './state/settings';
import { useSource } from './state/source';
import { addTab, closeTab, openInNewTab, reopenClosedTab, showNeighbour } from './state/tabs';
import { focusSearch, focusTree } from './tree/focus';

/** Nothing if the user cancels, or has gone to another tab meanwhile. */
async function chooseForTab(kind: LocationKind): Promise<string | undefined> {
  const hasLeftTab = watchTab();
  const location = await desktop?.chooseLocation(kind);
  return hasLeftTab() ? undefined : location;
}

async function choose(kind: LocationKind): Promise<void> {
  const location = await chooseForTab(kind);
  if (location) await goTo({ location });
}

async function compare(): Promise<void> {
  const location = await chooseForTab('file');
  if (!location) return;
  await service.compare({ location });
  changeSettings({ showPanel: true, panel: 'changes' });
}

async function showInTree(): Promise<void> {
  const { cursor } = useSelection.getState();
  if (cursor !== undefined) await reveal(cursor).then(focusTree);
}

/** The cursor's entry if it is a folder, or else its parent. Without a cursor, the root. */
export async function currentFolder(): Promise<string> {
  const cursor = await shownCursor();
  const [entry] = cursor === undefined ? [] : await service.entries({ paths: [cursor] });
  if (!entry) return useSource.getState().root;
  return entry.type === 'directory' ? entry.path : parentPath(entry.path);
}

async function excludeSelected(): Promise<void> {
  excludeFolders(await service.entries({ paths: await shownSelection() }));
}

/** Where these cannot run, a key for one of them still gets an answer. */
export const REMOVAL_COMMANDS: readonly Command[] = ['moveTo', 'trash', 'delete'];

/** These show something in the tree or the panel, so the full-window treemap gives way to them. */
const UNCOVERING_COMMANDS: readonly Command[] = [
  'showInTree',
  'details',
  'compare',
  ...EXPAND_COMMANDS,
];

const settings = useSettings.getState;

/** From the full-window treemap, a pane's command leads back to that pane. */
async function togglePane(name: 'showPanel' | 'showTreemap'): Promise<void> {
  changeSettings({ [name]: isTreemapFull() || !settings()[name] });
  await leaveFullTreemap();
}

const ACTIONS: Record<Command, () => unknown> = {
  newTab: () => addTab(),
  newWindow: () => desktop?.newWindow(),
  closeTab: () => closeTab(),
  reopenTab: reopenClosedTab,
  nextTab: () => showNeighbour(1),
  previousTab: () => showNeighbour(-1),
  openInNewTab: async () => openInNewTab(await currentFolder()),
  openSeveral: () => choose('folders'),
  openFolder: () => choose('folder'),
  openFile: () => choose('file'),
  connectToServer,
  scanAsAdministrator,
  typePath: () => useDialog.setState({ isTypingPath: true }),
  startScreen: closeSource,
  export: () => showDialog('export'),
  saveSnapshot: () => runExport({ kind: 'snapshot' }),
  compare,
  compareFolders: compareSelectedFolders,
  settings: () => showDialog('settings'),
  shortcuts: () => showDialog('shortcuts'),
  search: focusSearch,
  showInTree,
  open: async () => launch('open', await shownSelection()),
  showInFileManager: async () => launch('reveal', await shownSelection()),
  openTerminal: async () => launch('openTerminal', [await currentFolder()]),
  copyPath: copyPaths,
  details: () => changeSettings({ showPanel: true, panel: 'details' }),
  moveTo: async () => reviewRemoval('move', await shownSelection()),
  trash: async () => reviewRemoval('trash', await shownSelection()),
  delete: async () => reviewRemoval('delete', await shownSelection()),
  emptyTrash: () => reviewRemoval('emptyTrash', []),
  undoLast,
  history: () => showDialog('history'),
  toggleBasket: async () => toggleInBasket(await shownSelection()),
  freeUp: () => showFreeUp(!useFreeUp.getState().isOpen),
  back: () => navigateHistory('past'),
  forward: () => navigateHistory('future'),
  up: goUp,
  openAsRoot: async () => openAsRoot(await currentFolder()),
  refresh: () => service.refresh({ path: useSource.getState().root }),
  refreshFolder: async () => service.refresh({ path: await currentFolder() }),
  excludeFolder: excludeSelected,
  expandLevel1: () => expandToLevel(1),
  expandLevel2: () => expandToLevel(2),
  expandLevel3: () => expandToLevel(3),
  expandLevel4: () => expandToLevel(4),
  stop: () => service.stop(),
  toggleHidden: () => changeSettings({ showHidden: !settings().showHidden }),
  toggleMeasure: () =>
    changeSettings({ measure: settings().measure === 'size' ? 'allocated' : 'size' }),
  togglePanel: () => togglePane('showPanel'),
  toggleTreemap: () => togglePane('showTreemap'),
  fullTreemap: () => (isTreemapFull() ? leaveFullTreemap() : showFullTreemap(true)),
};

/** Whether the command exists in this runtime: a browser lacks some of the desktop's. */
export function isSupported(command: Command): boolean {
  const info: CommandInfo = COMMANDS[command];
  return desktop !== undefined || !info.needsDesktop;
}

export function supportedCommands(): Command[] {
  return (Object.keys(COMMANDS) as Command[]).filter(isSupported);
}

/** Whether the command applies to the source that is open. */
export function canRun(command: Command): boolean {
  const { needs }: CommandInfo = COMMANDS[command];
  const { source } = useSource.getState();
  if (!isSupported(command)) return false;
  if (needs === undefined || !source) return needs === undefined;
  if (command === 'scanAsAdministrator' && source.isAdministrator) return false;
  return needs === 'source' || (!source.stored && (needs === 'scan' || !source.server));
}

export function runCommand(command: Command): void {
  // The application menu can still be used while a dialog is open.
  if (useDialog.getState().dialog) return;

  const { source } = useSource.getState();
  if (canRun(command)) {
    if (UNCOVERING_COMMANDS.includes(command)) showFullTreemap(false);
    Promise.resolve(ACTIONS[command]()).catch(report);
  } else if (source && REMOVAL_COMMANDS.includes(command)) {
    notify(
      source.stored
        ? 'This is a stored scan, so nothing can be removed here. Open the folder itself for that.'
        : source.server
          ? 'A folder on a server is read-only in Dirscope.'
          : 'A served window is read-only. Use the desktop app to remove files.',
    );
  }
}
