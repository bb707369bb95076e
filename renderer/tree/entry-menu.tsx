import { ContextMenu } from 'radix-ui';
import { Fragment, type ReactElement } from 'react';
import { COMMANDS, type Command } from '../../shared/commands';
import { canRun, runCommand } from '../commands';
import { shortcutOf } from '../shortcuts';
import { useBasket } from '../state/basket';
import { useSelection } from '../state/selection';
import { focusTree } from './focus';

const GROUPS: Command[][] = [
  ['showInTree', 'open', 'showInFileManager', 'openAsRoot'],
  ['copyPath', 'details', 'refreshFolder'],
  ['toggleBasket', 'trash', 'delete'],
];

function Items({ isInTree }: { isInTree: boolean }) {
  const hasSelection = useSelection(({ paths }) => paths.size > 0);
  const basket = useBasket((state) => state.paths);
  const isInBasket = useSelection(
    ({ paths }) => paths.size > 0 && [...paths].every((path) => basket.has(path)),
  );

  function labelOf(command: Command): string {
    if (command !== 'toggleBasket') return COMMANDS[command].label;
    return isInBasket ? 'Take from Basket' : 'Add to Basket';
  }

  const applies = (command: Command): boolean =>
    canRun(command) && !(isInTree && command === 'showInTree');

  return GROUPS.map((group) => group.filter(applies))
    .filter((group) => group.length > 0)
    .map((group, position) => (
      <Fragment key={group[0]}>
        {position > 0 && <ContextMenu.Separator />}
        {group.map((command) => (
          <ContextMenu.Item
            key={command}
            disabled={!hasSelection && command !== 'refreshFolder'}
            onSelect={() => runCommand(command)}
          >
            {labelOf(command)} <kbd>{shortcutOf(command)}</kbd>
          </ContextMenu.Item>
        ))}
      </Fragment>
    ));
}

/** Gives an element the context menu for the selected entries. */
export function EntryMenu({ isInTree, children }: { isInTree: boolean; children: ReactElement }) {
  return (
    <ContextMenu.Root modal={false}>
      <ContextMenu.Trigger asChild>{children}</ContextMenu.Trigger>
      <ContextMenu.Portal container={document.querySelector('main')}>
        <ContextMenu.Content
          className="menu"
          collisionPadding={8}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            if (document.activeElement === document.body) focusTree();
          }}
        >
          <Items isInTree={isInTree} />
        </ContextMenu.Content>
      </ContextMenu.Portal>
    </ContextMenu.Root>
  );
}
