import { type Command, keysFor } from '../shared/commands';
import { REMOVAL_COMMANDS, runCommand, supportedCommands } from './commands';
import { isMac } from './desktop';
import { latinKeyOf } from './latin-key';
import { stepBack } from './state/escape';
import { report } from './state/notices';
import { isInTextField } from './text-field';

/** Keys that edit the text in a text field, and so are not shortcuts there. */
const EDITING_KEYS =
  /^(?:Mod\+(?:Shift\+)?[ACVXZ]|.*(?:Left|Right|Up|Down|Delete|Backspace|Enter))$/;

const MAC_KEY_SYMBOLS: Record<string, string> = {
  Mod: '⌘',
  Ctrl: '⌃',
  Alt: '⌥',
  Shift: '⇧',
  Backspace: '⌫',
};
const KEY_SYMBOLS: Record<string, string> = {
  Mod: 'Ctrl',
  PageUp: 'PgUp',
  PageDown: 'PgDn',
  Left: '←',
  Right: '→',
  Up: '↑',
  Down: '↓',
};

/** A key press in the notation of shared/commands.ts, such as "Mod+Shift+E". */
function shortcutFromEvent(event: KeyboardEvent): string {
  const key =
    event.code === 'Period' && event.key === '>' ? '.' : latinKeyOf(event).replace('Arrow', '');
  return [
    (isMac ? event.metaKey : event.ctrlKey) && 'Mod',
    isMac && event.ctrlKey && 'Ctrl',
    event.altKey && 'Alt',
    event.shiftKey && 'Shift',
    key.length === 1 ? key.toUpperCase() : key,
  ]
    .filter(Boolean)
    .join('+');
}

export function formatKeys(keys: string): string {
  const symbols = keys
    .split('+')
    .map((key) => (isMac ? MAC_KEY_SYMBOLS[key] : undefined) ?? KEY_SYMBOLS[key] ?? key);
  return symbols.join(isMac ? '' : '+');
}

export function shortcutOf(command: Command): string {
  return formatKeys(keysFor(command, isMac)[0] ?? '');
}

export function isShortcutFor(command: Command, event: KeyboardEvent): boolean {
  return keysFor(command, isMac).includes(shortcutFromEvent(event));
}

/** Goes before all other handlers, since lists and fields have their own uses for Tab and Page Down. */
export function handleTabShortcut(event: KeyboardEvent): void {
  const command = (['nextTab', 'previousTab'] as const).find((one) => isShortcutFor(one, event));
  if (!command || document.querySelector('dialog[open]')) return;

  event.preventDefault();
  event.stopPropagation();
  runCommand(command);
}

export function handleShortcut(event: KeyboardEvent): void {
  const pressed = shortcutFromEvent(event);
  if (event.defaultPrevented || (isInTextField(event) && EDITING_KEYS.test(pressed))) return;
  if (document.querySelector('dialog[open]')) return;
  if (pressed === 'Mod+C' && !window.getSelection()?.isCollapsed) return;
  if (pressed === 'Escape' && !isInTextField(event)) stepBack().catch(report);

  const command = [...supportedCommands(), ...REMOVAL_COMMANDS].find((one) =>
    keysFor(one, isMac).includes(pressed),
  );
  if (!command) return;
  event.preventDefault();
  runCommand(command);
}
