import { ChevronRight } from 'lucide-react';
import { ContextMenu } from 'radix-ui';
import { Fragment, type ReactElement, useRef } from 'react';
import { COMMANDS, type Command, EXPAND_COMMANDS } from '../../shared/commands';
import type { Row } from '../../shared/entry';
import { canRun, runCommand } from '../commands';
import { shortcutOf } from '../shortcuts';
import { useBasket } from '../state/basket';
import { countAgain } from '../state/exclude';
import { useRows } from '../state/rows';
import { useSelection } from '../state/selection';
import { focusTree } from './focus';

const GROUPS: Command[][] = [
  ['showInTree', 'open', 'showInFileManager', 'openTerminal', 'openAsRoot'],
  ['copyPath', 'details', 'refreshFolder', 'excludeFolder'],
  ['toggleBasket', 'trash', 'delete'],
];

/** The selected row, if it is the only one selected and is among the tree's rows. */
function useSelectedRow(): Row | undefined {
  const paths = useSelection((selection) => selection.paths);
  return useRows(({ rows }) =>
    paths.size === 1 ? rows.find(({ path }) => paths.has(path)) : undefined,
  );
}

function Items({ isInTree }: { isInTree: boolean }) {
  const hasSelection = useSelection(({ paths }) => paths.size > 0);
  const basket = useBasket((state) => state.paths);
  const isInBasket = useSelection(
    ({ paths }) => paths.size > 0 && [...paths].every((path) => basket.has(path)),
  );
  const row = useSelectedRow();
  const isFile = row !== undefined && row.type !== 'directory';
  const excluded = row?.leftOut === 'excluded' ? row.path : undefined;

  function run(command: Command): void {
    if (command === 'excludeFolder' && excluded) countAgain(excluded);
    else runCommand(command);
  }

  function labelOf(command: Command): string {
    if (command === 'excludeFolder' && excluded) return 'Count This Folder Again';
    if (command !== 'toggleBasket') return COMMANDS[command].label;
    return isInBasket ? 'Take from Basket' : 'Add to Basket';
  }

  const applies = (command: Command): boolean =>
    canRun(command) &&
    !(isInTree && command === 'showInTree') &&
    !(isFile && command === 'excludeFolder');

  return GROUPS.map((group) => group.filter(applies))
    .filter((group) => group.length > 0)
    .map((group, position) => (
      <Fragment key={group[0]}>
        {position > 0 && <ContextMenu.Separator />}
        {group.map((command) => (
          <ContextMenu.Item
            key={command}
            disabled={!hasSelection && command !== 'refreshFolder' && command !== 'openTerminal'}
            onSelect={() => run(command)}
          >
            {labelOf(command)} <kbd>{shortcutOf(command)}</kbd>
          </ContextMenu.Item>
        ))}
      </Fragment>
    ));
}

function LevelsMenu() {
  return (
    <>
      <ContextMenu.Separator />
      <ContextMenu.Sub>
        <ContextMenu.SubTrigger>
          Expand <ChevronRight />
        </ContextMenu.SubTrigger>
        <ContextMenu.SubContent className="menu" collisionPadding={8}>
          {EXPAND_COMMANDS.map((command) => (
            <ContextMenu.Item key={command} onSelect={() => runCommand(command)}>
              {COMMANDS[command].label} <kbd>{shortcutOf(command)}</kbd>
            </ContextMenu.Item>
          ))}
        </ContextMenu.SubContent>
      </ContextMenu.Sub>
    </>
  );
}

interface EntryMenuProps {
  /** The selected entries show in the tree already. */
  isInTree: boolean;
  /** Also offer to expand the tree to a level. */
  hasLevels?: boolean;
  children: ReactElement;
}

/** Gives an element the context menu for the selected entries. */
export function EntryMenu({ isInTree, hasLevels, children }: EntryMenuProps) {
  const opener = useRef<Element | null>(null);

  return (
    <ContextMenu.Root
      modal={false}
      onOpenChange={(isOpen) => {
        if (isOpen) opener.current = document.activeElement;
      }}
    >
      <ContextMenu.Trigger asChild>{children}</ContextMenu.Trigger>
      <ContextMenu.Portal container={document.querySelector('main')}>
        <ContextMenu.Content
          className="menu"
          collisionPadding={8}
          onCloseAutoFocus={(event) => {
            event.preventDefault();
            if (document.activeElement !== document.body) return;

            const item =
              opener.current?.isConnected && opener.current.closest<HTMLElement>('[data-item]');
            if (item) item.focus();
            else focusTree();
          }}
        >
          <Items isInTree={isInTree} />
          {hasLevels && <LevelsMenu />}
        </ContextMenu.Content>
      </ContextMenu.Portal>
    </ContextMenu.Root>
  );
}
