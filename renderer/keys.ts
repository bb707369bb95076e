import { type Command, keysFor } from '../shared/commands';
import { offeredCommands, runCommand } from './commands';
import { isMac } from './desktop';
import { isInTextField } from './drops';

/** In a text field these keys edit the text. */
const EDITING_KEYS =
  /^(?:Mod\+(?:Shift\+)?[ACVX]|.*(?:Left|Right|Up|Down|Delete|Backspace|Enter))$/;

const MAC_SIGNS: Record<string, string> = { Mod: '⌘', Alt: '⌥', Shift: '⇧', Backspace: '⌫' };
const SIGNS: Record<string, string> = { Mod: 'Ctrl', Left: '←', Right: '→', Up: '↑', Down: '↓' };

/** Spells a key press as shared/commands.ts does. */
function spell(event: KeyboardEvent): string {
  const key = event.code === 'Period' && event.key === '>' ? '.' : event.key.replace('Arrow', '');
  return [
    (isMac ? event.metaKey : event.ctrlKey) && 'Mod',
    event.altKey && 'Alt',
    event.shiftKey && 'Shift',
    key.length === 1 ? key.toUpperCase() : key,
  ]
    .filter(Boolean)
    .join('+');
}

export function showKeys(keys: string): string {
  const signs = keys
    .split('+')
    .map((key) => (isMac ? MAC_SIGNS[key] : undefined) ?? SIGNS[key] ?? key);
  return signs.join(isMac ? '' : '+');
}

export function shortcutOf(command: Command): string {
  return showKeys(keysFor(command, isMac)[0] ?? '');
}

export function handleShortcut(event: KeyboardEvent): void {
  const pressed = spell(event);
  if (event.defaultPrevented || (isInTextField(event) && EDITING_KEYS.test(pressed))) return;
  if (document.querySelector('dialog[open]')) return;
  if (pressed === 'Mod+C' && !window.getSelection()?.isCollapsed) return;

  const command = offeredCommands().find((one) => keysFor(one, isMac).includes(pressed));
  if (!command) return;
  event.preventDefault();
  runCommand(command);
}
