/** Everything that a menu or a key can ask of the window. "Mod" is ⌘ on macOS, and Ctrl elsewhere. */

export interface CommandInfo {
  label: string;
  /** The first one is shown in menus. */
  keys?: readonly string[];
  /** Not offered in a browser. */
  needsDesktop?: boolean;
  /** What must be open: anything, a folder that is being measured, or one on this machine. */
  needs?: 'source' | 'scan' | 'disk';
}

export const COMMANDS = {
  newTab: { label: 'New Tab', keys: ['Mod+T'], needsDesktop: true },
  newWindow: { label: 'New Window', keys: ['Mod+N'], needsDesktop: true },
  closeTab: { label: 'Close Tab', keys: ['Mod+W'], needsDesktop: true },
  reopenTab: { label: 'Reopen Closed Tab', keys: ['Mod+Shift+T'], needsDesktop: true },
  nextTab: { label: 'Next Tab', keys: ['Mod+Tab', 'Mod+PageDown'], needsDesktop: true },
  previousTab: { label: 'Previous Tab', keys: ['Mod+Shift+Tab', 'Mod+PageUp'], needsDesktop: true },
  openInNewTab: { label: 'Open in New Tab', needs: 'source', needsDesktop: true },
  openFolder: { label: 'Open Folder…', keys: ['Mod+O'], needsDesktop: true },
  openSeveral: { label: 'Open Several Folders…', needsDesktop: true },
  openFile: { label: 'Open Snapshot, Export or Image…', keys: ['Mod+Shift+O'], needsDesktop: true },
  connectToServer: { label: 'Connect to Server…', keys: ['Mod+K'], needsDesktop: true },
  scanAsAdministrator: { label: 'Scan as Administrator', needs: 'disk', needsDesktop: true },
  typePath: { label: 'Go to Path…', keys: ['Mod+L'] },
  startScreen: { label: 'Start Screen', keys: ['Mod+Shift+H'], needsDesktop: true },
  export: { label: 'Export…', keys: ['Mod+E'], needs: 'source' },
  saveSnapshot: { label: 'Save Snapshot…', keys: ['Mod+S'], needs: 'source' },
  compare: { label: 'Compare with a Snapshot…', needs: 'source', needsDesktop: true },
  compareFolders: { label: 'Compare Two Folders…', needs: 'source' },
  search: { label: 'Search', keys: ['Mod+F'], needs: 'source' },
  showInTree: { label: 'Show in Tree', needs: 'source' },
  open: { label: 'Open', keys: ['Mod+Enter'], needs: 'disk', needsDesktop: true },
  showInFileManager: {
    label: 'Show in File Manager',
    keys: ['Mod+Shift+E'],
    needs: 'disk',
    needsDesktop: true,
  },
  openTerminal: { label: 'Open Terminal Here', needs: 'disk', needsDesktop: true },
  copyPath: { label: 'Copy Path', keys: ['Mod+C'], needs: 'source' },
  details: { label: 'Details', keys: ['Mod+I'], needs: 'source' },
  moveTo: { label: 'Move to…', keys: ['Mod+Shift+M'], needs: 'disk', needsDesktop: true },
  trash: { label: 'Move to Trash…', keys: ['Delete'], needs: 'disk', needsDesktop: true },
  delete: { label: 'Delete for Good…', keys: ['Shift+Delete'], needs: 'disk', needsDesktop: true },
  undoLast: { label: 'Undo Trash or Move', keys: ['Mod+Z'], needs: 'disk', needsDesktop: true },
  history: { label: 'History…', keys: ['Mod+Y'], needsDesktop: true },
  emptyTrash: { label: 'Empty Trash…', needs: 'disk', needsDesktop: true },
  toggleBasket: {
    label: 'Add to or Take from Basket',
    keys: ['Mod+D'],
    needs: 'disk',
    needsDesktop: true,
  },
  freeUp: { label: 'Free Up', keys: ['Mod+Shift+F'], needs: 'disk' },
  settings: { label: 'Settings…', keys: ['Mod+,'] },
  back: { label: 'Back', keys: ['Alt+Left', 'Mod+['] },
  forward: { label: 'Forward', keys: ['Alt+Right', 'Mod+]'] },
  up: { label: 'Up', keys: ['Alt+Up', 'Mod+Up'] },
  openAsRoot: { label: 'Show Only This Folder', keys: ['Alt+Down', 'Mod+Down'], needs: 'source' },
  refresh: { label: 'Refresh', keys: ['F5', 'Mod+R'], needs: 'scan' },
  refreshFolder: { label: 'Refresh Folder', needs: 'scan' },
  excludeFolder: { label: 'Exclude This Folder', needs: 'source' },
  expandLevel1: { label: 'Collapse All', keys: ['Mod+1'], needs: 'source' },
  expandLevel2: { label: 'Expand to Level 2', keys: ['Mod+2'], needs: 'source' },
  expandLevel3: { label: 'Expand to Level 3', keys: ['Mod+3'], needs: 'source' },
  expandLevel4: { label: 'Expand to Level 4', keys: ['Mod+4'], needs: 'source' },
  stop: { label: 'Stop Measuring', keys: ['Mod+.'], needs: 'scan' },
  toggleHidden: { label: 'Show Hidden Files', keys: ['Mod+H'] },
  toggleMeasure: { label: 'Show Apparent Size', keys: ['Mod+U'] },
  togglePanel: { label: 'Show Panel', keys: ['Mod+B'] },
  toggleTreemap: { label: 'Show Treemap', keys: ['Mod+J'] },
  fullTreemap: { label: 'Full-Window Treemap', keys: ['Mod+Shift+J'], needs: 'source' },
  shortcuts: { label: 'Keyboard Shortcuts', keys: ['F1', 'Mod+/'] },
} as const satisfies Record<string, CommandInfo>;

export type Command = keyof typeof COMMANDS;

export const EXPAND_COMMANDS: readonly Command[] = [
  'expandLevel1',
  'expandLevel2',
  'expandLevel3',
  'expandLevel4',
];

/** macOS keeps ⌘H for hiding the app, and its keyboards lack or reserve some other keys. */
const MAC_KEYS: Partial<Record<Command, readonly string[]>> = {
  nextTab: ['Ctrl+Tab', 'Mod+PageDown'],
  previousTab: ['Ctrl+Shift+Tab', 'Mod+PageUp'],
  back: ['Mod+['],
  forward: ['Mod+]'],
  up: ['Mod+Up'],
  openAsRoot: ['Mod+Down'],
  refresh: ['Mod+R'],
  trash: ['Mod+Backspace'],
  delete: ['Mod+Alt+Backspace'],
  toggleHidden: ['Mod+Shift+.'],
  shortcuts: ['Mod+/'],
};

export function keysFor(command: Command, isMac: boolean): readonly string[] {
  const info: CommandInfo = COMMANDS[command];
  return (isMac ? MAC_KEYS[command] : undefined) ?? info.keys ?? [];
}
