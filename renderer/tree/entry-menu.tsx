import { ChevronRight } from 'lucide-react';
import { ContextMenu } from 'radix-ui';
import { Fragment, type ReactElement, useCallback, useRef } from 'react';
import { COMMANDS, type Command, EXPAND_COMMANDS } from '../../shared/commands';
import type { Entry } from '../../shared/entry';
import { canRun, runCommand } from '../commands';
import { service } from '../remote/connection';
import { useQuery } from '../remote/use-query';
import { shortcutOf } from '../shortcuts';
import { useBasket } from '../state/basket';
import { countAgain, excludableAmong } from '../state/exclude';
import { useRows } from '../state/rows';
import { useSelection } from '../state/selection';
import { focusTree } from './focus';

const GROUPS: Command[][] = [
  ['showInTree', 'open', 'showInFileManager', 'openTerminal', 'openAsRoot', 'openInNewTab'],
  ['copyPath', 'details', 'compareFolders', 'refreshFolder', 'excludeFolder'],
  ['toggleBasket', 'moveTo', 'trash', 'delete'],
];

interface Exclusion {
  label: string;
  isOffered: boolean;
  isDisabled: boolean;
  /** Set if all the selected folders are excluded, so that the item counts them again. */
  excluded?: string[];
}

/** What the menu's item for excluding does with the selection. */
function useExclusion(): Exclusion {
  const paths = useSelection((selection) => selection.paths);
  const rows = useRows((loaded) => loaded.rows).filter(({ path }) => paths.has(path));
  const hasAllRows = rows.length === paths.size;
  const query = useCallback(
    async () => (hasAllRows ? undefined : service.entries({ paths: [...paths] })),
    [paths, hasAllRows],
  );
  const fetched = useQuery(query);
  const entries: Entry[] | undefined = hasAllRows ? rows : fetched;

  const folders = excludableAmong(entries ?? []);
  const hasNone = entries !== undefined && folders.length === 0;
  const areExcluded = folders.length > 0 && folders.every(({ leftOut }) => leftOut === 'excluded');
  const which = (entries ? folders.length : paths.size) > 1 ? 'These Folders' : 'This Folder';

  return {
    label: areExcluded ? `Count ${which} Again` : `Exclude ${which}`,
    // An answer that comes once the menu is open must not move its items under the pointer.
    isOffered: !(hasAllRows && hasNone),
    isDisabled: hasNone,
    excluded: areExcluded ? folders.map(({ path }) => path) : undefined,
  };
}

/** Whether so many entries are selected, and none is known to be a file. Their rows may not be loaded. */
function useMayBeFolders(count: number): boolean {
  const paths = useSelection((selection) => selection.paths);
  return useRows(
    ({ rows }) =>
      paths.size === count &&
      !rows.some(({ path, type }) => paths.has(path) && type !== 'directory'),
  );
}

function Items({ isInTree }: { isInTree: boolean }) {
  const hasSelection = useSelection(({ paths }) => paths.size > 0);
  const basket = useBasket((state) => state.paths);
  const isInBasket = useSelection(
    ({ paths }) => paths.size > 0 && [...paths].every((path) => basket.has(path)),
  );
  const mayBeOneFolder = useMayBeFolders(1);
  const mayBeTwoFolders = useMayBeFolders(2);
  const exclusion = useExclusion();

  function run(command: Command): void {
    if (command === 'excludeFolder' && exclusion.excluded) countAgain(exclusion.excluded);
    else runCommand(command);
  }

  function labelOf(command: Command): string {
    if (command === 'excludeFolder') return exclusion.label;
    if (command !== 'toggleBasket') return COMMANDS[command].label;
    return isInBasket ? 'Take from Basket' : 'Add to Basket';
  }

  const applies = (command: Command): boolean =>
    canRun(command) &&
    (command !== 'openInNewTab' || mayBeOneFolder) &&
    (command !== 'compareFolders' || mayBeTwoFolders) &&
    !(isInTree && command === 'showInTree') &&
    (exclusion.isOffered || command !== 'excludeFolder');

  function isDisabled(command: Command): boolean {
    if (command === 'excludeFolder') return exclusion.isDisabled;
    return !hasSelection && command !== 'refreshFolder' && command !== 'openTerminal';
  }

  return GROUPS.map((group) => group.filter(applies))
    .filter((group) => group.length > 0)
    .map((group, position) => (
      <Fragment key={group[0]}>
        {position > 0 && <ContextMenu.Separator />}
        {group.map((command) => (
          <ContextMenu.Item
            key={command}
            disabled={isDisabled(command)}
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
  /** In place of the usual items, for something that is no entry. */
  instead?: readonly { label: string; run(): void }[];
  children: ReactElement;
}

/** Gives an element the context menu for the selected entries. */
export function EntryMenu({ isInTree, hasLevels, instead, children }: EntryMenuProps) {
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
          {instead?.map(({ label, run }) => (
            <ContextMenu.Item key={label} onSelect={run}>
              {label}
            </ContextMenu.Item>
          )) ?? <Items isInTree={isInTree} />}
          {hasLevels && <LevelsMenu />}
        </ContextMenu.Content>
      </ContextMenu.Portal>
    </ContextMenu.Root>
  );
}
