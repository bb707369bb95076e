import { COMMANDS, keysFor } from '../../shared/commands';
import { supportedCommands } from '../commands';
import { isMac } from '../desktop';
import { formatKeys } from '../shortcuts';
import { Dialog } from './dialog';

type Shortcut = [label: string, keys: readonly string[]];

const TREE_KEYS: Shortcut[] = [
  ['Move', ['Up', 'Down']],
  ['Collapse, Expand', ['Left', 'Right']],
  ['Move by a Page', ['PgUp', 'PgDn']],
  ['First Row, Last Row', ['Home', 'End']],
  ['Expand a Folder, Open a File', ['Enter']],
  ['Show a Match in the Tree', ['Enter']],
  ['Jump to a Name', ['A…Z']],
  ['Extend the Selection', ['Shift+Up', 'Shift+Down']],
  ['Select All Rows', ['Mod+A']],
  ['Context Menu', ['Shift+F10']],
  ['Clear the Search or Selection, Zoom Out', ['Esc']],
];

export function ShortcutsDialog() {
  const commands = supportedCommands()
    .map((command): Shortcut => [COMMANDS[command].label.replace('…', ''), keysFor(command, isMac)])
    .filter(([, keys]) => keys.length > 0);

  return (
    <Dialog title="Keyboard Shortcuts" className="wide">
      <dl className="shortcuts" tabIndex={0}>
        {[...TREE_KEYS, ...commands].map(([label, keys]) => (
          <div key={label}>
            <dt>{label}</dt>
            <dd>
              {keys.map((one) => (
                <kbd key={one}>{formatKeys(one)}</kbd>
              ))}
            </dd>
          </div>
        ))}
      </dl>
    </Dialog>
  );
}
