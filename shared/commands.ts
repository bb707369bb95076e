/** Everything that a menu or a key can ask of the window. "Mod" is ⌘ on macOS, and Ctrl elsewhere. */

export interface CommandInfo {
  label: string;
  /** The first one is shown in menus. */
  keys?: readonly string[];
  /** Not offered in a browser. */
  needsDesktop?: boolean;
}

export const COMMANDS = {
  openFolder: { label: 'Open Folder…', keys: ['Mod+O'], needsDesktop: true },
  typePath: { label: 'Go to Path…', keys: ['Mod+L'] },
  startScreen: { label: 'Start Screen', keys: ['Mod+Shift+H'], needsDesktop: true },
  export: { label: 'Export…', keys: ['Mod+E'] },
  settings: { label: 'Settings…', keys: ['Mod+,'] },
  back: { label: 'Back', keys: ['Alt+Left', 'Mod+['] },
  forward: { label: 'Forward', keys: ['Alt+Right', 'Mod+]'] },
  up: { label: 'Up', keys: ['Alt+Up', 'Mod+Up'] },
  openAsRoot: { label: 'Open as Root', keys: ['Alt+Down', 'Mod+Down'] },
  refresh: { label: 'Refresh', keys: ['F5', 'Mod+R'] },
  stop: { label: 'Stop Measuring', keys: ['Mod+.'] },
  toggleHidden: { label: 'Show or Hide Hidden Files', keys: ['Mod+H'] },
  toggleMeasure: { label: 'Switch Between Size and Allocated', keys: ['Mod+U'] },
  togglePanel: { label: 'Show or Hide Panel', keys: ['Mod+B'] },
  shortcuts: { label: 'Keyboard Shortcuts', keys: ['F1', 'Mod+/'] },
} as const satisfies Record<string, CommandInfo>;

export type Command = keyof typeof COMMANDS;

/** macOS keeps ⌘H for hiding the app, and its keyboards lack or reserve some other keys. */
const MAC_KEYS: Partial<Record<Command, readonly string[]>> = {
  back: ['Mod+['],
  forward: ['Mod+]'],
  up: ['Mod+Up'],
  openAsRoot: ['Mod+Down'],
  refresh: ['Mod+R'],
  toggleHidden: ['Mod+Shift+.'],
  shortcuts: ['Mod+/'],
};

export function keysFor(command: Command, isMac: boolean): readonly string[] {
  const info: CommandInfo = COMMANDS[command];
  return (isMac ? MAC_KEYS[command] : undefined) ?? info.keys ?? [];
}
