import { app, Menu, type MenuItemConstructorOptions } from 'electron';
import { COMMANDS, type Command, keysFor } from '../shared/commands';

type Item = Command | MenuItemConstructorOptions;

const isMac = process.platform === 'darwin';
const LINE: Item = { type: 'separator' };

const MENUS: Record<string, Item[]> = {
  '&File': [
    'openFolder',
    'openFile',
    'startScreen',
    LINE,
    'saveSnapshot',
    'compare',
    'export',
    LINE,
    'open',
    'showInFileManager',
    'details',
    LINE,
    'toggleBasket',
    'trash',
    'delete',
    'emptyTrash',
    LINE,
    'settings',
    LINE,
    { role: isMac ? 'close' : 'quit' },
  ],
  '&Edit': [
    { role: 'undo' },
    'undoTrash',
    LINE,
    { role: 'cut' },
    { role: 'copy' },
    { role: 'paste' },
    { role: 'selectAll' },
    LINE,
    'copyPath',
    'search',
  ],
  '&View': [
    'refresh',
    'stop',
    LINE,
    'toggleMeasure',
    'toggleHidden',
    'togglePanel',
    'toggleTreemap',
    'freeUp',
    LINE,
    { role: 'zoomIn' },
    { role: 'zoomOut' },
    { role: 'resetZoom' },
    { role: 'togglefullscreen' },
    ...(app.isPackaged ? [] : [{ role: 'toggleDevTools' } as const]),
  ],
  '&Go': ['back', 'forward', 'up', 'openAsRoot', LINE, 'typePath'],
  '&Help': ['shortcuts', { role: 'about' }],
};

export function installMenu(run: (command: Command) => void): void {
  function toMenuItem(item: Item): MenuItemConstructorOptions {
    if (typeof item !== 'string') return item;

    return {
      id: item,
      label: COMMANDS[item].label,
      accelerator: keysFor(item, isMac).at(0)?.replace('Mod', 'CmdOrCtrl'),
      // The page handles the keys, as it does in a browser. The menu only shows them.
      registerAccelerator: false,
      click: () => run(item),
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
