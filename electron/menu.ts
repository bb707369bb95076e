import { app, Menu, type MenuItemConstructorOptions } from 'electron';
import { COMMANDS, type Command, EXPAND_COMMANDS, keysFor } from '../shared/commands';
import type { Settings } from '../shared/settings';

type Item = Command | MenuItemConstructorOptions;

const isMac = process.platform === 'darwin';
const LINE: Item = { type: 'separator' };

const MENUS: Record<string, Item[]> = {
  '&File': [
    'newTab',
    'newWindow',
    LINE,
    'openFolder',
    'openSeveral',
    'openFile',
    'connectToServer',
    'startScreen',
    LINE,
    'saveSnapshot',
    'compare',
    'compareFolders',
    'export',
    LINE,
    'open',
    'openInNewTab',
    'showInFileManager',
    'openTerminal',
    'details',
    LINE,
    'toggleBasket',
    'moveTo',
    'trash',
    'delete',
    'emptyTrash',
    LINE,
    'settings',
    LINE,
    'reopenTab',
    'closeTab',
    { role: 'close', label: 'Close Window', accelerator: 'CmdOrCtrl+Shift+W' },
    ...(isMac ? [] : [{ role: 'quit' } as const]),
  ],
  '&Edit': [
    { role: 'undo' },
    'undoLast',
    'history',
    LINE,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
    LINE,
    'copyPath',
    'search',
    LINE,
    'excludeFolder',
  ],
  '&View': [
    'refresh',
    'stop',
    'scanAsAdministrator',
    LINE,
    ...EXPAND_COMMANDS,
    LINE,
    'toggleMeasure',
    'toggleHidden',
    'togglePanel',
    'toggleTreemap',
    'fullTreemap',
    'freeUp',
    LINE,
    { role: 'zoomIn' },
    // The role's own key is Plus, which takes Shift on most keyboards.
    ...['=', 'numadd'].map(
      (key): Item => ({ role: 'zoomIn', accelerator: `CmdOrCtrl+${key}`, visible: false }),
    ),
    { role: 'zoomOut', accelerator: 'CmdOrCtrl+numsub', visible: false },
    { role: 'zoomOut' },
    { role: 'resetZoom' },
    { role: 'togglefullscreen' },
    ...(app.isPackaged ? [] : [{ role: 'toggleDevTools' } as const]),
  ],
  '&Go': ['back', 'forward', 'up', 'openAsRoot', LINE, 'nextTab', 'previousTab', LINE, 'typePath'],
  '&Help': ['shortcuts', { role: 'about' }],
};

/** The items that have a tick, and when. */
const TICKS: Partial<Record<Command, (settings: Settings) => boolean>> = {
  toggleMeasure: ({ measure }) => measure === 'size',
  toggleHidden: ({ showHidden }) => showHidden,
  togglePanel: ({ showPanel }) => showPanel,
  toggleTreemap: ({ showTreemap }) => showTreemap,
};

export function updateTicks(settings: Settings): void {
  for (const [id, isTicked] of Object.entries(TICKS)) {
    const item = Menu.getApplicationMenu()?.getMenuItemById(id);
    if (item) item.checked = isTicked(settings);
  }
}

export function installMenu(run: (command: Command) => void): void {
  function toMenuItem(item: Item): MenuItemConstructorOptions {
    if (typeof item !== 'string') return item;

    return {
      id: item,
      label: COMMANDS[item].label,
      accelerator: keysFor(item, isMac).at(0)?.replace('Mod', 'CmdOrCtrl'),
      // The page handles the keys, as it does in a browser. The menu only shows them.
      registerAccelerator: false,
      type: item in TICKS ? 'checkbox' : 'normal',
      click(clicked) {
        // Electron has flipped the tick already. It should follow the settings, once they have changed.
        if (item in TICKS) clicked.checked = !clicked.checked;
        run(item);
      },
    };
  }

  const menus: MenuItemConstructorOptions[] = Object.entries(MENUS).map(([label, items]) => ({
    label,
    submenu: items.map(toMenuItem),
  }));
  if (isMac) menus.splice(0, 0, { role: 'appMenu' });
  if (isMac) menus.splice(-1, 0, { role: 'windowMenu' });
  Menu.setApplicationMenu(Menu.buildFromTemplate(menus));
}
