import { ChevronDown } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import { COMMANDS, type Command } from '../../shared/commands';
import { isSupported, runCommand } from '../commands';
import { describeLocation } from '../location-words';
import { PathEnd } from '../parts/name';
import { shortcutOf } from '../shortcuts';
import { goTo } from '../state/navigation';
import { useSettings } from '../state/settings';

const ITEMS: Command[] = [
  'openFolder',
  'openSeveral',
  'openFile',
  'connectToServer',
  'typePath',
  'startScreen',
];

export function OpenMenu() {
  const recent = useSettings((settings) => settings.recent);

  // A modal menu would inject a style sheet, which the content security policy forbids.
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger className="button">
        Open <ChevronDown />
      </DropdownMenu.Trigger>
      <DropdownMenu.Content
        className="menu"
        align="start"
        sideOffset={4}
        onCloseAutoFocus={(event) =>
          document.activeElement !== document.body && event.preventDefault()
        }
      >
        {ITEMS.filter(isSupported).map((command) => (
          <DropdownMenu.Item key={command} onSelect={() => runCommand(command)}>
            {COMMANDS[command].label} <kbd>{shortcutOf(command)}</kbd>
          </DropdownMenu.Item>
        ))}
        {recent.length > 0 && <DropdownMenu.Separator />}
        {recent.map((location) => (
          <DropdownMenu.Item key={location} onSelect={() => goTo({ location })}>
            <PathEnd text={describeLocation(location).whole} />
          </DropdownMenu.Item>
        ))}
      </DropdownMenu.Content>
    </DropdownMenu.Root>
  );
}
